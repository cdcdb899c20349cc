#!/usr/bin/env python3
"""Puts every loose expression in every tight place by a rewrite, and has the language's own parser judge the result.

It must be the program that the expression gives there in parentheses. An expression gets to its place in three ways:
as a template, as a capture that takes the place of its hit, and as a capture within a template.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import fetch
from expressions import LANGUAGES, Language
from measure import table
from parsers import READERS

VERDICTS = ["right", "spare parentheses", "refused", "wrong"]


@dataclass(frozen=True)
class Trial:
    snippet: str
    template: str
    text: str
    place: str
    """The whole file, with `@@` where the expression must end up."""
    expression: str

    @property
    def wanted(self) -> str:
        # In JavaScript a parenthesis would go on with the line before.
        return self.place.replace("p\n@@", "p;\n@@").replace("@@", f"({self.expression})")

    @property
    def bare(self) -> str:
        return self.place.replace("@@", self.expression)


def trials(language: Language) -> Iterator[Trial]:
    def in_file(statement: str) -> str:
        return language.frame.replace("@@", statement)

    def as_value(operand: str) -> str:
        return in_file(language.value.replace("@@", operand))

    for expression in language.expressions:
        for place in [*map(as_value, language.operands), *map(in_file, language.statements)]:
            yield Trial("hole()", expression, place.replace("@@", "hole()"), place, expression)
            yield Trial("keep($X)", "$X", place.replace("@@", f"keep({expression})"), place, expression)
        for operand in language.operands:
            template = operand.replace("@@", "${X}")
            yield Trial("keep($X)", template, as_value(f"keep({expression})"), as_value(operand), expression)


def rewritten(binary: Path, language: Language, all_trials: list[Trial]) -> dict[Trial, str]:
    """One run for each template, on a file for each trial. A text that has no hit, as `new hole()`, is left out."""
    groups, results = defaultdict(list), {}
    for trial in all_trials:
        groups[trial.snippet, trial.template].append(trial)
    for (snippet, template), group in groups.items():
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{number}.{language.ending}") for number in range(len(group))]
            for path, trial in zip(paths, group, strict=True):
                path.write_text(trial.text)
            command: list[str | Path] = [binary, "-t", language.name, "-p", snippet, f"--rewrite={template}", "-U"]
            errors = subprocess.run([*command, folder], capture_output=True, text=True, check=False).stderr
            refused = set(re.findall(r"(?m)^treesift: (.*?):\d+:\d+: not changed", errors))
            for path, trial in zip(paths, group, strict=True):
                if path.read_text() != trial.text or str(path) in refused:
                    results[trial] = path.read_text()
    return results


def judge(binary: Path, language: Language, is_verbose: bool) -> Counter[str]:
    readings: dict[str, str | None] = {}

    def read(texts: set[str]) -> None:
        new = sorted(texts - readings.keys())
        readings.update(zip(new, READERS[language.name](new), strict=True) if new else [])

    def is_one_argument(trial: Trial) -> bool:
        reading = readings[as_argument(trial.expression)]
        return reading is not None and reading == readings[as_argument(f"({trial.expression})")]

    def as_argument(expression: str) -> str:
        return language.frame.replace("@@", language.value.replace("@@", f"g({expression})"))

    every = list(trials(language))
    read({it.wanted for it in every} | {it.bare for it in every})
    read({as_argument(text) for it in language.expressions for text in (it, f"({it})")})
    possible = [it for it in every if readings[it.wanted] and (it.snippet == "hole()" or is_one_argument(it))]
    results = rewritten(binary, language, possible)
    read({result for trial, result in results.items() if result != trial.text})
    counts: Counter[str] = Counter()
    for trial, result in results.items():
        if result == trial.text:
            verdict = "refused"
        elif result in (language.frame.replace("@@", it) for it in language.as_written):
            verdict = "right"
        elif readings[result] != readings[trial.wanted]:
            verdict = "wrong"
        else:
            is_spare = readings[trial.bare] == readings[result] and result.count("(") > trial.bare.count("(")
            verdict = "spare parentheses" if is_spare else "right"
        counts[verdict] += 1
        if verdict == "wrong" or (is_verbose and verdict != "right"):
            before, after = language.frame.split("@@")
            old, new = (text.removeprefix(before).removesuffix(after) for text in (trial.text, result))
            print(f"{language.name} {verdict}: {old!r} by {trial.template!r} gives {new!r}", flush=True)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", help="all by default")
    parser.add_argument("--binary", type=Path, help="instead of a fresh release build")
    parser.add_argument("-v", "--verbose", action="store_true", help="list all edits that are not plainly right")
    options = parser.parse_args()
    binary = options.binary or fetch.treesift()
    chosen = [it for it in LANGUAGES if it.name in options.languages or not options.languages]
    counts = {it.name: judge(binary, it, options.verbose) for it in chosen}
    table("Edits of code", ["", *VERDICTS], ([name, *(own[it] for it in VERDICTS)] for name, own in counts.items()))
    raise SystemExit(any(own["wrong"] for own in counts.values()))


if __name__ == "__main__":
    main()
