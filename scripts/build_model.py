"""Rebuild the model that ships, from the sets that benchmarks/sets.py lists."""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "benchmarks"))

import models
from sets import DATA

from graphres.ensemble.model import DEFAULT

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=DATA)
    parser.add_argument("--keep-examples", action="store_true", help="do not gather them again")
    parser.add_argument("--jobs", type=int, default=1, help="each takes up to 4 GB")
    arguments = parser.parse_args()
    if not arguments.keep_examples:
        models.gather(arguments.data, arguments.jobs)
    models.fit(models.SOURCES, "default", DEFAULT)
