"""Run a round on a Dask cluster. A worker is sent only the part of the graph that it scores.

Contents that the workers keep, partitioned by paper, reach each task by a shuffle.
"""

import pickle
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from graphres import memory, names
from graphres.evidence.encoding import contents, partitions
from graphres.evidence.encoding.partitions import Partition
from graphres.resolver import rounds
from graphres.resolver.execution import shard
from graphres.resolver.rounds import Batch, Round, RoundResult
from graphres.sparse.arrays import Ints, cut, distinct

TASK = 48_000  # mentions
SHUFFLED = 250_000  # mentions at a time for each thread; their contents take 300 bytes each


def run_round(cluster: Any, state: Round, batches: list[Batch]) -> Iterator[RoundResult]:
    sizes = np.array([len(batch.mentions) for batch in batches], int)
    for part in cut(sizes, SHUFFLED * cluster.ahead):
        yield from _run(cluster, state, batches[part])


def _run(cluster: Any, state: Round, batches: list[Batch]) -> Iterator[RoundResult]:
    """Only a few tasks wait at a time, so the scheduler never holds the graph."""
    groups = [
        batches[part] for part in cut(np.array([len(b.mentions) for b in batches], int), TASK)
    ]
    members = [distinct(np.concatenate([batch.mentions for batch in group])) for group in groups]
    kept: Any = state.corpus.kept
    shuffled = kept.shuffle(_cuts(kept, members)) if kept is not None and groups else {}
    waiting: deque[tuple[Any, Ints]] = deque()

    def finish() -> Iterator[RoundResult]:
        wait, mentions = waiting.popleft()
        for both in wait():
            a, b = (replace(s, large=mentions[s.large], small=mentions[s.small]) for s in both)
            yield a, b

    for number, (group, mentions) in enumerate(zip(groups, members, strict=True)):
        work = partial(_work, *shard.part(state, mentions, group), number)
        waiting.append((cluster.start_on(work, shuffled.pop(number, ())), mentions))
        del work
        memory.release()
        if len(waiting) > cluster.ahead:
            yield from finish()
    while waiting:
        yield from finish()


def _cuts(kept: Any, members: list[Ints]) -> Iterator[partial]:
    bounds = [*kept.gather(partitions.first_mention), np.iinfo(np.int32).max]
    ends = [np.searchsorted(mentions, bounds) for mentions in members]
    for k in range(len(kept)):
        yield partial(_cut, [own[at[k] : at[k + 1]] for own, at in zip(members, ends, strict=True)])


def _cut(members: list[Ints], part: Partition) -> list[tuple[int, int, bytes]]:
    """As bytes, since Dask is slow to measure, send and spill thousands of small arrays."""
    return [
        (number, part.first_mention, pickle.dumps(partitions.take(mentions, part)))
        for number, mentions in enumerate(members)
        if len(mentions)
    ]


def _work(state: Round, batches: list[Batch], number: int, groups: Any) -> list[RoundResult]:
    names.clear_caches()  # of encoding, which would count against the worker's limit
    if pieces := sorted(chain.from_iterable(own for key, own in groups if key == number)):
        found = contents.columns(contents.stack([pickle.loads(piece[2]) for piece in pieces]))
        state = replace(state, corpus=replace(state.corpus, **found))
    return list(rounds.map_serially(state, batches))
