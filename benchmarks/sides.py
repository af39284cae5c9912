"""Run the same work with this checkout and with a release, in turns, and compare the medians."""

import json
import math
import os
import statistics
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

import peers
from processes import Measured, run
from sets import ROOT

from graphres.store import server

T = TypeVar("T")


class UnfinishedError(Exception):
    """A run failed, or passed its limit."""


@dataclass(frozen=True)
class Side:
    """One installation of graphres."""

    name: str
    python: Path
    environment: dict[str, str]
    limit: float = math.inf  # seconds for each run

    def run(self, *arguments: str | Path) -> Measured:
        # -P keeps the working directory, which may be this checkout, out of a release's imports.
        measured = run([self.python, "-P", *arguments], self.limit, environment=self.environment)
        if measured.failure:
            raise UnfinishedError(f"{self.name}: {measured.failure}")
        return measured

    def graphres(self, *arguments: str | Path) -> Measured:
        """Run a command, and log its time by stage."""
        measured = self.run("-m", "graphres", *arguments, "--json")
        stages = json.loads(measured.output).get("seconds", {})
        parts = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in stages.items())
        print(f"{self.name}, {arguments[0]}: {measured} ({parts})", file=sys.stderr)
        return measured

    @contextmanager
    def serving(self, library: Path) -> Iterator[Path]:
        """Have the library's server running, so that no measured command waits for its start."""
        try:
            self.run("-m", "graphres", "db", "start", "--library", library)
            yield library
        finally:
            server.stop(library)


def this_checkout(limit: float) -> Side:
    return Side("now", Path(sys.executable), os.environ | {"PYTHONPATH": str(ROOT)}, limit)


def release(limit: float) -> Side:
    return Side("release", peers.install("release"), peers.own_environment(), limit)


def in_turns(sides: Sequence[Side], repeat: int, work: Callable[[Side], T]) -> list[list[T]]:
    """Each side's outcomes. The order is A B B A, so a machine that slows down favours neither."""
    outcomes: dict[str, list[T]] = {side.name: [] for side in sides}
    for turn in range(repeat):
        for side in reversed(sides) if turn % 2 else sides:
            outcomes[side.name].append(work(side))
    return list(outcomes.values())


class Line(NamedTuple):
    """One line of the printed table."""

    work: str
    now: str
    release: str = ""
    ratio: str = ""


def compare(work: str, figures: Sequence[Sequence[float]], unit: str, digits: int = 1) -> Line:
    """A line of each side's median and range, and the ratio of the medians."""
    medians = [statistics.median(values) for values in figures]
    cells = []
    for median, values in zip(medians, figures, strict=True):
        cell = f"{median:,.{digits}f} {unit}".strip()
        if min(values) < max(values):
            cell += f" ({min(values):,.{digits}f} to {max(values):,.{digits}f})"
        cells.append(cell)
    if len(medians) == 2:
        cells.append(f"{medians[0] / medians[1]:.2f}")
    return Line(work, *cells)


def seconds(work: str, runs: Sequence[Sequence[Measured]]) -> Line:
    return compare(work, [[run.seconds for run in side] for side in runs], "s")


def peak_memory(work: str, runs: Sequence[Sequence[Measured]]) -> Line:
    return compare(work, [[run.peak_mb for run in side] for side in runs], "MB", digits=0)
