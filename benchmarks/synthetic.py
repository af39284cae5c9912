"""The experiments of Ferreira's chapter 5 on graphres's generator and methods. Figures are macro K.

python benchmarks/synthetic.py validate    do methods score alike on real and generated papers?
python benchmarks/synthetic.py evolve      ten yearly loads: static, new authors, drift
"""

import argparse
import tempfile
from pathlib import Path
from statistics import fmean

from sets import DATA

import graphres
from graphres.evaluation import read_truth, score
from graphres.evaluation.synthetic import Plan, World, generate, learn
from graphres.records import mention_id
from graphres.training import collection

METHODS = ("ensemble", "sand", "fellegi-sunter")
YEARS = 10
SCENARIOS = {
    "static": {},
    "5% new authors": {"new_authors": 0.05},
    "10% new authors": {"new_authors": 0.1},
    "10% drift": {"drift": 0.1},
    "50% drift": {"drift": 0.5},
    "100% drift": {"drift": 1.0},
}


def macro_k(folders: list[Path], method: str, args: argparse.Namespace) -> float:
    """Resolve the folders as one library."""
    files = [next(folder.glob("papers.*")) for folder in folders]
    model = args.model if method == "ensemble" else None
    result = graphres.resolve(files, method=method, model=model, jobs=args.jobs)
    author_of = {mention_id(paper, at): author for paper, at, _, author, *_ in result.rows()}
    truth = {}
    for folder in folders:
        truth |= read_truth(folder / "truth.csv")
    return score(truth, author_of)["macro"]["k"]


def written(world: World, plan: Plan, scratch: Path) -> list[Path]:
    return [load.folder for load in generate(world, plan, Path(tempfile.mkdtemp(dir=scratch)))]


def validate(world: World, scratch: Path, args: argparse.Namespace) -> None:
    copies = [written(world, Plan(seed=seed), scratch) for seed in range(args.seeds)]
    print("| method | real | generated | range | difference |\n|---|---|---|---|---|")
    for method in args.method or METHODS:
        real = macro_k([args.collection], method, args)
        each = [macro_k(folders, method, args) for folders in copies]
        spread = f"{min(each):.3f} to {max(each):.3f}"
        gap = fmean(each) / real - 1
        print(f"| {method} | {real:.3f} | {fmean(each):.3f} | {spread} | {gap:+.1%} |", flush=True)


def evolve(world: World, scratch: Path, args: argparse.Namespace) -> None:
    years = [*range(0, YEARS, args.every), YEARS]
    print(f"| scenario | method | {' | '.join(f'year {year}' for year in years)} |")
    print("|---" * (len(years) + 2) + "|")
    first: dict[str, float] = {}  # year 0 is the same in every scenario
    for name, changes in SCENARIOS.items():
        plans = [Plan(loads=YEARS + 1, seed=seed, **changes) for seed in range(args.seeds)]
        libraries = [written(world, plan, scratch) for plan in plans]
        for method in args.method or METHODS:
            if method not in first:
                first[method] = fmean(macro_k(loads[:1], method, args) for loads in libraries)
            means = [first[method]] + [
                fmean(macro_k(loads[: year + 1], method, args) for loads in libraries)
                for year in years[1:]
            ]
            print(f"| {name} | {method} | {' | '.join(f'{k:.3f}' for k in means)} |", flush=True)


def main() -> None:
    experiments = {"validate": validate, "evolve": evolve}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("--collection", type=Path, default=DATA / "dblp-cota")
    parser.add_argument("--method", action="append", help=f"default: {', '.join(METHODS)}")
    parser.add_argument("--model", help="an ensemble that saw no labels of the collection's family")
    parser.add_argument("--seeds", type=int, default=5, help="generated collections to average")
    parser.add_argument("--every", type=int, default=5, help="years between scores")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    real = collection.read(args.collection)
    with tempfile.TemporaryDirectory() as scratch:
        experiments[args.experiment](learn(real.papers, real.truth), Path(scratch), args)


if __name__ == "__main__":
    main()
