"""The time and peak memory of `graphres fetch` from the tests' stand-in, by the number of works.

python benchmarks/fetch.py [WORKS...]
"""

import os
import runpy
import sys
import tempfile
from pathlib import Path

import processes

STAND_IN = Path(__file__).parents[1] / "tests" / "fetching" / "stand_in.py"


def measure(works: int) -> processes.Measured:
    serving = runpy.run_path(str(STAND_IN))["serving"]
    with serving(works) as server, tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "graphres", "fetch", "--institution", "0aaaaaa02", "--yes"]
        command += ["--out", str(Path(folder, "works.jsonl.gz"))]
        environment = os.environ | server.environment() | {"OPENALEX_API_KEY": ""}
        return processes.run(command, environment=environment)


def main() -> None:
    print("| works | time and peak memory |\n|---|---|")
    for works in list(map(int, sys.argv[1:])) or [1_000, 10_000, 100_000]:
        measured = measure(works)
        print(f"| {works:,} | {measured.failure or measured} |")


if __name__ == "__main__":
    main()
