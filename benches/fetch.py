"""Gets the corpora and the peers into target/bench. Needs Debian, and root for missing packages."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
WORK = PROJECT / "target" / "bench"
TREESIFT = PROJECT / "target" / "release" / "treesift"


def run(*command: str | Path, cwd: Path = PROJECT) -> None:
    subprocess.run(command, cwd=cwd, check=True, stdout=sys.stderr)


def made(name: str, make: Callable[[Path], object]) -> Path:
    """The path of something in the work folder, made now if an earlier run has not finished it."""
    path = WORK / name
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=WORK) as scratch:
            make(Path(scratch) / name)
            (Path(scratch) / name).rename(path)
    return path


def install(*packages: str) -> None:
    if subprocess.run(["dpkg", "-s", *packages], capture_output=True, check=False).returncode:
        run("apt-get", "update")
        run("apt-get", "install", "-y", *packages)


def from_debian(name: str, package: str, *folders: str) -> Path:
    def make(target: Path) -> None:
        run("apt-get", "update")
        run("apt-get", "download", package, cwd=target.parent)
        run("dpkg-deb", "-x", next(target.parent.glob("*.deb")), target.parent / "deb")
        target.mkdir()
        for folder in folders:
            source = next((target.parent / "deb").glob(folder))
            source.rename(target / source.name)

    return made(name, make)


def rust() -> Path:
    return from_debian("RUST", "rust-src", "usr/src/rustc-*/compiler", "usr/src/rustc-*/library")


def cldr() -> Path:
    return from_debian("CLDR", "unicode-cldr-core", "usr/share/unicode/cldr/common")


def go() -> Path:
    return from_debian("GO", "golang-1.19-src", "usr/share/go-1.19/src")


def python() -> Path:
    unwanted = shutil.ignore_patterns("site-packages", "__pycache__", "*.so", "*.a")
    return made("PYTHON", lambda to: shutil.copytree(sysconfig.get_path("stdlib"), to, ignore=unwanted))


def big() -> Path:
    def make(target: Path) -> None:
        prolog = re.compile(rb"^\xef\xbb\xbf|<\?xml[^>]*\?>|<!DOCTYPE[^>]*>")
        documents = [prolog.sub(b"", path.read_bytes()) for path in sorted(cldr().rglob("*.xml"))]
        with target.open("wb") as out:
            out.writelines([b"<all>\n", *documents * 6, b"</all>\n"])

    return made("BIG.xml", make)


def ten_rusts() -> Path:
    def make(target: Path) -> None:
        for copy in range(10):
            shutil.copytree(rust(), target / str(copy), symlinks=True)

    return made("RUST10", make)


def packed(name: str, command: str) -> Path:
    """`command` writes the file named $0, from within the work folder."""
    install("zstd", "zip", "unzip")
    return made(name, lambda target: run("sh", "-c", command, target, cwd=WORK))


def ast_grep() -> Path:
    def make(target: Path) -> None:
        run(sys.executable, "-m", "pip", "install", "--target", target, "ast-grep-cli==0.51.*")

    return made("ast-grep", make) / "bin" / "ast-grep"


def pugixml() -> Path:
    install("libpugixml-dev", "g++")
    source = PROJECT / "benches" / "peers" / "pugixml_count.cpp"
    return made("pugixml_count", lambda target: run("g++", "-O3", source, "-lpugixml", "-o", target))


def sxq() -> Path:
    return made("simdxml", lambda to: run("cargo", "install", "simdxml-cli", "--root", to)) / "bin" / "sxq"


def treesift() -> Path:
    run("cargo", "build", "--release", "--locked")
    return TREESIFT
