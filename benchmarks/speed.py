"""Measure speed and memory, as whole processes, beside an earlier release and the peers.

    python benchmarks/speed.py [ROW...] [--repeat N] [--keep DIR] [--small]

It prints a table, and each run's time by stage. It needs a quiet machine. `--small` only shows
that the rows work: it shrinks every input, and its figures mean nothing.
"""

import argparse
import compileall
import csv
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
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import dask_cluster
import hard_inputs
import held_out
import peers
import processes
import psutil
import sides
import warm
from processes import Measured
from sets import ROOT
from sides import Line, Side, UnfinishedError, compare, in_turns, peak_memory, seconds

from graphres import Library
from graphres.store import server
from graphres.store.server import jars, java

UNSEEN = 600  # papers that the acl library lacks
ADDED = 100  # those of them that one load brings
WORKER_MEMORY = "1GB"
DEMO = ROOT / "graphres" / "demo.bib"


class Bench:
    """The inputs, the libraries and the two sides."""

    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args = args
        self.scratch = scratch
        self.kept = (args.keep or scratch).absolute()
        self.kept.mkdir(parents=True, exist_ok=True)
        self.now = sides.this_checkout(args.limit)
        self.sides = [self.now] if args.alone else [self.now, sides.release(args.limit)]

    def in_turns(self, work: Callable[[Side], sides.T]) -> list[list[sides.T]]:
        return in_turns(self.sides, self.args.repeat, work)

    def scaled(self, size: int) -> int:
        return size // 100 if self.args.small else size

    def _data(self, *parts: str) -> Path:
        path = self.args.shared.joinpath("data", *parts)
        if not path.exists():
            raise UnfinishedError(f"{path} is missing: name the benchmark folder with --shared")
        return path

    def papers(self, name: str) -> Path:
        return self._data("benchmarks", "bdbcomp" if self.args.small else name, "papers.jsonl.gz")

    def fibres(self) -> Path:
        return DEMO if self.args.small else self._data("collections", "fibres")

    def generated(self, mentions: int) -> Path:
        size = str(self.scaled(mentions))
        folder = self.kept / f"generated-{size}"
        if not folder.exists():
            draft = self.scratch / "generating"
            self.now.run("-m", "graphres", "generate", draft, "--mentions", size)
            shutil.move(draft, folder)
        return folder / "papers.jsonl.gz"

    def written(self, name: str, lines: Sequence[bytes]) -> Path:
        path = self.scratch / f"{name}.jsonl"
        path.write_bytes(b"".join(lines))
        return path

    def to_file(self, side: Side, papers: Path, *options: str, out: str = "out.csv") -> Measured:
        return side.graphres("run", papers, "--no-graph", "--out", self.scratch / out, *options)

    @contextmanager
    def new_library(self) -> Iterator[Path]:
        """A folder for a library, which is stopped and deleted afterwards."""
        with tempfile.TemporaryDirectory(dir=self.scratch) as parent:
            try:
                yield Path(parent, "library")
            finally:
                server.stop(Path(parent, "library"))

    @cached_property
    def _acl_lines(self) -> list[bytes]:
        lines = gzip.decompress(self.papers("acl").read_bytes()).splitlines(True)
        random.Random(0).shuffle(lines)
        return lines

    @cached_property
    def unseen(self) -> list[bytes]:
        """The papers that the acl libraries lack."""
        return self._acl_lines[: UNSEEN // 10 if self.args.small else UNSEEN]

    def imported(self, side: Side) -> Path:
        """The folder that keeps a side's acl library, as imported, and its result.csv."""
        return self.kept / f"{self.papers('acl').parent.name}-{side.name}"

    def import_acl(self, side: Side) -> Measured:
        papers = self.written("seen", self._acl_lines[len(self.unseen) :])
        with self.new_library() as library:
            result = library.with_name("result.csv")
            measured = side.graphres("run", papers, "--out", result, "--library", library)
            server.stop(library)
            shutil.rmtree(self.imported(side), ignore_errors=True)
            shutil.move(library.parent, self.imported(side))
        return measured

    @contextmanager
    def acl_libraries(self) -> Iterator[dict[str, Path]]:
        """Each side's acl library, by the side's name: a running copy, which a row may change."""
        with ExitStack() as stack:
            libraries = {}
            for side in self.sides:
                if not self.imported(side).exists():
                    self.import_acl(side)
                copy = stack.enter_context(self.new_library())
                shutil.copytree(self.imported(side) / "library", copy)
                libraries[side.name] = stack.enter_context(side.serving(copy))
            yield libraries


def _first_run(bench: Bench, side: Side) -> Measured:
    with bench.new_library() as library:
        workbook = library.with_name("x.xlsx")
        return side.graphres("run", bench.fibres(), "--out", workbook, "--library", library)


def fibres(bench: Bench) -> Iterator[Line]:
    runs = bench.in_turns(lambda side: _first_run(bench, side))
    yield seconds("fibres into a new library, with a workbook", runs)


def cold(bench: Bench) -> Iterator[Line]:
    def without_kernels(side: Side) -> Measured:
        empty_cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=bench.scratch)}
        return _first_run(bench, replace(side, environment=side.environment | empty_cache))

    runs = bench.in_turns(without_kernels)
    yield seconds("fibres into a new library, with no kernel compiled yet", runs)


