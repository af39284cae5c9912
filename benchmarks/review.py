"""What 100 answers from the review queue are worth, and how long each takes.

A simulated curator answers from `truth.csv`, and skips a question on a mention that has no label.
The error is 1 - B³ F1. A figure counts only with a model that never saw that set's family.
"""

import argparse
import random
import statistics
import sys
import time
from pathlib import Path

from living import scratch_library
from sets import FAMILY, MODELS

from graphres import ContradictionError, Library, readers
from graphres.evaluation import read_truth, score
from graphres.library.inputs import read_papers
from graphres.library.timing import Stages
from graphres.records import Mention, Paper, mention_id
from graphres.store import server

Truth = dict[str, tuple[str, str]]


def papers(folder: Path, bare: int | None) -> list[Paper]:
    """All of them, or a random slice with only names, title, venue and year."""
    everything, _ = read_papers(next(folder.glob("papers.*")), Stages())
    if bare is None:
        return everything
    return [
        Paper(
            p.id, tuple(Mention(m.name, m.position) for m in p.mentions), p.title, p.year, p.venue
        )
        for p in random.Random(1).sample(everything, bare)
    ]


def labels(library: Library, folder: Path) -> Truth:
    """The truth by the library's mention ids, which differ where two records are one paper."""
    truth = read_truth(folder / "truth.csv")
    return {
        mention_id(paper.id, target): truth[mention_id(record, position)]
        for paper in library.result().papers
        for record, position, _, target in readers.rows(paper)
        if mention_id(record, position) in truth
    }


def error(library: Library, truth: Truth) -> float:
    return 1 - score(truth, library.result().author_of)["micro"]["b3_f1"]


def answer(library: Library, truth: Truth, answers: int, slips: float) -> list[float]:
    """Answer as the page does. Gives the seconds from each answer to the next explanation."""
    rng = random.Random(0)
    seconds = list[float]()
    asked = library.review(limit=2)
    while asked and len(seconds) < answers:
        a = asked[0].a
        b = asked[0].b
        if a not in truth or b not in truth:
            library.skip(a, b)
            asked = library.review(limit=1)
            continue
        same = (truth[a][0] == truth[b][0]) != (rng.random() < slips)
        start = time.perf_counter()
        try:
            (library.merge if same else library.differ)(a, b)
        except ContradictionError:  # an earlier answer spoke for whole authors; this one is spent
            library.skip(a, b)
        for question in (asked := library.review(limit=1)):
            library.review_status()
            library.explain(question.a, question.b)
        seconds.append(time.perf_counter() - start)
        library.review(limit=2)  # while the curator reads
    return seconds


def measure(library: Library, given: argparse.Namespace) -> None:
    library.run(papers(given.set, given.bare), model=given.model)
    truth = labels(library, given.set)
    before = error(library, truth)
    expected = library.review_status().error
    print(f"{given.set.name}: error {before:.4f}; the queue expects {expected:.4f}", flush=True)
    seconds = answer(library, truth, given.answers, given.slips)
    median = statistics.median(seconds)
    slow = statistics.quantiles(seconds, n=20)[-1]
    print(f"  {len(seconds)} answers remove {1 - error(library, truth) / before:.0%}", flush=True)
    print(f"  answer to next question: median {median:.3f} s, 95th percentile {slow:.3f} s")
    library.resolve()
    print(f"  with the next resolve {1 - error(library, truth) / before:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with papers.* and truth.csv")
    parser.add_argument("--model", metavar="DIR", type=Path, help="default: build/models/FAMILY")
    parser.add_argument("--answers", type=int, default=100)
    parser.add_argument("--slips", type=float, default=0, help="the share of wrong answers")
    parser.add_argument("--bare", type=int, metavar="PAPERS", help="use a bare slice of this size")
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
