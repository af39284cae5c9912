"""Where the resolver's work runs: here, in threads and a helper process, or on a cluster."""

import gc
import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from typing import Any

from graphres import packed
from graphres.evidence.encoding.corpus import defer
from graphres.records import Paper
from graphres.resolver import rounds
from graphres.resolver.protocol import Settings

_WORTH_A_PROCESS = 80_000  # mentions


@contextmanager
def workers(
    settings: Settings, papers: Sequence[Paper]
) -> Iterator[tuple[Executor | None, rounds.Mapper]]:
    """Somewhere for work that is plain Python, and for the rounds' tasks."""
    executor = None
    mapper: rounds.Mapper = rounds.map_serially
    with ExitStack() as stack:
        # Collections would walk millions of records again and again, and find no garbage.
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        if settings.scheduler:
            from graphres.resolver.execution import dask

            mapper = stack.enter_context(dask.mapper(settings.scheduler))
        elif settings.jobs > 1:
            # Threads share the corpus, and the kernels and numpy release the GIL.
            mapper = partial(_in_threads, stack.enter_context(ThreadPoolExecutor(settings.jobs)))
        is_list = isinstance(papers, list)  # beside packed papers, a process costs too much memory
        if settings.jobs > 1 and is_list and packed.count_mentions(papers) > _WORTH_A_PROCESS:
            executor = stack.enter_context(_process())
        yield executor, mapper


@contextmanager
def helper(wanted: bool) -> Iterator[Callable[..., Callable[[], Any]]]:
    """`defer` for a process of its own, if one is wanted."""
    with _process() if wanted else nullcontext() as executor:
        yield partial(defer, executor)


@contextmanager
def _process() -> Iterator[Executor]:
    # Unlike the standard pools, loky neither forks nor runs the user's script again.
    from joblib.externals.loky import ProcessPoolExecutor

    # It replaces a worker that has grown, which frees memory and is no cause for a warning.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
    executor = ProcessPoolExecutor(1, initializer=_begin)
    try:
        yield executor
    finally:
        executor.shutdown(kill_workers=True)


def _begin() -> None:
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # its parent ends it, with no traceback


def _in_threads(threads: ThreadPoolExecutor, state: rounds.Round, batches: list) -> Iterator:
    return threads.map(partial(rounds.run_round, state), batches)
