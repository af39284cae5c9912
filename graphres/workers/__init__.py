"""Where work runs: in this process, in helper processes, or on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from graphres.workers.base import Workers

__all__ = ["Workers", "opened"]


@contextmanager
def opened(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """The workers of a scheduler or else, with several jobs, those of this machine."""
    if scheduler:
        from graphres.workers.cluster import connected

        with connected(scheduler) as cluster:
            yield cluster
    elif jobs > 1:
        from graphres.workers.processes import Processes

        with Processes(jobs - 1) as processes:
            yield processes
    else:
        yield Workers()
