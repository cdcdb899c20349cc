// A made-up list. It has no JSX that the lexical pass would give up on; sample.jsx has.
import { createElement, useEffect, useState } from "react";

interface Properties {
  jobs: string[];
  onPick?: (job: string) => void;
}

function useFiltered(jobs: string[], word: string): string[] {
  const [shown, setShown] = useState<string[]>([]);
  useEffect(() => {
    const timer = setTimeout(() => setShown(jobs.filter((job) => job.includes(word))), 100);
    return () => clearTimeout(timer);
  }, [jobs, word]);
  return shown;
}

export function List({ jobs, onPick }: Properties) {
  const [word, setWord] = useState("");
  const shown = useFiltered(jobs, word.trim());
  if (shown.length === 0) {
    console.log("nothing to show");
    return null;
  }
  for (const job of shown) {
    onPick?.(job);
  }
  const items = shown.map((job, index) => createElement("li", { key: index }, job));
  return createElement("ul", { onClick: () => setWord("") }, ...items);
}

export const count = (jobs: string[]): number => (jobs.length > 9 ? 9 : jobs.length);
