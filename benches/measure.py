"""Times commands side by side, and prints tables."""

import contextlib
import os
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fetch import WORK

Command = Sequence[str | Path]
TIME_LIMIT = 60
ENVIRONMENT = os.environ | {"TREESIFT_CACHE_DIR": str(WORK / "cache")}


@dataclass
class Result:
    seconds: float
    megabytes: float
    """Peak resident memory."""
    output: bytes

    @property
    def timed_out(self) -> bool:
        return self.seconds >= TIME_LIMIT

    def __str__(self) -> str:
        return f"over {TIME_LIMIT} s" if self.timed_out else f"{self.seconds:.3f} s"


def once(command: Command, keep_output: bool = True) -> Result:
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as memory:
        # A child of this process would start with this process's peak memory.
        timed = ["time", "-q", "-f", "%M", "-o", memory.name, *command]
        started = time.perf_counter()
        process = subprocess.Popen(
            timed,
            stdin=subprocess.DEVNULL,
            stdout=output if keep_output else subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=ENVIRONMENT,
            start_new_session=True,
        )
        try:
            errors = process.communicate(timeout=TIME_LIMIT)[1]
        except subprocess.TimeoutExpired:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            return Result(TIME_LIMIT, 0, b"")
        seconds = time.perf_counter() - started
        if process.returncode not in (0, 1):
            raise SystemExit(f"{command[:4]} failed: {errors.decode(errors='replace')[:500]}")
        output.seek(0)
        return Result(seconds, int(memory.read()) / 1000, output.read())


def side_by_side(*commands: Command, rounds: int = 5) -> list[Result]:
    """The median of each command, taking turns, after one run that warms caches and gives the output."""
    first = [once(command) for command in commands]
    runs: list[list[Result]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, warm, own in zip(commands, first, runs, strict=True):
            own.append(warm if warm.timed_out else once(command, keep_output=False))
    return [
        Result(statistics.median(run.seconds for run in own), max(run.megabytes for run in own), warm.output)
        for warm, own in zip(first, runs, strict=True)
    ]


def total(result: Result) -> int:
    """The sum of the counts that end the output's lines."""
    return sum(int(float(line.rsplit(b":", 1)[-1])) for line in result.output.splitlines())


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise SystemExit(f"not true, so no time is reported: {claim}")


def speedup(ours: Result, theirs: Result) -> str:
    return f"{'over ' if theirs.timed_out else ''}{theirs.seconds / ours.seconds:.1f}×"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