def no_graph(bench: Bench) -> Iterator[Line]:
    runs = bench.in_turns(lambda side: bench.to_file(side, bench.fibres(), out="x.xlsx"))
    yield seconds("fibres to a workbook, with `--no-graph`", runs)


def export(bench: Bench) -> Iterator[Line]:
    with ExitStack() as stack:
        libraries = {side.name: stack.enter_context(bench.new_library()) for side in bench.sides}
        for side in bench.sides:
            side.graphres("run", bench.fibres(), "--library", libraries[side.name])
        command = ["-m", "graphres", "export", bench.scratch / "x.xlsx"]
        runs = bench.in_turns(lambda side: side.run(*command, "--library", libraries[side.name]))
    yield seconds("`export x.xlsx` of fibres", runs)


def acl(bench: Bench) -> Iterator[Line]:
    runs = bench.in_turns(lambda side: bench.to_file(side, bench.papers("acl")))
    yield seconds("acl, file to file", runs)
    yield peak_memory("its memory", runs)


def library(bench: Bench) -> Iterator[Line]:
    runs = bench.in_turns(bench.import_acl)
    yield seconds("acl into a new library, and its CSV", runs)
    yield peak_memory("its memory, without Java", runs)


def add(bench: Bench) -> Iterator[Line]:
    loads = UNSEEN // ADDED
    size = len(bench.unseen) // loads
    files = [bench.written(f"load-{n}", bench.unseen[n * size :][:size]) for n in range(loads)]
    waiting = {side.name: iter(files) for side in bench.sides}
    with bench.acl_libraries() as libraries:

        def load_next(side: Side) -> Measured:
            return side.graphres("run", next(waiting[side.name]), "--library", libraries[side.name])

        first = in_turns(bench.sides, 1, load_next)
        later = in_turns(bench.sides, min(bench.args.repeat, loads - 1), load_next)
    yield seconds(f"{size} papers into the acl library, whose server has just started", first)
    yield seconds(f"{size} more", later)


def full(bench: Bench) -> Iterator[Line]:
    with bench.acl_libraries() as libraries:
        runs = bench.in_turns(
            lambda side: side.graphres("resolve", "--full", "--library", libraries[side.name])
        )
    yield seconds("`resolve --full` on acl, nothing changed", runs)


def _p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20)[-1]


