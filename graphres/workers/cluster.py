"""The workers of a Dask cluster."""

import gc
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

from graphres import memory
from graphres.errors import GraphresError, InputError
from graphres.workers import blas
from graphres.workers.base import R, Workers

PATIENCE = 15  # seconds, for the scheduler and for its first worker
_FULL_COLLECTION = 8  # tasks between two full garbage collections, which are slow


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    try:
        from dask import config
        from distributed import Client, KilledWorker
    except ImportError as error:
        message = "--scheduler needs Dask: install graphres with its `dask` extra"
        raise InputError(message) from error
    try:
        # By default a client keeps its last thousand messages, with the tasks' inputs.
        with config.set({"distributed.admin.low-level-log-length": 0}):
            client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"no Dask scheduler answers at {address}: start one, or check the address"
        raise InputError(message) from error
    # A task holds its input on purpose: see `Cluster`.
    warnings.filterwarnings("ignore", "Sending large graph", UserWarning, "distributed")
    with client:
        try:
            client.wait_for_workers(1, PATIENCE)
        except TimeoutError as error:
            message = f"the scheduler at {address} has no worker: run `dask worker {address}`"
            raise InputError(message) from error
        _require_graphres(client, address)
        try:
            yield Cluster(client)
        except (KilledWorker, CancelledError, ImportError) as error:
            cause = str(error).partition("\n")[0]
            raise GraphresError(f"the cluster at {address} failed: {cause}") from error


def _require_graphres(client: Any, address: str) -> None:
    """The scheduler unpacks each task, and so needs graphres as much as the workers do."""
    specs = {"the scheduler": client.run_on_scheduler(find_spec, "graphres")}
    specs |= {f"the worker {at}": spec for at, spec in client.run(find_spec, "graphres").items()}
    for process, spec in specs.items():
        if spec is None:
            raise InputError(
                f"{process} of the cluster at {address} has no graphres: install it there"
            )


class Cluster(Workers):
    """Every task holds its input, so Dask can redo the tasks of a worker that dies."""

    are_remote = True

    def __init__(self, client: Any) -> None:
        self._client = client
        self._tasks = 0
        self.ahead = sum(client.nthreads().values()) + 1

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        # Dask's client leaves its messages, which hold earlier tasks' inputs, in reference cycles.
        self._tasks += 1
        gc.collect(1 if self._tasks % _FULL_COLLECTION else 2)
        memory.release()
        future = self._client.submit(_call, _Sealed(partial(work, *arguments)), pure=False)
        return lambda: future.result().value


class _Sealed:
    """Keeps Dask from searching an argument for tasks, and from changing a result's types."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _call(task: _Sealed) -> _Sealed:
    memory.release()  # or Dask would count it against the worker's limit
    with blas.one_thread(), memory.gc_paused():
        return _Sealed(task.value())
