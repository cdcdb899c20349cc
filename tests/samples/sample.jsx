// A made-up list, whose text has quotes and slashes that are no code.
import { useState } from "react";

function Item({ job, onPick }) {
  return (
    <li className="job" onClick={() => onPick(job.name)} {...job.extra}>
      It's {job.name} // not a comment {job.weight.toFixed(1)}
      {job.urgent && <b>now</b>}
    </li>
  );
}

export function List({ jobs }) {
  const [picked, setPicked] = useState(null);
  if (!jobs.length) {
    return <p>There's nothing {format(jobs)} here, isn't there?</p>;
  }
  const items = jobs.map((job) => <Item key={job.name} job={job} onPick={setPicked} />);
  return (
    <>
      <h1 title='"picked"'>{picked ?? "none"}</h1>
      <ul>{items}</ul>
    </>
  );
}

function format(jobs) {
  let text = "";
  for (const job of jobs) {
    text += job.name.toUpperCase();
    if (text.length > 80) break;
  }
  console.log(text);
  return text;
}

export default function App() {
  const jobs = [{ name: "a", weight: 1 }, { name: "b", weight: 2, urgent: true }];
  return <List jobs={jobs} />;
}
