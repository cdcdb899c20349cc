#!/usr/bin/env python3
"""Gets the corpora and peers, checks that the hits agree, and prints side-by-side tables.

Usage: benches/compare.py [SECTION...]
"""

import csv
import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import fetch
from callers import editor, python
from fetch import TREESIFT, WORK
from measure import ENVIRONMENT, Command, Result, once, require, side_by_side, speedup, table, total
from workloads import (
    CODE,
    DOCUMENTS,
    EVERYDAY,
    JSON_LINES,
    NO_IGNORE,
    RUST_RULES,
    SENSITIVE,
    UNITS,
    XML,
    CodeQuery,
    everyday,
    our_places,
    their_places,
)

Rows = Iterator[list[object]]


def count(pattern: str, *paths: str | Path) -> Command:
    return [TREESIFT, "-c", "--no-ignore", "--no-index", pattern, *paths]


def shell(*commands: Command, joiner: str = " | ", end: str = "") -> Command:
    return ["sh", "-c", joiner.join(shlex.join(map(str, command)) for command in commands) + end]


def xml() -> None:
    fetch.install("libxml2-utils")
    files = sorted(fetch.cldr().rglob("*.xml"))
    (WORK / "halves").mkdir(exist_ok=True)
    halves = [WORK / "halves" / str(half) for half in range(2)]
    for half, path in enumerate(halves):
        path.write_text("\0".join(map(str, files[half::2])))

    def rows() -> Rows:
        ratios = []
        for name, (pattern, xpath) in XML.items():
            both: list[Command] = [
                ["xargs", "-0", "-s", "1000000", "-a", half, fetch.pugixml(), xpath] for half in halves
            ]
            ours, printing, one, two, lint = side_by_side(
                count(pattern, fetch.cldr()),
                [TREESIFT, "--no-ignore", "--no-index", pattern, fetch.cldr()],
                [fetch.pugixml(), xpath, *files],
                shell(*both, joiner=" & ", end="; wait"),
                ["xmllint", "--nonet", "--xpath", f"count({xpath})", *files],
                rounds=9,
            )
            require(total(ours) == total(one) == total(two) == total(lint), f"{name} has one count")
            ratios.append([peer.seconds / printing.seconds for peer in (one, two)])
            peers = [cell for peer in (one, two, lint) for cell in (peer, speedup(printing, peer))]
            yield [name, total(ours), ours, printing, *peers]
        means = [
            cell for column in zip(*ratios, strict=True) for cell in ("", f"{statistics.geometric_mean(column):.1f}×")
        ]
        yield ["geometric mean", "", "", "", *means, "", ""]

    header = ["", "hits", "treesift -c", "printing hits"]
    header += [cell for peer in ("pugixml", "as two processes", "xmllint") for cell in (peer, "speed-up")]
    table("XML: CLDR", header, rows())


def big() -> None:
    def rows() -> Rows:
        for name, (pattern, xpath) in XML.items():
            peers: list[Command] = [[fetch.pugixml(), xpath, fetch.big()], [fetch.sxq(), "-c", xpath, fetch.big()]]
            ours, pugi, sxq = side_by_side(count(pattern, fetch.big()), *peers, rounds=3)
            require(
                total(ours) == total(pugi) and (sxq.timed_out or total(sxq) == total(ours)), f"{name} has one count"
            )
            memory = f"{ours.megabytes:.0f} MB", f"{pugi.megabytes:.0f} MB"
            yield [name, total(ours), ours, memory[0], pugi, memory[1], speedup(ours, pugi), sxq, speedup(ours, sxq)]
        piped = once(shell(["cat", *[fetch.big()] * 10], count(XML["X2"][0])))
        yield ["X2, ten BIGs through a pipe", total(piped), piped, f"{piped.megabytes:.0f} MB", *[""] * 5]

    header = ["", "hits", "treesift -c", "memory", "pugixml", "memory", "speed-up", "sxq", "speed-up"]
    table("XML: BIG", header, rows())


