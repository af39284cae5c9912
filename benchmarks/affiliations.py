"""Measure the register in use: its processor time, its memory, and its accuracy on unseen sets.

    GRAPHRES_REGISTER=DUMP python benchmarks/affiliations.py [FOLDER]

FOLDER has a file `SET.tsv` for each set, of lines `address<TAB>ROR ids separated by |`.
"""

import argparse
import time
from itertools import pairwise
from pathlib import Path

import psutil
from sets import DATA
from threadpoolctl import threadpool_limits

from graphres import register

SETS = ("crossref-2024", "springer-2023", "affrodb", "s2aff-val")
BANDS = (0.75, 0.85, 0.9, 0.95, 0.98, 1.001)


def read(file: Path) -> dict[str, set[str]]:
    lines = (line.split("\t") for line in file.read_text("utf-8").split("\n") if line)
    return {address: set(filter(None, ids.split("|"))) for address, ids in lines}


def megabytes() -> float:
    return psutil.Process().memory_info().rss / 1e6


def open_register() -> register.Register:
    if not register.identity():  # which also indexes a dump that is new
        raise SystemExit("It needs a register.")
    before = megabytes()
    start = time.process_time()
    opened = register.in_use()
    print(f"Opened in {time.process_time() - start:.2f} s, adding {megabytes() - before:.0f} MB.")
    start = time.process_time()
    opened.match(["Vellmer University"])
    print(f"The first match, which loads numba, took {time.process_time() - start:.2f} s.")
    return opened


def print_speed(opened: register.Register, addresses: list[str]) -> None:
    start = time.process_time()
    opened.match(addresses)
    rate = len(addresses) / (time.process_time() - start)
    print(f"{rate:,.0f} addresses a second of processor time, on {len(addresses):,} distinct ones.")


def print_accuracy(opened: register.Register, folder: Path) -> None:
    """Scores are micro, over pairs of an address and an id, with the labels as given."""
    outcomes = []
    print("\n| set | precision | recall | F1 | precision on records of before 2022 |")
    print("|---" * 5 + "|")
    for name in SETS:
        labels = read(folder / f"{name}.tsv")
        own = [
            (match, match.ror in ids)
            for ids, matches in zip(labels.values(), opened.match(list(labels)), strict=True)
            for match in matches
        ]
        right = sum(is_right for _, is_right in own)
        true = sum(map(len, labels.values()))
        # Only ROR's earlier records came from GRID.
        older = [is_right for match, is_right in own if opened.organisation(match.ror).grid]
        scores = [right / len(own), right / true, 2 * right / (true + len(own))]
        scores.append(sum(older) / len(older))
        print(f"| {name} | " + " | ".join(f"{score:.3f}" for score in scores) + " |")
        outcomes += own
    print("\n| probability | matches | mean | right |\n|---|---|---|---|")
    for low, high in pairwise(BANDS):
        band = [
            (m.probability, is_right) for m, is_right in outcomes if low <= m.probability < high
        ]
        if band:
            mean, right = (sum(column) / len(band) for column in zip(*band, strict=True))
            print(f"| {low:.2f} to {high:.2f} | {len(band):,} | {mean:.3f} | {right:.3f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", default=DATA.with_name("affiliations"))
    folder = parser.parse_args().folder
    addresses = list({text: None for file in sorted(folder.glob("*.tsv")) for text in read(file)})
    with threadpool_limits(1):
        before = megabytes()
        opened = open_register()
        print_speed(opened, addresses)
        print(f"All this added {megabytes() - before:.0f} MB.")
        print_accuracy(opened, folder)


if __name__ == "__main__":
    main()
