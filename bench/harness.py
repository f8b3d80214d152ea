"""Measures whole processes against a peer.

A group is a module in `groups/` with a function `cases(bench)` that yields `Case`s:

    def cases(bench):
        yield Case(
            "fib 40",
            ours=bench.bindery("run", bench.programs / "fib.bdy"),
            peer=Command(bench.ocamlopt(bench.programs / "fib.ml")),
            against="ocamlopt",
            time=2.5,
        )

Both sides run once, under GNU time, to compare their outputs and to take their peak memory.
Then they run in turn, and the medians of their wall times are compared.
"""

import operator
import os
import shutil
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

ROOT = Path(__file__).resolve().parent.parent


class Failure(Exception):
    """A case could not be measured."""


class Command:
    """A process to measure. Its output is its standard output, or what `output()` returns
    after it has run, for a process that writes files."""

    def __init__(self, *arguments, cwd=None, env=None, stdin=None, status=0, output=None):
        self.arguments = [str(argument) for argument in arguments]
        self.cwd = cwd
        self.env = {**os.environ, **(env or {})}
        self.stdin = stdin
        self.status = status
        self.output = output

    def observe(self, scratch):
        """Its output and its peak memory in KiB."""
        # A child of this process would report at least Python's own peak, so `time` starts it.
        report = scratch / "peak"
        printed = self._run(["time", "-q", "-f", "%M", "-o", str(report)], subprocess.PIPE)
        return self.output() if self.output else printed, int(report.read_text())

    def seconds(self):
        start = time.perf_counter()
        self._run([], subprocess.DEVNULL)
        return time.perf_counter() - start

    def _run(self, prefix, stdout):
        with open(self.stdin or os.devnull, "rb") as stdin:
            done = subprocess.run(
                prefix + self.arguments,
                cwd=self.cwd,
                env=self.env,
                stdin=stdin,
                stdout=stdout,
                stderr=subprocess.PIPE,
            )
        if done.returncode != self.status:
            message = done.stderr.decode(errors="replace")[-2000:]
            raise Failure(f"{' '.join(self.arguments[:8])}: status {done.returncode}\n{message}")
        return done.stdout


@dataclass
class Timed:
    """A side that times itself, such as one request to a running server.
    `function()` returns the seconds that it took and its output."""

    function: Callable[[], tuple[float, Any]]

    def observe(self, _scratch):
        return self.function()[1], None

    def seconds(self):
        return self.function()[0]


@dataclass
class Case:
    """`time` and `memory` are the greatest ratios of ours to the peer's that meet the target.
    `same(our_output, their_output)` says whether the two did the same job."""

    name: str
    ours: Command | Timed
    peer: Command | Timed
    against: str
    time: Optional[float] = None
    memory: Optional[float] = None
    same: Callable[[Any, Any], bool] = operator.eq
    runs: int = 5


@dataclass
class Bench:
    """What a group is given. `scratch` is an empty folder of its own."""

    binary: Path
    shared: Path
    scratch: Path
    root: Path = ROOT
    programs: Path = ROOT / "bench" / "programs"

    def bindery(self, *arguments, **options):
        return Command(self.binary, *arguments, **options)

    def write(self, name, text):
        path = self.scratch / name
        path.write_text(text)
        return path

    def ocamlopt(self, source, *flags):
        """Compiles an OCaml program, which is not timed, and returns the executable."""
        name = Path(source).stem.replace("-", "_")
        folder = self.scratch / f"ocaml-{name}"
        folder.mkdir(exist_ok=True)
        shutil.copyfile(source, folder / f"{name}.ml")
        arguments = ["-O3", "-w", "-a", *flags, f"{name}.ml", "-o", name]
        Command("ocamlopt", *arguments, cwd=folder).seconds()
        return folder / name


@dataclass
class Result:
    case: Case
    seconds: tuple[float, float]
    peaks: tuple[Optional[int], Optional[int]]

    @property
    def time_ratio(self):
        return self.seconds[0] / self.seconds[1]

    @property
    def memory_ratio(self):
        return None if None in self.peaks else self.peaks[0] / self.peaks[1]

    @property
    def met(self):
        pairs = [(self.time_ratio, self.case.time), (self.memory_ratio, self.case.memory)]
        return all(target is None or ratio <= target for ratio, target in pairs)


def measure(case, scratch, runs=None):
    sides = (case.ours, case.peer)
    outputs, peaks = zip(*(side.observe(scratch) for side in sides))
    if not case.same(*outputs):
        ours, theirs = (repr(output)[:300] for output in outputs)
        raise Failure(f"the outputs differ\n  ours: {ours}\n  peer: {theirs}")
    rounds = [[side.seconds() for side in sides] for _ in range(runs or case.runs)]
    return Result(case, tuple(map(statistics.median, zip(*rounds))), peaks)


HEADER = (
    "| case | against | time | its time | ratio | memory | its memory | ratio | target |\n"
    "| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | --- |"
)


def row(result):
    case = result.case
    cells = [case.name, case.against, *map(_duration, result.seconds)]
    cells.append(_ratio(result.time_ratio, case.time))
    cells.extend("" if peak is None else f"{peak / 1024:.1f} MiB" for peak in result.peaks)
    cells.append(_ratio(result.memory_ratio, case.memory))
    has_target = case.time is not None or case.memory is not None
    cells.append(("met" if result.met else "**missed**") if has_target else "")
    return "| " + " | ".join(cells) + " |"


def _duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def _ratio(ratio, target):
    if ratio is None:
        return ""
    return f"{ratio:.2f}" + ("" if target is None else f" (≤ {target:.3g})")