def match(bench: Bench) -> Iterator[Line]:
    unseen = bench.written("unseen", bench.unseen)
    with bench.acl_libraries() as libraries:
        calls = bench.in_turns(
            lambda side: json.loads(side.run(warm.__file__, libraries[side.name], unseen).output)
        )
    for name in ("show", "match"):
        slow = [[_p95(turn[name]) for turn in turns] for turns in calls]
        yield compare(f"`{name}` in a warm process, p95", slow, "ms", digits=0)

    truth = held_out.read_truth(bench.papers("acl").parent)
    shares = []
    for side, turns in zip(bench.sides, calls, strict=True):
        with (bench.imported(side) / "result.csv").open(newline="", encoding="utf-8-sig") as file:
            _, *rows = csv.reader(file)
        people = held_out.People(rows, truth)
        right = [
            people.is_right(truth[paper, position], author_id)
            for paper, position, author_id in turns[0]["verdicts"]
            if (paper, position) in truth
        ]
        shares.append([statistics.fmean(right)])
    yield compare(f"its right verdicts, of {len(right):,} labelled mentions", shares, "", digits=4)


def demo(bench: Bench) -> Iterator[Line]:
    def twice(side: Side) -> list[Measured]:
        runs = []
        with bench.new_library() as library:
            for _ in range(2):
                runs.append(side.run("-m", "graphres", "demo", "--library", library))
                server.stop(library)
        return runs

    pairs = bench.in_turns(twice)
    for at, work in enumerate(["the demo in a new library", "the demo again, its server stopped"]):
        yield seconds(work, [[pair[at] for pair in turns] for turns in pairs])


def _local_result(side: Side, mentions: int) -> str:
    return f"local-{side.name}-{mentions}.csv"


def memory(bench: Bench) -> Iterator[Line]:
    for mentions in bench.args.mentions:
        papers = bench.generated(mentions)
        runs = [
            [bench.to_file(side, papers, out=_local_result(side, mentions))] for side in bench.sides
        ]
        yield peak_memory(f"{bench.scaled(mentions):,} generated mentions, file to file", runs)
        yield seconds("their time", runs)


def cluster(bench: Bench) -> Iterator[Line]:
    for mentions in bench.args.mentions:
        papers = bench.generated(mentions)
        runs = []
        scheduler_mb = []
        for side in bench.sides:
            with dask_cluster.started(side, WORKER_MEMORY) as scheduler:
                options = ["--scheduler", scheduler.address]
                runs.append([bench.to_file(side, papers, *options, out=f"{side.name}.csv")])
                scheduler_mb.append([psutil.Process(scheduler.pid).memory_info().rss / 2**20])
        work = f"{bench.scaled(mentions):,} generated mentions beside two workers"
        yield peak_memory(f"{work} of {WORKER_MEMORY}", runs)
        yield compare("the scheduler at the end", scheduler_mb, "MB", digits=0)
        yield seconds("their time", runs)

        local = bench.scratch / _local_result(bench.now, mentions)
        if not local.exists():
            bench.to_file(bench.now, papers, out=local.name)
        if not filecmp.cmp(bench.scratch / f"{bench.now.name}.csv", local, shallow=False):
            raise UnfinishedError("the cluster's result is not the local one")
        yield Line("its file beside a local run's", "the same")


def growth(bench: Bench) -> Iterator[Line]:
    smaller = bench.to_file(bench.now, bench.generated(1_000_000))
    yield Line("1 million generated mentions", str(smaller))
    larger = bench.to_file(bench.now, bench.generated(10_000_000))
    yield Line("10 million", f"{larger}: {larger.seconds / smaller.seconds:.1f} times as long")


def large(bench: Bench) -> Iterator[Line]:
    papers = bench.generated(4_000_000)
    with bench.new_library() as folder:
        out = folder.with_name("result.csv")
        stored = bench.now.graphres("run", papers, "--out", out, "--library", folder)
        figure = f"{stored}; {stored.total_mb:,.0f} MB in all"
        yield Line("4 million generated mentions into Neo4j", figure)
        checked = bench.now.graphres("check", "--library", folder)
        yield Line("its `check`, which passes", str(checked))
        with Library(folder) as library:
            ids = library.query(
                "MATCH (m:Mention) WHERE rand() < 0.001 RETURN m.id AS id LIMIT 600"
            )
            taken = warm.times(library.author, [row["id"] for row in ids])
        yield Line("its `show`, warm", f"p95 of {_p95(taken):.0f} ms")


