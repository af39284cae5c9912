"""The labelled sets that the benchmarks use. Sets of one family overlap."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data" / "benchmarks"
MODELS = ROOT / "build" / "models"  # one for each family, trained without it

FAMILY = {
    "dblp-cota": "citations",
    "dblp-han": "citations",
    "bdbcomp": "citations",
    "arnetminer": "aminer",
    "qian": "aminer",
    "ads": "ads",
    "inspire-wang": "inspire",
    "acl": "acl",
}
# The metrics in which results on each set are published.
METRICS = {
    "dblp-cota": [("macro", "k"), ("macro", "pair_f1")],
    "bdbcomp": [("macro", "k"), ("macro", "pair_f1")],
    "dblp-han": [("macro", "pair_f1")],
    "arnetminer": [("macro", "pair_f1")],
} | {name: [("micro", "b3_f1")] for name in ("qian", "ads", "acl", "inspire-wang")}


def print_table(rows: Iterable[str], columns: Sequence[Sequence[float]]) -> None:
    """A figure for each row and set, given set by set, and each row's mean."""
    print("| | " + " | ".join(FAMILY) + " | mean |\n" + "|---" * (len(FAMILY) + 2) + "|")
    for name, *row in zip(rows, *columns, strict=True):
        print(f"| {name} | " + " | ".join(f"{value:.3f}" for value in [*row, fmean(row)]) + " |")