def memory() -> None:
    """Roots that the document element fits, and a document with three million distinct names."""
    names = WORK / "NAMES.xml"
    if not names.exists():
        names.write_text("<r>\n" + "".join(f"<name{number}/>\n" for number in range(3_000_000)) + "</r>\n")
    roots = ['"Euro"', "_ { symbol }", "all { ldml }", "_ ~ /^Eur/ { not(_) }"]
    runs: list[list[str | Path]] = [["-c", root, fetch.big()] for root in roots]
    runs.append(["--print", "{line} {$s}", "_ { symbol as $s }", fetch.big()])
    runs += [["tree", f"{fetch.big()}:14850321"], ["-c", "name77", names], ["--print", "{xpath}", "name77", names]]

    def rows() -> Rows:
        for *arguments, path in runs:
            result = once([TREESIFT, *arguments, path])
            yield [f"`{shlex.join(map(str, arguments))}`", Path(path).name, result, f"{result.megabytes:.0f} MB"]

    table("Memory", ["", "file", "time", "memory"], rows())


def extraction() -> None:
    def ours(path: Path) -> Command:
        return [TREESIFT, "--csv", "-N", "--no-ignore", "--no-index", "--sort=path", UNITS, path]

    def theirs(*paths: Path) -> Command:
        script = fetch.PROJECT / "benches" / "peers" / "lxml_units.py"
        return ["env", f"PYTHONPATH={fetch.from_pip('lxml', 'lxml')}", sys.executable, script, *paths]

    def rows() -> Rows:
        for corpus, files in ((fetch.cldr(), sorted(fetch.cldr().rglob("*.xml"))), (fetch.big(), [fetch.big()])):
            mine, lxml = side_by_side(ours(corpus), theirs(*files), rounds=3)
            cells = [list(csv.reader(result.output.decode().split("\n"))) for result in (mine, lxml)]
            require(cells[0] == cells[1], f"the table of {corpus.name} is lxml's")
            yield [corpus.name, len(cells[0]) - 2, mine, f"{mine.megabytes:.0f} MB", lxml, speedup(mine, lxml)]

    table("Extraction", ["", "rows", "treesift --csv", "memory", "lxml iterparse", "speed-up"], rows())


def rewriting() -> None:
    """Each run changes a fresh copy, which is not timed."""

    def on_copy(original: Path, command: Callable[[Path], Command]) -> tuple[Result, Path]:
        shutil.rmtree(WORK / "copy", ignore_errors=True)
        (WORK / "copy").mkdir()
        copy = WORK / "copy" / original.name
        (shutil.copytree if original.is_dir() else shutil.copy)(original, copy)
        os.sync()
        return once(command(copy)), copy

    def changed(copy: Path) -> int:
        return sum(path.read_bytes().count(b'.expect("checked")') for path in copy.rglob("*.rs"))

    def rows() -> Rows:
        rewrite = ["-p", "$A.unwrap()", "-r", '$A.expect("checked")', "-U"]
        tools: list[Callable[[Path], Command]] = [
            lambda copy: [TREESIFT, "--no-ignore", "-t", "rust", *rewrite, copy],
            lambda copy: [fetch.ast_grep(), "run", "-l", "rust", *rewrite, *NO_IGNORE, copy],
        ]
        runs = [[on_copy(fetch.rust(), tool) for tool in tools] for _ in range(9)]
        ours, theirs = (sorted((run[tool][0] for run in runs), key=lambda it: it.seconds)[4] for tool in range(2))
        counts = [changed(on_copy(fetch.rust(), tool)[1]) for tool in tools]
        require(counts[0] >= counts[1] > 0, "we change at least as much as ast-grep")
        yield [
            "C1 in RUST",
            f"{counts[0]} / {counts[1]}",
            ours,
            f"{ours.megabytes:.0f} MB",
            theirs,
            speedup(ours, theirs),
        ]
        pattern = 'annotation { @type = "tts" as $type }'
        result, copy = on_copy(fetch.big(), lambda copy: [TREESIFT, pattern, "--set", "$type=speech", "-U", copy])
        wanted, found = (total(once(count(*it))) for it in ((pattern, fetch.big()), ('@type = "speech"', copy)))
        require(wanted == found, "every hit in BIG is set")
        yield ["X2 in BIG, with `--set`", found, result, f"{result.megabytes:.0f} MB", "", ""]
        shutil.rmtree(WORK / "copy")

    table("Rewriting", ["", "changes: ours / theirs", "treesift", "memory", "ast-grep -U", "speed-up"], rows())
    rewriting_growth()


