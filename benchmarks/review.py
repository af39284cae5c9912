"""How much error 100 answers from the review queue remove, against 100 random same-name pairs.

A simulated curator answers from `truth.csv`, and skips a question on a mention that has no label.
The error is 1 - B³ F1. A figure counts only with a model that never saw that set's family.
"""

import argparse
import random
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from living import scratch_library
from sets import FAMILY, MODELS

from graphres import ContradictionError, Library, readers
from graphres.evaluation import read_truth, score
from graphres.records import mention_id
from graphres.store import server

Truth = dict[str, tuple[str, str]]
Pairs = Iterator[tuple[str, str]]
PAGE = 200


def labels(library: Library, folder: Path) -> Truth:
    """The truth by the library's mention ids, which differ where two records are one paper."""
    truth = read_truth(folder / "truth.csv")
    return {
        mention_id(paper.id, target): truth[mention_id(record, position)]
        for paper in library.result().papers
        for record, position, _, target in readers.rows(paper)
        if mention_id(record, position) in truth
    }


def queue(library: Library, truth: Truth, skipped: set) -> Pairs:
    """The first open question that the labels can answer, again and again."""
    asked = set()

    def first() -> tuple[str, str] | None:
        for offset in count(0, PAGE):
            questions = library.review(offset=offset, limit=PAGE)
            for pair in ((question.a, question.b) for question in questions):
                if not truth.keys() >= set(pair):
                    skipped.add(pair)
                elif pair not in asked:
                    asked.add(pair)
                    return pair
            if len(questions) < PAGE:
                return None

    return iter(first, None)


def same_name_pairs(truth: Truth, seed: int) -> Pairs:
    """A random labelled mention, and another under the same ambiguous name."""
    rng, groups = random.Random(seed), defaultdict(list)
    for mention, (_, group) in sorted(truth.items()):
        groups[group].append(mention)
    weighted = [group for group in groups.values() if len(group) > 1 for _ in group]
    while True:
        a, b = rng.sample(rng.choice(weighted), 2)
        yield a, b


def error(library: Library, truth: Truth) -> float:
    return 1 - score(truth, library.result().author_of)["micro"]["b3_f1"]


def removed(library: Library, truth: Truth, pairs: Pairs, answers: int) -> float:
    """The error that answering removes. The answers are then undone."""
    before = error(library, truth)
    for a, b in islice(pairs, answers):
        try:
            (library.merge if truth[a][0] == truth[b][0] else library.differ)(a, b)
        except ContradictionError:
            continue  # an earlier answer spoke for whole authors; this one is spent all the same
    after = error(library, truth)
    for decision in reversed(library.decisions()):
        library.undo(decision.id)
    if abs(error(library, truth) - before) > 1e-9:
        sys.exit("Undoing the answers did not bring the first result back.")
    return before - after


def measure(library: Library, given: argparse.Namespace) -> None:
    library.load(next(given.set.glob("papers.*")))
    library.resolve(model=given.model)
    truth, skipped = labels(library, given.set), set()
    print(f"{given.set.name}: error {error(library, truth):.4f} before any answer", flush=True)
    ours = removed(library, truth, queue(library, truth, skipped), given.answers)
    print(f"  the queue removes {ours:.4f} ({len(skipped)} unlabelled skipped)", flush=True)
    draws = [
        removed(library, truth, same_name_pairs(truth, seed), given.answers)
        for seed in range(given.draws)
    ]
    mean, each = statistics.fmean(draws), ", ".join(f"{draw:.4f}" for draw in draws)
    print(f"  random pairs remove {mean:.4f} on average ({each})")
    print(f"  ratio {ours / mean:.1f}" if mean > 0 else "  no ratio: random pairs remove nothing")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with papers.* and truth.csv")
    parser.add_argument("--model", metavar="DIR", type=Path, help="default: build/models/FAMILY")
    parser.add_argument("--answers", type=int, default=100)
    parser.add_argument("--draws", type=int, default=5, help="of random pairs")
    given = parser.parse_args()
    if not given.model and given.set.name not in FAMILY:
        parser.error("give --model: one that never saw this set's labels")
    given.model = given.model or MODELS / FAMILY[given.set.name]
    if not server.is_managed():
        sys.exit("This makes a library of its own: unset NEO4J_URI.")
    with scratch_library() as library:
        measure(library, given)


if __name__ == "__main__":
    main()
