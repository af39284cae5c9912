"""Score S2AND and Splink on the labelled mentions of each benchmark set.

    python benchmarks/peers.py [SET...] [--peer NAME] [--out DIR]

Each peer gets a virtual environment of its own in the user's cache. A result that is already in
the output folder is scored again, not run again. S2AND runs without its SPECTER embeddings and
name counts, which understates it. The Splink model is one sensible, untuned design.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from processes import run
from sets import DATA

from graphres.evaluation import read_result, read_truth, score
from graphres.store.server.jars import cache

SHARED = DATA.parents[1]
PACKAGES = {
    "splink": ["splink==5.0.0", "pyarrow"],
    "s2and": ["s2and==0.51.2", "s2and-rust==0.51.2"],
}
OPTIONS = {"splink": [], "s2and": ["--count-scale", "100"]}


def install(peer: str) -> Path:
    """The Python of the peer's environment, made on first use."""
    folder = cache() / "peers" / peer
    python, done = folder / "bin" / "python", folder / "installed"
    if not done.exists():
        print(f"Installing {peer} in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *PACKAGES[peer]], check=True)
        done.touch()
    return python


def command(peer: str, shared: Path, papers: Path, out: Path, jobs: int) -> list[str | Path]:
    driver = shared / "tools" / "peers" / f"run_{peer}.py"
    return [install(peer), "-B", driver, papers, out, "--jobs", str(jobs), *OPTIONS[peer]]


def outcome(peer: str, folder: Path, args: argparse.Namespace) -> str:
    out = args.out / f"{peer}-{folder.name}.csv"
    if not out.exists():
        line = command(peer, args.shared, folder / "papers.jsonl.gz", out, args.jobs)
        done = run([*line, "--mentions", folder / "truth.csv"], args.limit, args.memory)
        if done.failure:
            out.unlink(missing_ok=True)
            return f"{done.failure} | |"
    figures = score(read_truth(folder / "truth.csv"), read_result(out).authors)
    chosen = figures["micro"]["b3_f1"], figures["macro"]["k"], figures["macro"]["pair_f1"]
    return " | ".join(f"{figure:.3f}" for figure in chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("sets", nargs="*", help="default: all")
    parser.add_argument("--peer", action="append", choices=PACKAGES)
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
    for peer in args.peer or PACKAGES:
        for name in args.sets or sorted(path.parent.name for path in sets.glob("*/truth.csv")):
            print(f"| {peer} | {name} | {outcome(peer, sets / name, args)} |", flush=True)


if __name__ == "__main__":
    main()