def rewriting_growth() -> None:
    """Shapes in which a check for each hit would take time by the square."""
    rename = ["--embedded", "-p", "f($A)", "-r", "g($A)"]
    cases: dict[str, tuple[str, list[str], Callable[[int], str]]] = {
        "TOML tables": ("toml", ["-p", "a: 1", "-r", "a: 2"], lambda n: "[[t]]\na = 1\n" * n),
        "Markdown's fences": ("md", rename, lambda n: "~~~js\nf(1)\n~~~\n\n" * n),
        "HTML's scripts": ("html", rename, lambda n: "<script>f(1)</script>\n" * n),
        "nested sums, swapped": ("js", ["-p", "$A + $B", "-r", "$B + $A"], lambda n: "a" + " + b" * n),
    }

    def rows() -> Rows:
        for name, (extension, arguments, text) in cases.items():
            paths = [WORK / f"growth-{size}.{extension}" for size in (2_000, 20_000)]
            for path, size in zip(paths, (2_000, 20_000), strict=True):
                path.write_text(text(size))
            commands: list[Command] = [[TREESIFT, *arguments, path] for path in paths]
            small, large = side_by_side(*commands)
            require(b"+++" in large.output, f"{name} are changed")
            yield [name, large, small]

    table("Rewriting many hits of one file", ["", "20,000 hits", "2,000 hits"], rows())


def data() -> None:
    def lines(result: Result) -> int:
        return len(result.output.splitlines())

    def rows() -> Rows:
        files, shapes = sorted(fetch.boto().rglob("*.json")), fetch.shapes()
        ours, printing, qj = side_by_side(
            count(SENSITIVE, fetch.boto()),
            [TREESIFT, "--no-ignore", "--no-index", SENSITIVE, fetch.boto()],
            [fetch.qj(), "-c", f".. | objects | {JSON_LINES['J2'][1]}", *files],
        )
        require(total(ours) == lines(qj), "J1 has one count")
        yield ["J1", total(ours), ours, printing, f"{printing.megabytes:.0f} MB", qj, "", speedup(printing, qj)]
        for name, (pattern, selection, condition) in JSON_LINES.items():
            columns = "{type: 'VARCHAR', sensitive: 'BOOLEAN', required: 'JSON'}"
            query = f"SELECT count(*) FROM read_ndjson('{shapes}', columns = {columns}) WHERE {condition}"
            ours, printing, qj, duck = side_by_side(
                count(pattern, shapes),
                [TREESIFT, pattern, shapes],
                [fetch.qj(), "-c", selection, shapes],
                [fetch.duckdb(), "-csv", "-noheader", "-c", query],
                rounds=9,
            )
            require(total(ours) == lines(qj) == total(duck), f"{name} has one count")
            ratios = f"{speedup(printing, qj)} qj printing; {speedup(ours, duck)} DuckDB counting"
            yield [name, total(ours), ours, printing, f"{printing.megabytes:.0f} MB", qj, duck, ratios]
        array = side_by_side(count(SENSITIVE, fetch.shapes_array()), rounds=3)[0]
        yield ["J2 on SHAPES as one array", total(array), array, "", f"{array.megabytes:.0f} MB", "", "", ""]

    table("JSON", ["", "hits", "treesift -c", "printing hits", "memory", "qj", "DuckDB", "speed-up"], rows())


