"""Measure speed and memory, as whole processes, beside the peers and the plain Neo4j rate.

    python benchmarks/speed.py [ROW...] [--repeat N] [--small]

It prints a table, and each run's time by stage. It needs a quiet machine. `--small` only shows
that the rows work: it shrinks every input, and its figures mean nothing.
"""

import argparse
import gzip
import json
import os
import platform
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import hard_inputs
import peers
import plain_writes
import psutil
from processes import Measured, run

from graphres import Library
from graphres.store import server

Line = tuple[str, str, str, bool]  # the work, the figure, its target, and whether it is reached
GRAPHRES = [sys.executable, "-m", "graphres"]
GB = 1024


class UnfinishedError(Exception):
    """A run failed, or passed its limit."""


@dataclass
class Run:
    seconds: float
    peak_mb: float
    mentions: int
    stages: dict[str, float]

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_mb:,.0f} MB"


class Bench:
    """The inputs, and the runs that several rows share."""

    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args, self.scratch = args, scratch
        self.shrink = 50 if args.small else 1
        self.library = scratch / "library"

    def papers(self, name: str) -> Path:
        name = "bdbcomp" if self.args.small else name
        path = self.args.shared / "data" / "benchmarks" / name / "papers.jsonl.gz"
        if not path.exists():
            raise UnfinishedError(f"{path} is missing: name the benchmark folder with --shared")
        return path

    def measure(self, command: list) -> Measured:
        measured = run(command, self.args.limit)
        if measured.failure:
            raise UnfinishedError(measured.failure)
        return measured

    def run(self, label: str, papers: Path, *options: str | Path, once: bool = False) -> Run:
        """The run of `graphres run` with the median time."""
        command = [*GRAPHRES, "run", papers, "--out", self.scratch / "out.csv", "--json", *options]
        runs = [self.measure(command) for _ in range(1 if once else self.args.repeat)]
        middle = sorted(runs, key=lambda measured: measured.seconds)[len(runs) // 2]
        summary = json.loads(middle.output)
        found = Run(middle.seconds, middle.peak_mb, summary["mentions"], summary["seconds"])
        stages = found.stages | {"start and exit": found.seconds - sum(found.stages.values())}
        parts = ", ".join(f"{stage} {seconds:.2f}" for stage, seconds in stages.items())
        java = f" and {middle.java_mb:,.0f} MB of Java" if middle.java_mb else ""
        print(f"{label}: {found.mentions:,} mentions, {found}{java} ({parts})", file=sys.stderr)
        return found

    def generated(self, mentions: int) -> Path:
        folder = self.scratch / f"generated-{mentions}"
        if not folder.exists():
            self.measure([*GRAPHRES, "generate", folder, "--mentions", str(mentions)])
        return folder / "papers.jsonl.gz"

    @cached_property
    def acl(self) -> Run:
        return self.run("acl", self.papers("acl"), "--no-graph")

    @cached_property
    def arnetminer(self) -> Run:
        return self.run("arnetminer", self.papers("arnetminer"), "--no-graph")

    @cached_property
    def stored(self) -> Run:
        return self.run("acl into Neo4j", self.papers("acl"), "--library", self.library, once=True)


def _beside(bench: Bench, peer: str, title: str, target: int) -> Iterator[Line]:
    ours, jobs = bench.arnetminer, os.cpu_count() or 1
    out = peers.install(peer).parents[1] / "timed.csv"  # kept, since it is slow to make again
    command = peers.command(peer, bench.args.shared, bench.papers("arnetminer"), out, jobs)
    theirs = bench.measure(command)
    ratio = theirs.seconds / ours.seconds
    figure = f"{ratio:.1f} times: {ours} against {theirs.seconds:.1f} s, {theirs.peak_mb:,.0f} MB"
    yield (
        f"`run --no-graph`, arnetminer, beside {title}",
        figure,
        f"{target} times",
        ratio >= target,
    )


def splink(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "splink", "Splink", 3)


def s2and(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "s2and", "S2AND", 50)


def acl(bench: Bench) -> Iterator[Line]:
    rate = bench.acl.mentions / bench.acl.seconds
    reached = rate >= 10_000 and bench.acl.peak_mb <= 2 * GB
    figure = f"{rate:,.0f} mentions a second: {bench.acl}"
    yield "`run --no-graph`, acl", figure, "10,000 a second, 2 GB", reached


def graph(bench: Bench) -> Iterator[Line]:
    stored, plain = bench.stored, bench.scratch / "plain"
    seconds = sum(spent for stage, spent in stored.stages.items() if stage.startswith("write"))
    rate = plain_writes.elements(bench.library) / seconds
    server.stop(bench.library)
    plain_seconds = plain_writes.plain_seconds(bench.papers("acl"), plain)
    plain_rate = plain_writes.elements(plain) / plain_seconds
    server.stop(plain)
    reached = stored.seconds <= 600 and stored.peak_mb <= 4 * GB
    yield "`run` into Neo4j, acl", f"{stored} without Java", "10 minutes, 4 GB", reached
    figure = (
        f"{rate / plain_rate:.0%} of the plain rate: {rate:,.0f} nodes and relationships a second "
        f"for {seconds:.1f} s, against {plain_rate:,.0f} for {plain_seconds:.1f} s"
    )
    yield "its writing", figure, "70%", rate >= 0.7 * plain_rate


def warm(bench: Bench) -> Iterator[Line]:
    _ = bench.stored  # fills the library, unless an earlier row has
    luck, count = random.Random(0), 300 // bench.shrink
    with gzip.open(bench.papers("acl"), "rt", encoding="utf-8") as lines:
        papers = luck.sample([p for p in map(json.loads, lines) if p["authors"]], 2 * count)
    # Known people on a paper that the library has not seen.
    unseen = [p | {"id": "new", "doi": None, "title": f"{p['title']} revisited"} for p in papers]
    with Library(bench.library) as library:
        # Authors are drawn by their mentions, so the prolific ones are asked for most.
        query = "MATCH (:Mention)-[:RESOLVES_TO]->(a) RETURN a.id AS id"
        authors = luck.sample(sorted(row["id"] for row in library.query(query)), 2 * count)
        times = _times(library.author, authors), _times(library.match, unseen)
    server.stop(bench.library)
    for name, taken, target in zip(("show", "match"), times, (20, 100), strict=True):
        p95 = statistics.quantiles(taken, n=20)[-1]
        figure = f"p95 of {p95:.1f} ms, median {statistics.median(taken):.1f} ms"
        yield f"`{name}` in a warm process, acl", figure, f"p95 of {target} ms", p95 <= target


def _times(call: Callable, inputs: list) -> list[float]:
    """Milliseconds for each of the second half of the inputs. The first half warms up."""
    taken = []
    for given in inputs:
        start = time.perf_counter()
        call(given)
        taken.append(1000 * (time.perf_counter() - start))
    return taken[len(taken) // 2 :]


def growth(bench: Bench) -> Iterator[Line]:
    sizes = 400_000 // bench.shrink, 4_000_000 // bench.shrink
    small = bench.run("generated", bench.generated(sizes[0]), "--no-graph")
    large = bench.run("generated", bench.generated(sizes[1]), "--no-graph", once=True)
    ratio = large.seconds / small.seconds
    figure = f"{ratio:.1f} times the time of {sizes[0]:,}: {large} against {small}"
    reached = ratio <= 12 and large.peak_mb <= 8 * GB
    yield f"{sizes[1]:,} generated mentions", figure, "12 times, 8 GB", reached


def hard(bench: Bench) -> Iterator[Line]:
    name, teams = bench.scratch / "one-name.jsonl", bench.scratch / "large-teams.jsonl"
    mentions, authors = 20_000 // bench.shrink, 2_000 // bench.shrink
    hard_inputs.one_name(name, mentions)
    hard_inputs.large_teams(teams, 200, authors)
    works = f"one name with {mentions:,} mentions", f"200 papers of {authors:,} authors"
    for work, path in zip(works, (name, teams), strict=True):
        found = bench.run(work, path, "--no-graph")
        reached = found.seconds <= bench.acl.seconds and found.peak_mb <= 2 * GB
        yield work, str(found), f"acl's {bench.acl.seconds:.1f} s, 2 GB", reached


def jobs(bench: Bench) -> Iterator[Line]:
    papers = bench.papers("acl")
    one, two = (
        bench.run(f"acl, --jobs {n}", papers, "--no-graph", "--jobs", n).stages["resolve"]
        for n in "12"
    )
    figure = f"{one / two:.2f} times `--jobs 1`: {two:.1f} s against {one:.1f} s"
    yield "`--jobs 2` in the resolver, acl", figure, "1.6 times", one / two >= 1.6


ROWS = {row.__name__: row for row in (splink, acl, jobs, hard, graph, warm, growth, s2and)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: {' '.join(ROWS)}")
    parser.add_argument("--shared", type=Path, default=peers.SHARED, help="has data/ and tools/")
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    parser.add_argument("--limit", type=float, default=1800, help="seconds for each run")
    parser.add_argument("--small", action="store_true", help="only check that the rows work")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(ROWS):
        parser.error(f"no row {', '.join(unknown)}: choose from {', '.join(ROWS)}")
    os.environ.pop("NEO4J_URI", None)  # the benchmark must never write to the user's own server
    machine = f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GB"
    print(
        f"{platform.system()} {platform.machine()}, {machine}, Python {platform.python_version()}"
    )
    print("\n| work | measured | target | reached |\n|---|---|---|---|", flush=True)
    bench, failed = Bench(args, Path(tempfile.mkdtemp(prefix="graphres-bench-"))), False
    try:
        # A first run after installing compiles the kernels, which is not what is measured.
        bench.run("warm-up", bench.generated(5_000), "--no-graph", once=True)
        for name in args.rows or ROWS:
            try:
                for *cells, reached in ROWS[name](bench):
                    print(f"| {' | '.join(cells)} | {'yes' if reached else 'no'} |", flush=True)
            except UnfinishedError as error:
                print(f"| {name} | {error} | | no |", flush=True)
                failed = True
    finally:
        server.stop(bench.library)
        server.stop(bench.scratch / "plain")
        shutil.rmtree(bench.scratch)
    sys.exit(failed)


if __name__ == "__main__":
    main()
