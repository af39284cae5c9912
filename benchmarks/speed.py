"""Measure speed and memory, as whole processes, beside an earlier release and the peers.

    python benchmarks/speed.py [ROW...] [--repeat N] [--small]

It prints a table, and each run's time by stage. It needs a quiet machine. `--small` only shows
that the rows work: it shrinks every input, and its figures mean nothing.
"""

import argparse
import compileall
import filecmp
import gzip
import json
import os
import platform
import random
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import dask_cluster
import hard_inputs
import peers
import psutil
import warm
from processes import Measured, run

import graphres
from graphres import Library
from graphres.store import server
from graphres.store.server import jars, java

Line = tuple[str, str, str]  # the work, its figure, and the release's
UNSEEN, ADDED = 600, 100  # papers that the acl library lacks, and those of them that it is given
WORKER_MEMORY = "1GB"


class UnfinishedError(Exception):
    """A run failed, or passed its limit."""


@dataclass
class Run:
    measured: Measured
    stages: dict[str, float]

    def __str__(self) -> str:
        java = f" and {self.measured.java_mb:,.0f} MB of Java" if self.measured.java_mb else ""
        return f"{self.measured.seconds:.1f} s, {self.measured.peak_mb:,.0f} MB{java}"


class Bench:
    """The inputs, and the two installations."""

    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args, self.scratch, self.shrink = args, scratch, 100 if args.small else 1
        self.pythons = [Path(sys.executable), *[peers.install("release")] * (not args.alone)]

    def papers(self, name: str) -> Path:
        name = "bdbcomp" if self.args.small else name
        path = self.args.shared / "data" / "benchmarks" / name / "papers.jsonl.gz"
        if not path.exists():
            raise UnfinishedError(f"{path} is missing: name the benchmark folder with --shared")
        return path

    def measure(self, *command: str | Path) -> Measured:
        measured = run(command, self.args.limit)
        if measured.failure:
            raise UnfinishedError(measured.failure)
        return measured

    def graphres(self, python: Path, *arguments: str | Path, repeat: int = 1) -> Run:
        """The run of a command with the median time. `-P` keeps this checkout from a release."""
        line = python, "-P", "-m", "graphres", *arguments, "--json"
        runs = sorted((self.measure(*line) for _ in range(repeat)), key=lambda m: m.seconds)
        middle = runs[len(runs) // 2]
        found = Run(middle, json.loads(middle.output).get("seconds", {}))
        parts = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in found.stages.items())
        whose = "now" if python == self.pythons[0] else "release"
        print(f"{whose}, {arguments[0]}: {found} ({parts})", file=sys.stderr)
        return found

    def to_file(self, papers: Path, python: Path | None = None, once: bool = False) -> Run:
        options = "--no-graph", "--out", self.scratch / "out.csv"
        repeat = 1 if once else self.args.repeat
        return self.graphres(python or self.pythons[0], "run", papers, *options, repeat=repeat)

    def generated(self, mentions: int) -> Path:
        folder = (self.args.keep or self.scratch) / f"generated-{mentions // self.shrink}"
        if not folder.exists():
            size = str(mentions // self.shrink)
            self.measure(sys.executable, "-m", "graphres", "generate", folder, "--mentions", size)
        return folder / "papers.jsonl.gz"

    def written(self, name: str, lines: list[bytes]) -> Path:
        (path := self.scratch / f"{name}.jsonl").write_bytes(b"".join(lines))
        return path


def _both(work: str, figures: list, numbers: list[float]) -> Line:
    if len(figures) < 2:
        return work, str(figures[0]), ""
    return work, f"{figures[0]}: {numbers[0] / numbers[1]:.2f} of the release's", str(figures[1])


def _timed(work: str, runs: list[Run]) -> Line:
    return _both(work, runs, [each.measured.seconds for each in runs])


def acl(bench: Bench) -> Iterator[Line]:
    yield _timed(
        "acl, file to file", [bench.to_file(bench.papers("acl"), p) for p in bench.pythons]
    )


def library(bench: Bench) -> Iterator[Line]:
    lines = gzip.decompress(bench.papers("acl").read_bytes()).splitlines(True)
    random.Random(0).shuffle(lines)
    unseen = max(UNSEEN // bench.shrink, 20)
    kept, matched = bench.written("kept", lines[unseen:]), bench.written("unseen", lines[:unseen])
    added = bench.written("added", lines[: min(ADDED, unseen)])
    runs: dict[str, list] = {"first": [], "full": [], "added": [], "warm": []}
    for number, python in enumerate(bench.pythons):
        here = "--library", (folder := bench.scratch / f"library-{number}")
        runs["first"].append(
            bench.graphres(python, "run", kept, "--out", folder.with_suffix(".csv"), *here)
        )
        calls = bench.measure(python, "-P", warm.__file__, folder, matched)
        runs["warm"].append(json.loads(calls.output))
        runs["full"].append(bench.graphres(python, "resolve", "--full", *here))
        runs["added"].append(bench.graphres(python, "run", added, *here))
        server.stop(folder)
    yield _timed("acl into a new library", runs["first"])
    importer = [f"{each.stages.get('write store', 0):.1f} s" for each in runs["first"]]
    yield "of which Neo4j's importer", importer[0], "".join(importer[1:])
    yield _timed("`resolve --full`, nothing changed", runs["full"])
    writing = [each.stages["write authors"] for each in runs["full"]]
    yield _both("of which writing", [f"{seconds:.1f} s" for seconds in writing], writing)
    yield _timed(f"{ADDED} new papers, the first time", runs["added"])
    for name in ("show", "match"):
        slow = [statistics.quantiles(each[name], n=20)[-1] for each in runs["warm"]]
        yield _both(f"`{name}`, warm", [f"p95 of {value:.0f} ms" for value in slow], slow)


def demo(bench: Bench) -> Iterator[Line]:
    seconds = []
    for number, python in enumerate(bench.pythons):
        folder = bench.scratch / f"library-demo-{number}"
        for _ in range(2):
            seconds.append(
                bench.measure(python, "-P", "-m", "graphres", "demo", "--library", folder).seconds
            )
            server.stop(folder)
    for work, taken in (
        ("in a new library", seconds[::2]),
        ("again, its server stopped", seconds[1::2]),
    ):
        yield _both(f"the demo {work}", [f"{value:.1f} s" for value in taken], taken)


def memory(bench: Bench) -> Iterator[Line]:
    runs = [bench.to_file(bench.generated(2_000_000), p, once=True) for p in bench.pythons]
    yield _both("2 million generated mentions", runs, [each.measured.peak_mb for each in runs])


def growth(bench: Bench) -> Iterator[Line]:
    small, large = (bench.to_file(bench.generated(n), once=True) for n in (10**6, 10**7))
    yield "1 million generated mentions", str(small), ""
    ratio = large.measured.seconds / small.measured.seconds
    yield "10 million", f"{large}: {ratio:.1f} times as long", ""


def large(bench: Bench) -> Iterator[Line]:
    here, python = ("--library", bench.scratch / "library-large"), bench.pythons[0]
    out = "--out", bench.scratch / "large.csv"
    stored = bench.graphres(python, "run", bench.generated(4_000_000), *out, *here)
    yield (
        "4 million generated mentions into Neo4j",
        f"{stored}; {stored.measured.total_mb:,.0f} MB in all",
        "",
    )
    yield "its `check`, which passes", str(bench.graphres(python, "check", *here)), ""
    with Library(here[1]) as found:
        ids = found.query("MATCH (m:Mention) WHERE rand() < 0.001 RETURN m.id AS id LIMIT 600")
        taken = warm.times(found.author, [row["id"] for row in ids])
    server.stop(here[1])
    yield "its `show`, warm", f"p95 of {statistics.quantiles(taken, n=20)[-1]:.0f} ms", ""


def cluster(bench: Bench) -> Iterator[Line]:
    papers, out = bench.generated(4_000_000), bench.scratch / "cluster.csv"
    with dask_cluster.started(bench.scratch, WORKER_MEMORY) as (address, scheduler):
        options = "--no-graph", "--out", out, "--scheduler", address
        remote = bench.graphres(bench.pythons[0], "run", papers, *options)
        held = psutil.Process(scheduler).memory_info().rss >> 20
    yield (
        f"4 million on two workers of {WORKER_MEMORY}",
        f"{remote}; {held:,} MB in the scheduler",
        "",
    )
    if not (local := bench.scratch / "large.csv").exists():
        bench.graphres(bench.pythons[0], "run", papers, "--no-graph", "--out", local)
    if not filecmp.cmp(out, local, shallow=False):
        raise UnfinishedError("the cluster's result is not the local one")
    yield "its file beside a local run's", "the same", ""


def hard(bench: Bench) -> Iterator[Line]:
    name, teams = bench.scratch / "one-name.jsonl", bench.scratch / "large-teams.jsonl"
    mentions, authors = 20_000 // bench.shrink, 2_000 // bench.shrink
    hard_inputs.one_name(name, mentions)
    hard_inputs.large_teams(teams, 200, authors)
    yield f"one name with {mentions:,} mentions", str(bench.to_file(name)), ""
    yield f"200 papers of {authors:,} authors", str(bench.to_file(teams)), ""


def _beside(bench: Bench, peer: str, title: str) -> Iterator[Line]:
    papers = bench.papers("arnetminer")
    ours, out = bench.to_file(papers), peers.install(peer).parents[1] / "timed.csv"
    theirs = bench.measure(
        *peers.command(peer, bench.args.shared, papers, out, os.cpu_count() or 1)
    )
    yield "arnetminer, file to file", str(ours), ""
    yield f"the same by {title}", str(Run(theirs, {})), ""


def splink(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "splink", "Splink")


def s2and(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "s2and", "S2AND")


ROWS = {
    r.__name__: r for r in (acl, library, demo, splink, hard, memory, growth, large, cluster, s2and)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: {' '.join(ROWS)}")
    parser.add_argument("--shared", type=Path, default=peers.SHARED, help="has data/ and tools/")
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    parser.add_argument("--limit", type=float, default=3600, help="seconds for each run")
    parser.add_argument("--alone", action="store_true", help="leave out the release")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep generated papers there")
    parser.add_argument("--small", action="store_true", help="only check that the rows work")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(ROWS):
        parser.error(f"no row {', '.join(unknown)}: choose from {', '.join(ROWS)}")
    os.environ.pop("NEO4J_URI", None)  # the benchmark must never write to the user's own server
    machine = f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GB"
    print(
        f"{platform.system()} {platform.machine()}, {machine}, Python {platform.python_version()}"
    )
    print(f"\n| work | now | release {peers.RELEASE} |\n|---|---|---|", flush=True)
    bench, failed = Bench(args, Path(tempfile.mkdtemp(prefix="graphres-bench-"))), False
    try:
        java.archive_now(jars.fetch(jars.NEO4J))  # as a user's first server does
        compileall.compile_dir(Path(graphres.__file__).parent, quiet=1)  # as installing does
        for python in bench.pythons:  # a first run compiles the kernels, which is not measured
            bench.to_file(bench.papers("bdbcomp"), python, once=True)
        for name in args.rows or ROWS:
            try:
                for cells in ROWS[name](bench):
                    print(f"| {' | '.join(cells)} |", flush=True)
            except UnfinishedError as error:
                print(f"| {name} | {error} | |", flush=True)
                failed = True
    finally:
        for folder in bench.scratch.glob("library-*"):
            server.stop(folder)
        shutil.rmtree(bench.scratch)
    sys.exit(failed)


if __name__ == "__main__":
    main()
