"""Print the milliseconds of `show` and `match` in a warm process, as JSON. Any release runs it.

python benchmarks/warm.py LIBRARY UNSEEN_PAPERS.jsonl
"""

import json
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

from graphres import Library


def times(call: Callable, inputs: list) -> list[float]:
    """For the second half of the inputs. The first half warms up."""
    taken = []
    for given in inputs:
        start = time.perf_counter()
        call(given)
        taken.append(1000 * (time.perf_counter() - start))
    return taken[len(taken) // 2 :]


if __name__ == "__main__":
    papers = list(map(json.loads, Path(sys.argv[2]).read_bytes().splitlines()))
    with Library(sys.argv[1]) as library:
        # Authors are drawn by their mentions, so the prolific ones are asked for most.
        query = "MATCH (m:Mention) WHERE rand() < 0.02 OR $all RETURN m.id AS id LIMIT 100000"
        ids = sorted(row["id"] for row in library.query(query, all=len(papers) < 100))
        mentions = random.Random(0).sample(ids, len(papers))
        found = {"show": times(library.author, mentions), "match": times(library.match, papers)}
    print(json.dumps(found))
