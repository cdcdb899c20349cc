#!/usr/bin/env python3
"""Checks snippets on Python's library against hits worked out with Python's own `ast` module."""

import ast
import json
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import fetch
from agree import clean_files
from measure import once, table
from workloads import snippet

Place = tuple[str, int, int]
Judge = Callable[[ast.AST], bool]


def assignment(node: ast.AST) -> list[tuple[ast.expr, ast.expr]]:
    """The target and the value. An annotation is free, and in `a = b = c` the last pair counts."""
    match node:
        case ast.Assign(targets=[*_, target], value=value) | ast.AnnAssign(target=target, value=ast.expr() as value):
            return [(target, value)]
    return []


def stores_argument(node: ast.AST) -> bool:
    return any(isinstance(value, ast.Name) and ast.unparse(to) == f"self.{value.id}" for to, value in assignment(node))


def sets_shell(node: ast.AST) -> bool:
    """As a keyword argument, a default or an assignment."""
    if isinstance(node, ast.arg):
        return node.arg == "shell" and getattr(node, "default", None) == "True"
    if isinstance(node, ast.keyword):
        return node.arg == "shell" and ast.unparse(node.value) == "True"
    return any((ast.unparse(to), ast.unparse(value)) == ("shell", "True") for to, value in assignment(node))


def call_of(name: str, arguments: int) -> Judge:
    """A class pattern of a `match` reads as a call does, and is a hit too."""

    def judge(node: ast.AST) -> bool:
        match node:
            case ast.Call(callee, positional, named) | ast.MatchClass(callee, positional, named):
                return ast.unparse(callee) == name and len(positional) + len(named) == arguments
        return False

    return judge


def is_square(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) and ast.dump(node.left) == ast.dump(node.right)


def is_none_test(node: ast.AST) -> bool:
    match node:
        case ast.Compare(ops=[ast.IsNot()], comparators=[ast.Constant(value=None)]):
            return True
    return False


def returns_sum(node: ast.AST) -> bool:
    return isinstance(node, ast.Return) and isinstance(node.value, ast.BinOp) and isinstance(node.value.op, ast.Add)


def is_value_error_class(node: ast.AST) -> bool:
    return isinstance(node, ast.ClassDef) and [*map(ast.unparse, node.bases + node.keywords)] == ["ValueError"]


def has_finally(node: ast.AST) -> bool:
    return isinstance(node, ast.Try | ast.TryStar) and bool(node.finalbody)


def imports_from_util(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and (node.module or "").endswith(".util")


JUDGES: dict[str, Judge] = {
    "self.$F = $F": stores_argument,
    "shell=True": sets_shell,
    "range($N)": call_of("range", 1),
    "type($X)": call_of("type", 1),
    "$A * $A": is_square,
    "$X is not None": is_none_test,
    "return $A + $B": returns_sum,
    "class $C(ValueError)": is_value_error_class,
    "try:\n    $$$\nfinally:\n    $$$": has_finally,
    "from $P.util import $$$": imports_from_util,
}


def parse(path: str) -> ast.Module | None:
    """`None` for a file that `ast` refuses, or whose columns it would count in bytes."""
    source = Path(path).read_bytes()
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.arguments):
            note_defaults(node)
    return tree if source.isascii() else None


def note_defaults(node: ast.arguments) -> None:
    """`ast` keeps the defaults in lists of their own, and a judge sees one parameter at a time."""
    positional = zip(reversed(node.posonlyargs + node.args), reversed(node.defaults), strict=False)
    for parameter, default in [*positional, *zip(node.kwonlyargs, node.kw_defaults, strict=True)]:
        vars(parameter)["default"] = default and ast.unparse(default)


def judged(trees: dict[str, ast.Module], judge: Judge) -> Iterator[Place]:
    for path, tree in trees.items():
        for node in filter(judge, ast.walk(tree)):
            start = node.targets[-1] if isinstance(node, ast.Assign) and len(node.targets) > 1 else node
            yield path, getattr(start, "lineno"), getattr(start, "col_offset") + 1  # noqa: B009


def rows(corpus: Path) -> Iterator[list[object]]:
    trees = {path: tree for path in clean_files("python", corpus) if (tree := parse(path))}
    for code, judge in JUDGES.items():
        hits = map(json.loads, once(snippet(code).treesift("python", corpus, "--no-index")).output.splitlines())
        ours = {(hit["path"], hit["line"], hit["column"]) for hit in hits if hit["path"] in trees}
        theirs = set(judged(trees, judge))
        for path, line, column in sorted(ours ^ theirs):
            print(f"{code!r}: only {'ours' if (path, line, column) in ours else 'theirs'}: {path}:{line}:{column}")
        yield [repr(code), len(ours), len(theirs), len(ours ^ theirs)]


def main() -> None:
    warnings.simplefilter("ignore")  # The library's tests have invalid escapes on purpose.
    fetch.install("time")
    fetch.treesift()
    found = list(rows(fetch.python()))
    table("Snippets against ast", ["snippet", "ours", "ast", "different"], found)
    raise SystemExit(any(row[3] for row in found))


if __name__ == "__main__":
    main()
