#!/usr/bin/env python3
"""Checks on real code that treesift finds all that ast-grep does, and that shortcuts change no hit."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

import fetch
from fetch import TREESIFT
from measure import ENVIRONMENT, Command, once, table
from workloads import CODE, GO, PYTHON, CodeQuery, our_places, their_places

KINDS = {
    "rust": (
        "function_item",
        "for_expression",
        "if_expression",
        "call_expression",
        "return_expression",
        "line_comment",
    ),
    "go": ("function_declaration", "for_statement", "if_statement", "call_expression", "return_statement", "comment"),
    "python": ("function_definition", "for_statement", "if_statement", "call", "return_statement", "comment"),
}

# The plain path, slices, and the index (by an option that changes nothing).
MODES = "--no-shortcuts", "--no-index", "--json"

# Each takes another way through the slicer.
FORMS = """FUNCTION { name: /^test_?a/i as $name }
FUNCTION { not(has(RETURN)), has(LOOP) }
FUNCTION { count(has(IF)) > 20, body: $body }
FUNCTION { has(LOOP { has(LOOP) } as $loop) }
FUNCTION { name: $name, has(CALL { function: $name }, within 6) }
FUNCTION { after(COMMENT ~ /TODO|FIXME/, within 1) }
LOOP { count(inside(LOOP, until FUNCTION)) >= 2 }
LOOP { inside(FUNCTION { name: /parse/ as $name }) }
LOOP { inside(IF { has(RETURN) }) }
LOOP { body: _ { count(_) > 8 } }
LOOP { <2,6> RETURN }
IF { condition: CALL, alternative: _ as $other }
IF { consequence: _ as $same, has(_ as $same, within 2..3) }
IF { has(RETURN { not(_) }, until LOOP) , inside(LOOP) }
RETURN { not(_), inside(LOOP) }
RETURN { CALL { arguments: _ {| |} } }
CALL { arguments: _ [ ..., CALL, ..., CALL as $last ] }
CALL { function: identifier = "min" | identifier = "max" }
CALL ~ /(?s)unreachable/ { inside(IF) }
COMMENT ~ /HACK|XXX/
COMMENT ~ /SAFETY|NOTE/ { before(_ as $next, within 1) }
*identifier = "cursor" { inside(LOOP, within 5) }
*string* ~ /not implemented/
'>>' { inside(RETURN) }
`$A == $A`
`$A + 1 < $B`
`$A.reverse($$$)`
`$A[$I] = $A[$J]`
`$A.$B.$C.$D($$$ARGUMENTS)`
block { count(_) > 60 }""".splitlines()


def clean_files(language: str, corpus: Path) -> set[str]:
    """The files with no syntax error, which alone must have the same hits every way."""
    command: Command = [TREESIFT, "--strict", "--no-ignore", "-l", "-t", language, "_ { not(inside(_)) }", corpus]
    return set(subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines())


def rows(language: str, corpus: Path, snippets: list[CodeQuery]) -> Iterator[list[object]]:
    for query in snippets:
        ours = our_places(once(query.treesift(language, corpus, "--no-index")))
        theirs = their_places(once(query.ast_grep(language, corpus)))
        yield [f"{query.pattern!r} against ast-grep", len(ours), len(theirs - ours)]
    clean = clean_files(language, corpus)
    subprocess.run([TREESIFT, "index", "--no-ignore", corpus], env=ENVIRONMENT, capture_output=True, check=False)
    hits = differences = 0
    for form in FORMS:
        for role, kind in zip(("FUNCTION", "LOOP", "IF", "CALL", "RETURN", "COMMENT"), KINDS[language], strict=True):
            form = form.replace(role, kind)
        outputs = (once(CodeQuery(form, {}).treesift(language, corpus, mode)).output for mode in MODES)
        plain, *others = ({line for line in out.splitlines() if json.loads(line)["path"] in clean} for out in outputs)
        hits += len(plain)
        for line in (plain ^ others[0]) | (plain ^ others[1]):
            differences += 1
            print(f"{form}: {line[:200]!r}")
    once([TREESIFT, "index", "--remove", corpus])
    yield [f"{len(FORMS)} patterns: slices and index against --no-shortcuts", hits, differences]


def main() -> None:
    fetch.install("time")
    fetch.treesift()
    corpora = [("rust", fetch.rust(), list(CODE.values())), ("go", fetch.go(), GO), ("python", fetch.python(), PYTHON)]
    faults = 0
    for language, corpus, snippets in corpora:
        found = list(rows(language, corpus, snippets))
        table(language, ["", "hits", "missed or different"], found)
        faults += sum(row[2] != 0 for row in found)
    raise SystemExit(faults > 0)


if __name__ == "__main__":
    main()
