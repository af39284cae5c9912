"""`graphres evaluate`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import count, say, say_json, table

METRICS = {
    "b3_p": "B³ precision (ACP)",
    "b3_r": "B³ recall (AAP)",
    "b3_f1": "B³ F1",
    "k": "K",
    "pair_p": "pairwise precision",
    "pair_r": "pairwise recall",
    "pair_f1": "pairwise F1",
    "cluster_f1": "cluster F1",
    "rcs": "ratio of cluster size",
}


def evaluate(
    truth: Annotated[
        Path, Argument(metavar="TRUTH", help="CSV of paper_id,position,person and perhaps group.")
    ],
    result: Annotated[Path, Argument(metavar="RESULT", help="CSV that `run` or `export` wrote.")],
    skip: Annotated[
        Path | None,
        Option("--skip", metavar="CSV", help="Mentions to leave out, such as the claims given."),
    ] = None,
    worst: Annotated[int, Option("--worst", min=0, help="How many of the worst names.")] = 10,
    json: o.Json = False,
) -> None:
    """Score a result against labels."""
    from graphres import evaluation
    from graphres.resolver import keys

    report = evaluation.evaluate(truth, result, skip=skip, keys=keys, worst=worst)
    if json:
        say_json(report)
    else:
        say(*_lines(report))


def _lines(report: dict[str, Any]) -> list[str]:
    people = count(report["people"], "person", "people")
    lines = [
        f"{count(report['mentions'], 'labelled mention')} of {people} "
        f"in {count(report['groups'], 'group')}, resolved to {count(report['authors'], 'author')}.",
        "",
    ]
    rows = [(name, report["micro"][key], report["macro"][key]) for key, name in METRICS.items()]
    lines += [*table(("", "micro", "macro"), rows), ""]
    if report["partial"]:
        lines += [*_partial_lines(report["partial"], report["mentions"]), ""]
    recall = report["blocking_recall"]
    if recall:
        lines.append(
            f"Blocking recall: {recall['block']:.3f} of true pairs share a block, "
            f"{recall['any_key']:.3f} any key of their names."
        )
    fit = report["calibration"]
    if fit:
        lines.append(
            f"Expected calibration error: {fit['ece']:.3f} "
            f"(mean confidence {fit['confidence']:.3f}, placed right {fit['right']:.3f})."
        )
    if report["worst"]:
        header = "worst names", "mentions", "people", "authors", "precision", "recall", "B³ F1"
        lines += ["", *table(header, (list(row.values()) for row in report["worst"]))]
    return lines


def _partial_lines(partial: dict[str, Any], labelled: int) -> list[str]:
    ranges = [
        f"{name} {low:.3f} to {high:.3f}"
        for name, (low, high) in zip(
            ("precision", "recall", "F1"), partial["intervals"].values(), strict=True
        )
    ]
    return [
        f"Labels cover {labelled:,} of {count(partial['mentions'], 'mention')}. "
        f"{partial['level']:.0%} intervals for B³ on all of them: {', '.join(ranges)}.",
        f"{partial['untested']:,} share neither author nor person with another labelled mention, "
        "and so cannot show an error.",
        "Mentions labelled at random are mostly such, and flatter the score. Label whole names, "
        "or use `graphres audit`.",
    ]
