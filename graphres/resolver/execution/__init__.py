"""Where the rounds run: here, in threads, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

from threadpoolctl import threadpool_limits

from graphres import memory, workers
from graphres.progress import Progress
from graphres.resolver import rounds
from graphres.resolver.protocol import Settings
from graphres.workers import Workers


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


def releasing(progress: Progress) -> Progress:
    """The same progress, which gives back unused memory whenever a stage or a round begins."""
    last_step = ("", 0)

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last_step
        round_number = done // rounds.PARTS if stage == "resolving" else 0
        if (stage, round_number) != last_step:
            last_step = (stage, round_number)
            memory.release()
        progress(stage, done, total)

    return report