def documents() -> None:
    def rows() -> Rows:
        for name, (language, pattern, rule) in DOCUMENTS.items():
            corpus, query = fetch.yaml() if language == "yaml" else fetch.html(), CodeQuery(pattern, rule)
            ours, theirs = side_by_side(
                query.treesift(language, corpus, "--no-index", "--hidden"), query.ast_grep(language, corpus)
            )
            wanted = their_places(theirs)
            require(wanted <= our_places(ours), f"{name} finds all that ast-grep finds")
            yield [
                name,
                f"`{pattern}`",
                f"{len(our_places(ours))} / {len(wanted)}",
                ours,
                theirs,
                speedup(ours, theirs),
            ]

    table("YAML and HTML", ["", "pattern", "hits: ours / theirs", "treesift", "ast-grep", "speed-up"], rows())


def index(corpus: Path, *options: str) -> Command:
    return [TREESIFT, "index", "--no-ignore", "-g", "*.rs", *options, corpus]


def code() -> None:
    fetch.install("ripgrep")
    rust = fetch.rust()
    once(index(rust, "--remove"))
    time.sleep(2)  # A file touched in the last two seconds is checked by content at every search.
    build, scans = once(index(rust)), []

    def rows() -> Rows:
        ratios = []
        for name, query in CODE.items():
            cold, indexed, theirs, grep = side_by_side(
                query.treesift("rust", rust, "--no-index"),
                query.treesift("rust", rust),
                query.ast_grep("rust", rust),
                ["rg", "--no-ignore", "--json", "-t", "rust", "-w", query.word or "fn", rust],
            )
            wanted = their_places(theirs)
            require(wanted <= our_places(cold) & our_places(indexed), f"{name} finds all that ast-grep finds")
            ratios.append(theirs.seconds / cold.seconds)
            scans.append(theirs.seconds)
            hits = f"{len(our_places(cold))} / {len(wanted)}"
            slower = f"{indexed.seconds / grep.seconds:.1f}×"
            yield [name, hits, theirs, cold, speedup(cold, theirs), indexed, speedup(indexed, theirs), grep, slower]
        yield ["C1 to C5, geometric mean", "", "", "", f"{statistics.geometric_mean(ratios[:5]):.1f}×", *[""] * 4]

    header = [
        "",
        "hits: ours / theirs",
        "ast-grep",
        "cold",
        "speed-up",
        "indexed",
        "speed-up",
        "ripgrep",
        "indexed ÷ ripgrep",
    ]
    table("Code: RUST", header, rows())

    size = sum(path.stat().st_size for path in (WORK / "cache").rglob("*") if path.is_file())
    source = sum(path.stat().st_size for path in rust.rglob("*.rs"))
    edited = rust / "library" / "core" / "src" / "option.rs"
    original = edited.read_bytes()
    try:
        edited.write_bytes(original + b"fn added() {}\n")
        refresh = once(index(rust))
    finally:
        edited.write_bytes(original)
    small = side_by_side(CODE["C1"].treesift("rust", fetch.PROJECT / "examples/data/shop.rs"), rounds=30)[0]
    facts: list[list[object]] = [
        ["index size", f"{size / 1e6:.0f} MB, {size / source:.2f} times the source"],
        ["index build", f"{build}, {build.seconds / min(scans):.2f} times ast-grep's quickest scan"],
        ["index refresh after one edit", refresh],
        ["C1 on one small file, start to exit", f"{small.seconds * 1000:.1f} ms"],
    ]
    table("Index and start-up", ["", "measured"], facts)
    once(index(rust, "--remove"))


