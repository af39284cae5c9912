"""Score S2AND and Splink on the labelled mentions of each benchmark set.

    python benchmarks/peers.py [SET...] [--peer NAME] [--largest N] [--out DIR]

Each peer gets a virtual environment of its own in the user's cache. A result that is already in
the output folder is scored again, not run again. S2AND runs without its SPECTER embeddings and
name counts, which understates it. The Splink model is one sensible, untuned design.

S2AND scores all pairs of a name, about 1,600 a second, so `--largest` leaves out the largest names.
graphres always resolves the whole file, with the models that accuracy.py writes.
"""

import argparse
import csv
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import accuracy
from processes import run
from sets import DATA, ROOT

from graphres.evaluation import read_result, read_truth, score
from graphres.store.server.jars import cache

SHARED = DATA.parents[1]
RELEASE = "d82aa45"  # speed.py measures against it
PACKAGES = {
    "release": [f"graphres[dask] @ git+{ROOT.as_uri()}@{RELEASE}"],
    "splink": ["splink==5.0.0", "pyarrow"],
    "s2and": ["s2and==0.51.2", "s2and-rust==0.51.2"],
}
OPTIONS = {"splink": [], "s2and": ["--count-scale", "100"]}


def own_environment() -> dict[str, str]:
    """The variables for a peer's Python, which must not import this checkout."""
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def install(peer: str) -> Path:
    """The Python of the peer's environment, made on first use."""
    folder = cache() / "peers" / (f"release-{RELEASE}" if peer == "release" else peer)
    python = folder / "bin" / "python"
    done = folder / "installed"
    if not done.exists():
        print(f"Installing {peer} in {folder}", file=sys.stderr)
        for step in (
            ["venv", "--clear", "--python", sys.executable, folder],
            ["pip", "install", "--compile-bytecode", "--python", python, *PACKAGES[peer]],
        ):
            line = [sys.executable, "-m", "uv", "--quiet", *step]
            subprocess.run(line, check=True, env=own_environment())
        done.touch()
    return python


def command(peer: str, shared: Path, papers: Path, out: Path, jobs: int) -> list[str | Path]:
    driver = shared / "tools" / "peers" / f"run_{peer}.py"
    return [install(peer), "-B", driver, papers, out, "--jobs", str(jobs), *OPTIONS[peer]]


def labels(folder: Path, largest: int | None, out: Path) -> Path:
    """The set's labels, or those of the names with at most so many mentions."""
    if not largest:
        return folder / "truth.csv"
    with (folder / "truth.csv").open(newline="", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    group = header.index("group")
    sizes = Counter(row[group] for row in rows)
    with (path := out / f"truth-{folder.name}-{largest}.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *(r for r in rows if sizes[r[group]] <= largest)])
    return path


def outcome(peer: str, folder: Path, args: argparse.Namespace) -> str:
    papers = folder / "papers.jsonl.gz"
    truth = labels(folder, args.largest, args.out)
    out = args.out / f"{peer}-{folder.name}{f'-{args.largest}' if args.largest else ''}.csv"
    if peer == "graphres":
        accuracy.run(folder, out)
    elif not out.exists():
        line = command(peer, args.shared, papers, out, args.jobs)
        done = run([*line, "--mentions", truth], args.limit, args.memory)
        if done.failure:
            out.unlink(missing_ok=True)
            return f"{done.failure} | |"
    figures = score(read_truth(truth), read_result(out).authors)
    chosen = figures["micro"]["b3_f1"], figures["macro"]["k"], figures["macro"]["pair_f1"]
    return " | ".join(f"{figure:.3f}" for figure in chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("sets", nargs="*", help="default: all")
    parser.add_argument("--peer", action="append", choices=["graphres", *OPTIONS])
    parser.add_argument("--largest", type=int, help="only the names with at most so many mentions")
    parser.add_argument("--shared", type=Path, default=SHARED, help="has data/ and tools/peers/")
    parser.add_argument("--out", type=Path, default=cache() / "peers" / "results")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--limit", type=float, default=1800, help="seconds for each run")
    parser.add_argument("--memory", type=float, default=8000, help="MB for each run")
    args = parser.parse_args()
    sets = args.shared / "data" / "benchmarks"
    if not sets.is_dir():
        parser.error(f"{sets} is missing: name the benchmark folder with --shared")
    args.out.mkdir(parents=True, exist_ok=True)
    print("| peer | set | B³ F1 | macro K | macro pairwise F1 |\n|---|---|---|---|---|")
    for peer in args.peer or ["graphres", *OPTIONS]:
        for name in args.sets or sorted(path.parent.name for path in sets.glob("*/truth.csv")):
            print(f"| {peer} | {name} | {outcome(peer, sets / name, args)} |", flush=True)


if __name__ == "__main__":
    main()
