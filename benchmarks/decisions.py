"""What an answer costs until the next question shows, before and after 10,000 earlier decisions.

It writes the earlier ones straight into the library, so give it one that you can discard.
"""

import argparse
import random
import statistics
import time
from dataclasses import asdict

import graphres
from graphres.records import Decision
from graphres.store import decision_store
from graphres.store.graph import chunks

EARLIER = 10_000
TRIALS = 40


def costs(library: graphres.Library, trials: int = TRIALS) -> str:
    """Answer as the page does, siding with the model."""
    seconds = []
    seen = library.activity().tick
    asked = library.review(limit=2)
    for _ in range(trials):
        question = asked[0]
        began = time.perf_counter()
        library.activity(seen)
        try:
            (library.merge if question.probability > 0.5 else library.differ)(
                question.a, question.b
            )
        except graphres.ContradictionError:
            library.skip(question.a, question.b)
        seen = library.activity().tick
        (question,) = library.review(limit=1)
        library.review_status()
        library.explain(question.a, question.b)
        seconds.append(1000 * (time.perf_counter() - began))
        asked = library.review(limit=2)  # while the curator reads
    slow = statistics.quantiles(seconds, n=20)[-1]
    return f"median {statistics.median(seconds):.0f} ms, 95th percentile {slow:.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library")
    with graphres.Library(parser.parse_args().library, create=False) as library:
        chance = random.Random(0)
        author_of = library.result().author_of
        others = sorted({author: mention for mention, author in author_of.items()}.values())
        costs(library, 10)  # the server compiles its statements
        print("at first:", costs(library), flush=True)

        earlier = []
        began = time.time_ns()
        for tick in range(EARLIER):
            a, b = pair = tuple(chance.sample(others, 2))
            signed = f"earlier{began}-{tick}", "differ", "benchmark", "2026-01-01T00:00:00Z", ""
            decision = Decision(*signed, (a,), (b,), pair, (author_of[a], author_of[b]), pair)
            earlier.append(asdict(decision) | {"tick": tick - EARLIER})
        with library._writing("benchmark") as writer:
            for page in chunks(earlier, 1000):
                writer.write(decision_store.put(page))
        costs(library, 3)
        print(f"after {EARLIER:,}:", costs(library))


if __name__ == "__main__":
    main()
