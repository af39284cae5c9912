"""Where a round's tasks run."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from graphres.resolver import rounds
from graphres.resolver.protocol import Settings


@contextmanager
def mapper(settings: Settings) -> Iterator[rounds.Mapper]:
    if settings.jobs <= 1:
        yield rounds.in_turn
        return
    # Threads share the corpus, and the kernels and numpy release the GIL.
    with ThreadPoolExecutor(settings.jobs) as threads:
        yield lambda state, batches: threads.map(partial(rounds.settle, state), batches)
