"""Run the rounds' tasks on a Dask cluster. A worker is sent only the part that it scores."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphres.errors import GraphresError, InputError
from graphres.resolver import rounds
from graphres.resolver.adaptation.answers import TaughtScorer
from graphres.resolver.adaptation.recalibration import RecalibratedScorer
from graphres.resolver.constraints.cannot_link import CannotLink
from graphres.resolver.execution import shard
from graphres.resolver.rounds import Round, RoundResult
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Ints, distinct

_PATIENCE = 15  # seconds, for the scheduler and for its first worker


@contextmanager
def mapper(address: str) -> Iterator[rounds.Mapper]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        message = "--scheduler needs Dask: install graphres with its `dask` extra"
        raise InputError(message) from error
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"no Dask scheduler answers at {address}: start one, or check the address"
        raise InputError(message) from error
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError as error:
            message = f"the scheduler at {address} has no worker: run `dask worker {address}`"
            raise InputError(message) from error
        try:
            yield partial(_map, client)
        except (KilledWorker, CancelledError, ImportError) as error:
            cause = str(error).partition("\n")[0]
            raise GraphresError(f"the cluster at {address} failed: {cause}") from error


def _map(client: Any, state: Round, batches: list[Ints]) -> Iterator[RoundResult]:
    """Only a few tasks wait at a time, so the scheduler never holds the corpus either."""
    waiting: deque[tuple[Any, Ints]] = deque()
    room = 2 * max(sum(client.nthreads().values()), 1)

    def finish() -> Iterator[Any]:
        future, mentions = waiting.popleft()
        for scored in future.result():
            yield replace(scored, large=mentions[scored.large], small=mentions[scored.small])

    for batch in batches:
        mentions = np.sort(batch)
        task = client.submit(_work, _Sealed(_part(state, mentions)), pure=False)
        waiting.append((task, mentions))
        if len(waiting) >= room:
            yield tuple(finish())
    while waiting:
        yield tuple(finish())


class _Sealed:
    """Keeps Dask from searching a task's argument for other tasks."""

    def __init__(self, state: Round) -> None:
        self.state = state


def _work(sealed: _Sealed) -> RoundResult:
    with threadpool_limits(1):
        return rounds.run_round(sealed.state, np.arange(len(sealed.state.labels), dtype=np.int32))


def _part(state: Round, mentions: Ints) -> Round:
    corpus, resolved, forms = shard.part(state.corpus, state.resolved, mentions)
    labels = np.searchsorted(mentions, state.labels[mentions]).astype(np.int32)
    cannot_link, scorer = (
        _cannot_link(state.cannot_link, mentions),
        _scorer(state.scorer, mentions, forms),
    )
    is_query = None if state.is_query is None else state.is_query[mentions]
    shared = state.threshold, state.number
    return Round(corpus, cannot_link, scorer, labels, *shared, resolved, is_query)


def _cannot_link(cannot_link: CannotLink, mentions: Ints) -> CannotLink:
    values, kept = shard.rows(cannot_link.values, mentions)
    key = np.searchsorted(distinct(cannot_link.key[kept]), cannot_link.key[kept]).astype(np.int32)
    keyed = kept[len(mentions) :] - len(cannot_link.values.sizes)
    return CannotLink(values, key, [cannot_link.kinds[value] for value in keyed.tolist()])


def _scorer(scorer: Scorer, mentions: Ints, forms: Ints) -> Scorer:
    if isinstance(scorer, TaughtScorer):
        return replace(scorer, scorer=_scorer(scorer.scorer, mentions, forms))
    if not isinstance(scorer, RecalibratedScorer):
        return scorer
    shown = shard.rows(scorer.scope.shown, mentions)[0]
    scope = replace(scorer.scope, shown=shown, forms=scorer.scope.forms[forms])
    return replace(scorer, scorer=_scorer(scorer.scorer, mentions, forms), scope=scope)
