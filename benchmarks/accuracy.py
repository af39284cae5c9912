"""Train without each family in turn, run the default command on its sets, and print the tables.

    python benchmarks/accuracy.py [DATA] [--keep-examples | --keep-models] [--set NAME] [--seeds N]

DATA has a folder for each labelled set, and `ordinary` beside it one for each export.
The examples stay in build/examples, and the models in build/models/FAMILY.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import models
import numpy as np
import ordinary
from sets import DATA, EXPORTS, FAMILY, MEASURING_ONLY, METRICS, MODELS

from graphres import evaluation
from graphres.resolver import keys, resolve
from graphres.resolver.protocol import Settings
from graphres.training import collection

NAMES = {"k": "macro K", "pair_f1": "macro pairwise F1", "b3_f1": "B³ F1"}


def run(folder: Path, out: Path, *flags: str | Path, seed: int = 0) -> None:
    command = [sys.executable, "-m", "graphres", "run", folder / "papers.jsonl.gz", "--no-graph"]
    command += ["--model", models.held_out(FAMILY[folder.name], seed), "--out", out, *flags]
    subprocess.run(command, check=True, capture_output=True)


def merge_error(folder: Path) -> float:
    """The calibration error of `SAME_AS.probability`, on edges with both ends labelled."""
    labelled = collection.read(folder)
    result = resolve(labelled.papers, settings=Settings(MODELS / FAMILY[folder.name], jobs=2))
    return evaluation.calibration_error(
        (merge.probability, labelled.truth[merge.a] == labelled.truth[merge.b])
        for merge in result.merges()
        if merge.a in labelled.truth and merge.b in labelled.truth
    )


def measure(folder: Path, scratch: Path, seeds: int) -> dict:
    truth = folder / "truth.csv"
    claims = folder / "claims.csv"
    run(folder, scratch / "plain.csv")
    run(folder, scratch / "claimed.csv", "--claims", claims)
    report = evaluation.evaluate(truth, scratch / "plain.csv", keys=keys)
    rest = [
        evaluation.evaluate(truth, scratch / name, skip=claims)["micro"]["b3_f1"]
        for name in ("plain.csv", "claimed.csv")
    ]
    by_seed = [{kind: report[kind] for kind in ("micro", "macro")}]
    for seed in range(1, seeds):
        run(folder, scratch / "plain.csv", seed=seed)
        by_seed.append(evaluation.evaluate(truth, scratch / "plain.csv"))
    return report | {"seeds": by_seed, "rest": rest, "merge_ece": merge_error(folder)}


def show(reports: dict[str, dict]) -> None:
    print("| set | metric | graphres | range | B³ precision | B³ recall | B³ F1 |")
    print("|---" * 7 + "|")
    for name, report in reports.items():
        seeds = report["seeds"]
        metrics = " / ".join(NAMES[key] for _, key in METRICS[name])
        own = [[seed[kind][key] for seed in seeds] for kind, key in METRICS[name]]
        figures = " / ".join(f"{fmean(values):.3f}" for values in own)
        spread = f"{min(own[0]):.3f} to {max(own[0]):.3f}"
        b3 = (fmean(seed["micro"][key] for seed in seeds) for key in ("b3_p", "b3_r", "b3_f1"))
        print(
            f"| {name} | {metrics} | {figures} | {spread} | {' | '.join(f'{x:.3f}' for x in b3)} |"
        )
    print("\n| set | without claims | with claims | error removed |\n" + "|---" * 4 + "|")
    falls = [1 - (1 - r["rest"][1]) / (1 - r["rest"][0]) for r in reports.values()]
    for (name, report), fall in zip(reports.items(), falls, strict=True):
        print(f"| {name} | {report['rest'][0]:.3f} | {report['rest'][1]:.3f} | {fall:.0%} |")
    print(f"| mean | | | {fmean(falls):.0%} |")
    print("\n| set | `probability` | `confidence` | blocking recall |\n" + "|---" * 4 + "|")
    rows = {
        name: [r["merge_ece"], r["calibration"]["ece"], r["blocking_recall"]["any_key"]]
        for name, r in reports.items()
    }
    for name, row in (rows | {"mean": np.mean(list(rows.values()), axis=0)}).items():
        print(f"| {name} | " + " | ".join(f"{value:.3f}" for value in row) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=DATA)
    parser.add_argument("--keep-examples", action="store_true", help="do not gather them again")
    parser.add_argument("--keep-models", action="store_true", help="do not train again")
    parser.add_argument("--set", action="append", choices=[*FAMILY, *ordinary.SETS])
    parser.add_argument("--seeds", type=int, default=1, help="average the namesake sets over these")
    parser.add_argument("--jobs", type=int, default=1, help="of training; each takes up to 4 GB")
    arguments = parser.parse_args()
    wanted = arguments.set or [*FAMILY, *ordinary.SETS]
    exports = arguments.data.with_name("ordinary")
    if not arguments.keep_models:
        if not arguments.keep_examples:
            models.gather(arguments.data, arguments.jobs)
        families = sorted(
            {(FAMILY | EXPORTS)[name] for name in wanted if name not in MEASURING_ONLY}
        )
        models.fit_held_out(families, arguments.seeds, arguments.jobs)
    ordinary.show({name: ordinary.measure(exports / name) for name in wanted if name not in FAMILY})
    print()
    if not (names := [name for name in wanted if name in FAMILY]):
        return
    with tempfile.TemporaryDirectory() as scratch:
        reports = {
            name: measure(arguments.data / name, Path(scratch), arguments.seeds) for name in names
        }
    (MODELS.parent / "accuracy.json").write_text(json.dumps(reports, indent=1))
    show(reports)


if __name__ == "__main__":
    main()
