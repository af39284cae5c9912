"""The labelled sets that the benchmarks use. Sets of one family overlap."""

from pathlib import Path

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
