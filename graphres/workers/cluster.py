"""The workers of a Dask cluster."""

import pickle
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache, partial
from operator import itemgetter
from typing import Any

from threadpoolctl import ThreadpoolController

from graphres import memory
from graphres.errors import GraphresError, InputError
from graphres.workers.base import Partitions, R, T, Workers

_PATIENCE = 15  # seconds, for the scheduler and for its first worker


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
            client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"no Dask scheduler answers at {address}: start one, or check the address"
        raise InputError(message) from error
    # A task holds its input on purpose: see `Cluster`.
    warnings.filterwarnings("ignore", "Sending large graph", UserWarning, "distributed")
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError as error:
            message = f"the scheduler at {address} has no worker: run `dask worker {address}`"
            raise InputError(message) from error
        try:
            yield Cluster(client)
        except (KilledWorker, CancelledError, ImportError) as error:
            cause = str(error).partition("\n")[0]
            raise GraphresError(f"the cluster at {address} failed: {cause}") from error


class Cluster(Workers):
    """Every task holds its input, so Dask can redo what a worker that dies had kept."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.ahead = sum(client.nthreads().values()) + 1

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        return self.start_on(partial(work, *arguments))

    def start_on(self, work: Callable[..., R], *futures: Any) -> Callable[[], R]:
        """`start`, for arguments that are on the workers."""
        future = self.submit(partial(_sealing, work), *futures)
        return lambda: future.result().value

    def submit(self, work: Callable[..., Any], *futures: Any) -> Any:
        return self.client.submit(_call, _Sealed(work), *futures, pure=False)

    def keep(self, work: Callable[[T], R], items: Iterable[T]) -> "KeptPartitions[R]":
        # The scheduler holds these inputs to the end, so they are compressed.
        inputs = (zlib.compress(pickle.dumps(item), 1) for item in items)
        return KeptPartitions(self, [self.submit(partial(_unpacked, work, i)) for i in inputs])


class KeptPartitions(Partitions[T]):
    """Its parts are futures."""

    _parts: list[Any]

    def __init__(self, cluster: Cluster, futures: list[Any]) -> None:
        self._cluster, self._parts = cluster, futures

    def apply(self, work: Callable[[T], T]) -> None:
        self._parts = self._each(work)

    def gather(self, work: Callable[[T], R]) -> Iterator[R]:
        return (future.result().value for future in self._each(partial(_sealing, work)))

    def _each(self, work: Callable[[T], Any]) -> list[Any]:
        shared = self._cluster.client.submit(_itself, _Sealed(work), pure=False)
        return self._cluster.client.map(_call, [shared] * len(self), self._parts, pure=False)

    def shuffle(self, cuts: Iterable[Callable[[T], list[tuple[int, Any]]]]) -> dict[int, Any]:
        """Cut each part into keyed pieces, and bring those of one key together.

        Returns, by key, a future of (key, keyed pieces) pairs, among which that key is.
        """
        from dask import bag, delayed

        client = self._cluster.client
        pieces = [self._cluster.submit(*both) for both in zip(cuts, self._parts, strict=True)]
        keyed = bag.from_delayed(list(map(delayed, pieces)))
        grouped = keyed.groupby(itemgetter(0), shuffle="tasks").map_partitions(list)
        futures = client.futures_of(client.persist(grouped))
        del pieces, keyed, grouped  # or the workers would keep the pieces twice
        keys = client.gather(client.map(_keys, futures))
        return {key: future for own, future in zip(keys, futures, strict=True) for key in own}


class _Sealed:
    """Keeps Dask from searching an argument for tasks, and from changing a result's types."""

    def __init__(self, value: Any) -> None:
        self.value = value


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def _call(sealed: _Sealed, *arguments: Any) -> Any:
    memory.release()  # or Dask would count it against the worker's limit
    with _blas().limit(limits=1), memory.gc_paused():
        return sealed.value(*arguments)


def _sealing(work: Callable[..., Any], *arguments: Any) -> _Sealed:
    return _Sealed(work(*arguments))


def _itself(sealed: _Sealed) -> _Sealed:
    return sealed


def _unpacked(work: Callable[[Any], R], data: bytes) -> R:
    return work(pickle.loads(zlib.decompress(data)))


def _keys(groups: list[tuple[int, Any]]) -> list[int]:
    return [key for key, _ in groups]
