"""Time `show` and `match` in a warm process, and print the times and verdicts as JSON.

    python benchmarks/warm.py LIBRARY UNSEEN_PAPERS.jsonl

Any release runs it, so it uses only the public surface.
"""

import json
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

from graphres import Library

SOME_MENTIONS = "MATCH (m:Mention) WHERE rand() < 0.02 OR $all RETURN m.id AS id LIMIT 100000"


def times(call: Callable, inputs: list) -> list[float]:
    """The milliseconds of each call on the second half of the inputs. The first half warms up."""
    taken = []
    for given in inputs:
        start = time.perf_counter()
        call(given)
        taken.append(1000 * (time.perf_counter() - start))
    return taken[len(taken) // 2 :]


def main() -> None:
    papers = list(map(json.loads, Path(sys.argv[2]).read_bytes().splitlines()))
    matches = []
    with Library(sys.argv[1]) as library:
        # Authors are drawn by their mentions, so the prolific ones are asked for most.
        ids = sorted(row["id"] for row in library.query(SOME_MENTIONS, all=len(papers) < 100))
        show = times(library.author, random.Random(0).sample(ids, len(papers)))
        match = times(lambda paper: matches.extend(library.match(paper)), papers)
    verdicts = [[each.paper, each.position, each.author_id] for each in matches]
    print(json.dumps({"show": show, "match": match, "verdicts": verdicts}))


if __name__ == "__main__":
    main()