def languages() -> None:
    def rows() -> Rows:
        for language, snippets in EVERYDAY.items():
            corpus, cells, ratios = fetch.code(language), [], []
            for query in map(everyday, snippets):
                ours, theirs = side_by_side(
                    query.treesift(language, corpus, "--no-index"), query.ast_grep(language, corpus), rounds=3
                )
                ratios.append(theirs.seconds / ours.seconds)
                cells.append(
                    f"{query.pattern} {len(our_places(ours))} / {len(their_places(theirs))}, {ratios[-1]:.1f}×"
                )
            yield [language, *cells, f"{statistics.geometric_mean(ratios):.1f}×"]

    table("Languages: CODE", ["", "hits: ours / theirs, speed-up", "", "", "geometric mean"], rows())


def growth() -> None:
    def rows() -> Rows:
        for mode in ("cold", "indexed"):
            corpora = fetch.rust(), fetch.ten_rusts()
            for corpus in corpora if mode == "indexed" else ():
                # Indexing ten copies may take longer than `once` waits.
                subprocess.run(index(corpus), env=ENVIRONMENT, check=True, capture_output=True)
            commands = [CODE["C1"].treesift("rust", corpus) for corpus in corpora]
            results = side_by_side(*commands, rounds=3)
            heaps = [f"{peak_heap(command):.0f} MB" for command in commands]
            yield [mode, *results, speedup(*results), *heaps]
            for corpus in corpora:
                once(index(corpus, "--remove"))

    table("Growth: C1", ["", "RUST", "ten copies", "ratio", "heap", "heap, ten copies"], rows())


def peak_heap(command: Command) -> float:
    """Anonymous memory in MB, sampled. Resident memory would count the mapped index too."""
    watch = "while grep RssAnon /proc/$!/status 2>/dev/null; do :; done; true"
    samples = once(shell(command, end=f" >/dev/null & {watch}")).output.splitlines()
    return max(int(sample.split()[1]) for sample in samples) / 1000


def shapes() -> None:
    cases: dict[str, tuple[str, str, int, Callable[[int], str]]] = {
        "wide XML": ("xml", "r { a, a, z }", 100_000, lambda n: "<r>" + "<a/>" * n + "<z/></r>"),
        "wide Rust": ("rs", "arguments { _, _, identifier }", 100_000, lambda n: "fn f() { g(" + "1," * n + "z); }"),
        "deep XML": ("xml", "z { count(inside(a { has(z) })) > 9 }", 10_000, lambda n: "<a>" * n + "<z/>" + "</a>" * n),
        "deep Rust": (
            "rs",
            "integer_literal { count(inside(block { has(integer_literal) })) > 9 }",
            10_000,
            lambda n: "fn f() " + "{" * n + "1" + "}" * n,
        ),
        "two equal children": (
            "xml",
            "r { d { id as $i }, d { id as $i } }",
            10_000,
            lambda n: "<r>" + "".join(f"<d><id>{min(k, n - 1)}</id></d>" for k in range(n + 1)) + "</r>",
        ),
    }

    def rows() -> Rows:
        for name, (extension, pattern, size, text) in cases.items():
            paths = [WORK / f"shape-{factor}.{extension}" for factor in (1, 10)]
            for path, factor in zip(paths, (1, 10), strict=True):
                path.write_text(text(size * factor))
            small, large = side_by_side(*(count(pattern, path) for path in paths))
            require(total(small) == total(large) == 1, f"{name} has one hit")
            yield [name, f"`{pattern}`", f"{size * 10:,}", large, small]

    table("Extreme shapes", ["", "pattern", "size", "time", "at a tenth of the size"], rows())


