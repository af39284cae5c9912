"""Print the tables of docs/methods.md, or rebuild the models that ship.

    python benchmarks/methods.py [DATA] [--table all|claims|louppe] [--set NAME] [--method NAME]
    python benchmarks/methods.py [DATA] --ship

DATA has a folder for each labelled set. A set is resolved only with models that were fitted
without its family. The ensemble's come from build/models/FAMILY, which `make accuracy` writes.
"""

import argparse
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from sets import DATA, FAMILY, METRICS, MODELS, ROOT
from threadpoolctl import threadpool_limits

from graphres.ensemble.fusion import FUSIONS
from graphres.methods import comparison, protocol
from graphres.methods.catalogue import METHODS, MODEL_FILES, choose
from graphres.methods.common import training
from graphres.methods.comparison import LabelledRun
from graphres.resolver.protocol import Settings

FOLDS = ROOT / "build" / "methods"
LARGE = ("ads", "acl")  # of which the published methods resolve only the labelled names' blocks
ROWS = {
    "all": [
        "ensemble",
        *(f"ensemble/{fusion}" for fusion in FUSIONS),
        *METHODS[1:],
        "fellegi-sunter:candidates=either",
    ],
    "claims": ["ensemble", "sand", "louppe"],
    # The paper's Table 2 changes one thing at a time in what it calls the state of the art.
    "louppe": [
        "louppe:blocking=surname,classifier=boosting" + change
        for change in (
            "",
            *(f",blocking={key}" for key in ("metaphone", "nysiis", "soundex")),
            *(f",classifier={kind}" for kind in ("forest", "logistic")),
            *(f",sampling={how}" for how in ("uniform", "blocked")),
            *(f",linkage={how}" for how in ("single", "complete")),
            *(f",cut={how}" for how in ("none", "global")),
            ",blocking=nysiis,classifier=forest",
        )
    ],
}


@cache
def trial(folder: Path, claims: bool = False) -> LabelledRun:
    run = comparison.load(folder, folder / "claims.csv" if claims else None)
    if folder.name not in LARGE:
        return run
    corpus = run.problem.corpus
    block = corpus.forms.block[corpus.form]
    labelled = [corpus.index[mention] for mention in (*run.truth, *run.problem.constraints.claims)]
    focus = np.flatnonzero(np.isin(block, block[labelled])).astype(np.int32)
    return replace(run, problem=replace(run.problem, mentions=focus))


@cache
def training_set(folder: Path, method: str) -> object:
    run = trial(folder)
    return training.collect_examples(choose(method), folder.name, run.problem, run.persons)


def fit(data: Path, method: str, without: str | None, out: Path) -> None:
    sets = {name: training_set(data / name, method) for name in METRICS if FAMILY[name] != without}
    training.write(choose(method), sets, out)


@cache
def fold(data: Path, method: str, family: str, reuse: bool) -> Path | None:
    """The folder of the method's model that never saw the family."""
    if method == "ensemble":
        return MODELS / family
    if method not in MODEL_FILES:
        return None
    out = FOLDS / family
    if not (reuse and (out / MODEL_FILES[method]).is_file()):
        fit(data, method, family, out)
    return out


def cell(args: argparse.Namespace, table: str, row: str, name: str) -> str:
    family = FAMILY[name]
    average, metric = METRICS[name][0]
    method, _, fusion = row.partition("/")
    # Given no model, louppe fits itself to the claims; if they are too few it needs its fold's.
    own = table != "all" and method.startswith("louppe")
    run = trial(args.data / name, table != "all")
    result = comparison.attempt(run, method, Settings()) if own else None
    if not result or "claims" not in result["model"]:
        model = fold(args.data, choose(method).name, family, args.reuse)
        if model and not model.is_dir():
            return "no model"
        result = comparison.attempt(run, method, Settings(model, fusion or "stacking"))
    print(f"{name} {row}: {result['model']}, {result['seconds']:.1f} s", file=sys.stderr)
    if table == "louppe":
        return " | ".join(
            f"{result['micro'][key]:.3f}" for key in ("b3_p", "b3_r", "b3_f1", "pair_f1")
        )
    return f"{result[average][metric]:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path, nargs="?", default=DATA)
    parser.add_argument("--table", action="append", choices=ROWS)
    parser.add_argument("--set", action="append", choices=METRICS)
    parser.add_argument("--method", action="append", help="a row; ensemble/majority for a fusion")
    parser.add_argument("--reuse", action="store_true", help="keep the models in build/methods")
    parser.add_argument("--ship", action="store_true", help="fit the shipped models to all sets")
    args = parser.parse_args()
    if args.ship:
        for method in MODEL_FILES:
            fit(args.data, method, None, protocol.SHIPPED)
        return
    for table in args.table or ROWS:
        sets = args.set or (["inspire-wang", "ads"] if table == "louppe" else METRICS)
        print(f"\n| {table} | {' | '.join(sets)} |")
        for row in args.method or ROWS[table]:
            cells = [cell(args, table, row, name) for name in sets]
            print(f"| `{row}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