def hard(bench: Bench) -> Iterator[Line]:
    path = bench.scratch / "hard.jsonl"
    mentions = bench.scaled(20_000)
    hard_inputs.one_name(path, mentions)
    yield Line(f"one name with {mentions:,} mentions", str(bench.to_file(bench.now, path)))
    authors = bench.scaled(2_000)
    hard_inputs.large_teams(path, 200, authors)
    yield Line(f"200 papers of {authors:,} authors", str(bench.to_file(bench.now, path)))


def _beside(bench: Bench, peer: str, title: str) -> Iterator[Line]:
    papers = bench.papers("arnetminer")
    yield Line("arnetminer, file to file", str(bench.to_file(bench.now, papers)))
    out = bench.scratch / "peer.csv"
    command = peers.command(peer, bench.args.shared, papers, out, os.cpu_count() or 1)
    theirs = processes.run(command, bench.args.limit)
    if theirs.failure:
        raise UnfinishedError(theirs.failure)
    yield Line(f"the same by {title}", str(theirs))


def splink(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "splink", "Splink")


def s2and(bench: Bench) -> Iterator[Line]:
    return _beside(bench, "s2and", "S2AND")


BESIDE_THE_RELEASE = [fibres, cold, no_graph, export, acl, library, add, full, match, demo]
AT_SCALE = [memory, cluster, growth, large, hard]
ROWS = {
    row.__name__.replace("_", "-"): row for row in [*BESIDE_THE_RELEASE, *AT_SCALE, splink, s2and]
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: {' '.join(ROWS)}")
    parser.add_argument("--shared", type=Path, default=peers.SHARED, help="has data/ and tools/")
    parser.add_argument("--repeat", type=int, default=3, help="take the median of so many runs")
    parser.add_argument("--limit", type=float, default=3600, help="seconds for each run")
    parser.add_argument("--alone", action="store_true", help="leave out the release")
    parser.add_argument(
        "--mentions",
        type=int,
        action="append",
        help="a size for the rows memory and cluster; default: 2 and 4 million",
    )
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="keep generated papers and acl libraries there"
    )
    parser.add_argument("--small", action="store_true", help="only check that the rows work")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(ROWS):
        parser.error(f"no row {', '.join(unknown)}: choose from {', '.join(ROWS)}")
    if args.repeat < 1:
        parser.error("--repeat must be 1 or more")
    args.mentions = args.mentions or [2_000_000, 4_000_000]
    return args


def prepare(bench: Bench) -> None:
    """Do what installing and the first use do, so that only the row `cold` pays for any of it."""
    java.archive_now(jars.fetch(jars.NEO4J))
    compileall.compile_dir(ROOT / "graphres", quiet=1)
    for side in bench.sides:
        bench.to_file(side, bench.papers("bdbcomp"), out="x.xlsx")


def main() -> None:
    args = arguments()
    os.environ.pop("NEO4J_URI", None)  # the benchmark must never write to the user's own server
    machine = f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GB"
    print(
        f"{platform.system()} {platform.machine()}, {machine}, Python {platform.python_version()}"
    )
    print(f"\n| work | now | release {peers.RELEASE} | ratio |\n|---|---|---|---|", flush=True)
    failed = False
    with tempfile.TemporaryDirectory(prefix="graphres-bench-") as scratch:
        bench = Bench(args, Path(scratch))
        prepare(bench)
        for name in args.rows or ROWS:
            try:
                for line in ROWS[name](bench):
                    print(f"| {' | '.join(line)} |", flush=True)
            except UnfinishedError as error:
                print(f"| {name} | {error} | | |", flush=True)
                failed = True
    sys.exit(failed)


if __name__ == "__main__":
    main()
