#!/usr/bin/env python3
"""Runs five migrations on public code in each of ten languages, and has their own parsers read each changed file.

The diffs are left in target/bench/migrations, to be read.
"""

import argparse
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fetch
import parsers
from measure import table

UNKNOWN_NAME = re.compile(rb"error: (no member named|use of undeclared identifier) ")
MIGRATIONS: dict[str, list[tuple[str, str]]] = {
    "python": [
        ("self.assertEqual($A, $B)", "assert $A == $B"),
        ("self.assertFalse($A)", "assert not $A"),
        ("len($A) == 0", "not $A"),
        ('"$S" + str($X)', 'f"$S{$X}"'),
        ("os.path.join($A, $B)", "Path($A) / $B"),
    ],
    "javascript": [
        ("Math.pow($A, $B)", "$A ** $B"),
        ("$A.indexOf($B) !== - 1", "$A.includes($B)"),
        ("$A && $A.$B", "$A?.$B"),
        ("'$S' + $X", "`$S${$X}`"),
        ("console.warn($$$);", ""),
    ],
    "typescript": [
        ("$A !== undefined ? $A : $B", "$A ?? $B"),
        ("Array.from($A)", "[...$A]"),
        ("pipe($A, $F)", "$F($A)"),
        ("$A[$A.length - 1]", "$A.at(-1)"),
        ("new Error($$$A)", "new Error($$$A, { cause })"),
    ],
    "go": [
        ("fmt.Errorf($M)", "errors.New($M)"),
        ("bytes.Equal($A, $B)", "string($A) == string($B)"),
        ("$E == io.EOF", "errors.Is($E, io.EOF)"),
        ("t.Fatal($E)", "t.Log($E)\nt.FailNow()"),
        ("time.Now().Add($D)", "clock.Base + $D"),
    ],
    "rust": [
        ("$A.is_empty()", "$A.len() == 0"),
        ("assert_eq!($A, $B)", "assert!($A == $B)"),
        ("Box::new($A)", "$A.into()"),
        ("$A.unwrap_or_else(|| $B)", "match $A { Some(it) => it, None => $B }"),
        ("debug!($$$);", ""),
    ],
    "java": [
        ("$A.length() == 0", "$A.isEmpty()"),
        ("Math.max($A, $B)", "$A > $B ? $A : $B"),
        ("Objects.equals($A, $B)", "$A.equals($B)"),
        ("synchronized ($L) { $$$B }", "$L.lock();\ntry {\n    $$$B\n} finally {\n    $L.unlock();\n}"),
        ("throw new NullPointerException();", 'log("null");\nthrow new NullPointerException();'),
    ],
    "c": [
        ("strcmp($A, $B) == 0", "!strcmp($A, $B)"),
        ("cast_int($X)", "(int)$X"),
        ("lua_assert($C);", ""),
        ("l_unlikely($C)", "$C"),
        ("lua_pop($L, $N)", "lua_settop($L, -$N - 1)"),
    ],
    "cpp": [
        ("$A.empty()", "$A.size() == 0"),
        ("static_cast<$T>($X)", "($T)$X"),
        ("assert($C);", "if (!$C) abort();"),
        ("$A.push_back($B)", "$A.emplace_back($B)"),
        ("delete $P;", "delete $P;\n(void)0;"),
    ],
    "ruby": [
        ("$A.nil?", "$A == nil"),
        ("$L.map { |$V| $V.$M }", "$L.map(&:$M)"),
        ("raise $E, $M", "raise $E.new($M)"),
        ("'$S' + $X", '"$S#{$X}"'),
        ("$A.is_a?($T)", "$T === $A"),
    ],
    "php": [
        ("call_user_func($F, $$$A)", "$F($$$A)"),
        ("array_key_exists($K, $A)", "isset($A[$K])"),
        ("strpos($A, $B) !== false", "str_contains($A, $B)"),
        ("intval($A)", "(int)$A"),
        ("get_class($A)", "$A::class"),
    ],
}


def corpus(language: str) -> Path:
    """C and C++ need their headers, so theirs are whole projects."""
    package = {"c": "lua5.4", "cpp": "leveldb"}.get(language)
    return next(fetch.from_source_package(package, package).iterdir()) if package else fetch.code(language)


def by_command(command: Callable[[Path], list[str | Path]], paths: list[Path]) -> list[bool]:
    """clang also looks up names, which is no part of parsing, so a name that does not exist is let pass."""

    def accepts(path: Path) -> bool:
        environment = os.environ | {"RUSTC_BOOTSTRAP": "1"}
        run = subprocess.run(command(path), capture_output=True, env=environment, check=False)
        errors = [line for line in run.stderr.splitlines() if b"error: " in line]
        return run.returncode == 0 or (bool(errors) and all(map(UNKNOWN_NAME.search, errors)))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(accepts, paths))


def accepted(language: str, root: Path, names: list[Path]) -> list[bool]:
    paths = [root / name for name in names]
    if language == "rust":
        return by_command(lambda it: ["rustc", "--edition=2021", "-Zparse-crate-root-only", it], paths)
    if language in ("c", "cpp"):
        options = ["-x", language.replace("pp", "++"), "-DLEVELDB_PLATFORM_POSIX", f"-I{root}", f"-I{root}/include"]
        options += ["-fsyntax-only", "-ferror-limit=0"]
        return by_command(lambda it: ["clang", *options, it], paths)
    texts = [path.read_text(errors="replace") for path in paths]
    readings = parsers.in_node(parsers.MODULES, texts) if language == "javascript" else parsers.READERS[language](texts)
    return [reading is not None for reading in readings]


def rows(binary: Path, language: str) -> Iterator[list[object]]:
    original, folder = corpus(language), fetch.WORK / "migrations"
    for number, (snippet, template) in enumerate(MIGRATIONS[language], 1):
        copy = folder / "copy"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(original, copy)
        command: list[str | Path] = [binary, "--no-ignore", "-t", language, "-p", snippet, "-r", template, "."]
        shown = subprocess.run(command, cwd=copy, capture_output=True, check=False)
        (folder / f"{language}-{number}.diff").write_bytes(shown.stderr + shown.stdout)
        summary = subprocess.run([*command, "-U"], cwd=copy, capture_output=True, text=True, check=False).stderr
        counts = re.search(r"made (\d+) .* left (\d+) ", summary)
        changed = [Path(it.decode()) for it in re.findall(rb"(?m)^\+\+\+ b/(.*?)\t?$", shown.stdout)]
        verdicts = list(zip(accepted(language, original, changed), accepted(language, copy, changed), strict=True))
        broken = [str(name) for name, (before, after) in zip(changed, verdicts, strict=True) if before and not after]
        judged = sum(before for before, _ in verdicts)
        yield [
            language,
            f"`{snippet}`".replace("|", "\\|"),
            *(counts.groups() if counts else (0, 0)),
            judged,
            " ".join(broken) or 0,
        ]
        shutil.rmtree(copy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", help="all by default")
    parser.add_argument("--binary", type=Path, help="instead of a fresh release build")
    options = parser.parse_args()
    binary = (options.binary or fetch.treesift()).resolve()
    all_rows = [row for language in options.languages or MIGRATIONS for row in rows(binary, language)]
    table("Migrations", ["", "snippet", "changes", "left undone", "files judged", "broken"], all_rows)
    raise SystemExit(any(broken or not judged for *_, judged, broken in all_rows))


if __name__ == "__main__":
    main()
