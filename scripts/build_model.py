"""Rebuild the model that ships, from every labelled collection in a folder.

python scripts/build_model.py [DATA]
"""

import sys
from pathlib import Path

from graphres.ensemble.model import DEFAULT
from graphres.training import train

if __name__ == "__main__":
    beside = Path(__file__).parents[2] / "shared" / "data" / "benchmarks"
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else beside
    train(sorted(truth.parent for truth in data.glob("*/truth.csv")), DEFAULT)
