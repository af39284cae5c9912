"""The labelled sets that the benchmarks use. Sets of one family overlap."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import fmean

from threadpoolctl import threadpool_limits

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
# Ordinary exports, each with the family whose model scores it, and is trained without it.
EXPORTS = {
    "pubmed-alzheimer": "ads",
    "wos-eeg": "citations",
    "wos-biozentrum": "aminer",
    "crossref-mentions": "inspire",
    "openreview-ml": "openreview",
}
# No model is trained on these, so the one that ships scores them.
MEASURING_ONLY = ("scopus-denmark", "scopus-scielo", "ieee-robotics", "pubmed-pairs-half")
CURATED = "openreview-ml"  # the one export whose labels are learnt from. It overlaps acl
# Exports of unrelated fields, put together as in a university's library.
MIXES = (("acl", "fibres", "pubmed-alzheimer"), ("fibres", "wos-biozentrum", "wos-eeg"))
# The metrics in which results on each set are published.
METRICS = {
    "dblp-cota": [("macro", "k"), ("macro", "pair_f1")],
    "bdbcomp": [("macro", "k"), ("macro", "pair_f1")],
    "dblp-han": [("macro", "pair_f1")],
    "arnetminer": [("macro", "pair_f1")],
} | {name: [("micro", "b3_f1")] for name in ("qian", "ads", "acl", "inspire-wang")}


def tabulate(about: str, rows: Iterable[str], column: Callable[[Path], Sequence[float]]) -> None:
    """A benchmark's command: print `column`'s figures for every set, and each row's mean."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("data", type=Path, nargs="?", default=DATA)
    data = parser.parse_args().data
    with threadpool_limits(1):
        columns = [column(data / name) for name in FAMILY]
    print("| | " + " | ".join(FAMILY) + " | mean |\n" + "|---" * (len(FAMILY) + 2) + "|")
    for name, *row in zip(rows, *columns, strict=True):
        print(f"| {name} | " + " | ".join(f"{value:.3f}" for value in [*row, fmean(row)]) + " |")