def rules() -> None:
    ours, theirs = WORK / "rules.toml", WORK / "rules.yml"
    entry = '[[rule]]\nid = "r{}"\nlang = "rust"\nseverity = "note"\nmessage = "found"\npattern = {}\n'
    ours.write_text("".join(entry.format(n, json.dumps(query.pattern)) for n, query in enumerate(RUST_RULES)))
    documents = ({"id": f"r{n}", "language": "rust", "rule": query.rule} for n, query in enumerate(RUST_RULES))
    theirs.write_text("\n---\n".join(map(json.dumps, documents)))
    check, single, scan = side_by_side(
        [TREESIFT, "check", "--rules", ours, "--format", "json", "--no-ignore", "--no-index", fetch.rust()],
        CODE["C6"].treesift("rust", fetch.rust(), "--no-index"),
        [fetch.ast_grep(), "scan", "-r", theirs, "--json=stream", *NO_IGNORE, fetch.rust()],
    )
    require(their_places(scan) <= our_places(check), "check finds all that ast-grep finds")
    row = [len(RUST_RULES), check, single, f"{check.seconds / single.seconds:.2f}×", scan, speedup(check, scan)]
    table("Rules: RUST", ["rules", "treesift check", "C6 alone", "ratio", "ast-grep scan", "speed-up"], [row])


def cores() -> None:
    def rows() -> Rows:
        searches = [(name, pattern, fetch.big()) for name, (pattern, _) in XML.items()]
        searches += [(name, pattern, fetch.shapes()) for name, (pattern, *_) in JSON_LINES.items()]
        searches.append(("J2, as one array", SENSITIVE, fetch.shapes_array()))
        for name, pattern, path in searches:
            one, two = side_by_side(
                ["taskset", "-c", "0", *count(pattern, path), "-j1"], [*count(pattern, path), "-j2"]
            )
            require(total(one) == total(two), f"{name} has one count")
            yield [name, one, two, f"{two.megabytes:.0f} MB", speedup(two, one)]

    table("One large file", ["", "one core", "`-j2`", "memory", "speed-up"], rows())


def archives() -> None:
    cases: list[tuple[Path, Path, Command]] = [
        (fetch.cldr(), fetch.packed("CLDR.tar.gz", 'tar czf "$0" CLDR'), ["gzip", "-dc"]),
        (fetch.cldr(), fetch.packed("CLDR.tar.zst", 'tar --zstd -cf "$0" CLDR'), ["zstd", "-dc"]),
        (fetch.cldr(), fetch.packed("CLDR.zip", 'zip -qr "$0" CLDR'), ["unzip", "-p"]),
        (fetch.big(), fetch.packed("BIG.xml.gz", 'gzip -c BIG.xml >"$0"'), ["gzip", "-dc"]),
        (fetch.big(), fetch.packed("BIG.xml.bz2", 'pbzip2 -c BIG.xml >"$0"'), ["lbzip2", "-dc"]),
    ]

    def rows() -> Rows:
        for plain_path, path, unpack in cases:
            pattern = XML["X2"][0]
            unpack_only = shell([*unpack, path], end=" >/dev/null")
            ours, plain, system = side_by_side(count(pattern, path), count(pattern, plain_path), unpack_only)
            require(total(ours) == total(plain), f"{path.name} has the hits of the plain files")
            ratio = ours.seconds / max(plain.seconds, system.seconds)
            yield [path.name, ours, f"{ours.megabytes:.0f} MB", plain, system, f"{ratio:.2f}×"]

    table("Archives: X2", ["", "treesift -c", "memory", "plain files", "decompressor", "÷ the slower"], rows())


SECTIONS = {
    section.__name__: section
    for section in (
        xml,
        big,
        memory,
        extraction,
        data,
        documents,
        code,
        languages,
        rewriting,
        growth,
        shapes,
        rules,
        cores,
        archives,
        python,
        editor,
    )
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        raise SystemExit(f"unknown section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    fetch.install("time")
    fetch.treesift()
    shutil.rmtree(WORK / "cache", ignore_errors=True)
    print(f"{os.cpu_count()} cores, warm page cache, medians")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()


if __name__ == "__main__":
    main()
