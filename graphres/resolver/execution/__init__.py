"""Where the rounds run: here, in threads, or on a Dask cluster."""

import gc
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

from threadpoolctl import threadpool_limits

from graphres import memory, workers
from graphres.resolver import rounds
from graphres.resolver.protocol import Progress, Settings
from graphres.workers import Workers

_LARGE = 1_000_000  # mentions, from which memory is worth the time that it takes to get it again


@contextmanager
def opened(settings: Settings, mentions: int) -> Iterator[tuple[Workers, rounds.Mapper]]:
    """Somewhere for work that is plain Python, and for the rounds' batches."""
    mapper: rounds.Mapper = rounds.map_serially
    with ExitStack() as stack:
        # The matrices are small, and threads inside BLAS would only fight with the jobs.
        stack.enter_context(threadpool_limits(1))
        stack.enter_context(memory.gc_paused())
        others = settings.workers or stack.enter_context(
            workers.opened(settings.jobs, settings.scheduler)
        )
        others.expect(mentions)
        if settings.scheduler:
            from graphres.resolver.execution import dask

            mapper = partial(dask.run_round, others)
        elif settings.jobs > 1:
            # Threads share the corpus, and the kernels and numpy release the GIL.
            threads = ThreadPoolExecutor(settings.jobs)
            stack.callback(threads.shutdown, cancel_futures=True)
            mapper = partial(_in_threads, threads)
        yield others, mapper


def _in_threads(threads: ThreadPoolExecutor, state: rounds.Round, batches: list) -> Iterator:
    state.resolved  # noqa: B018 - made once, and not by each thread
    return threads.map(partial(rounds.run_round, state), batches)


def releasing(progress: Progress, settings: Settings, mentions: int) -> Progress:
    """Give back unused memory between a large run's stages and rounds, and at a cluster's steps."""
    every_step, last = bool(settings.scheduler), None

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last
        now = stage, done // rounds.PARTS * (total == rounds.STEPS)
        if every_step:  # Dask's client leaves its messages in cycles
            gc.collect(1 + (now != last))
        if every_step or now != last:
            memory.release()
        last = now
        progress(stage, done, total)

    return report if every_step or mentions >= _LARGE else progress
