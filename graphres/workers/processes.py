"""Helper processes, for the work that is plain Python and so gains nothing from threads."""

import gc
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack, suppress
from functools import partial
from importlib import import_module
from typing import Any, Self

from graphres.workers.base import R, Workers

WORTH_A_PROCESS = 80_000  # mentions
_MOST = 4  # each takes some 300 MB, and the caller could not keep more of them busy
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# A result comes through a pipe in small reads, and each waits so long for Python's lock.
_SWITCH_SECONDS = 0.0003

Task = tuple[Future, Callable[[], Any]]


class Processes(Workers):
    """The helpers start only for a large corpus. While its owner waits, it takes tasks too."""

    def __init__(self, count: int) -> None:
        self._count, self._owner = min(count, _MOST), threading.current_thread()
        self._tasks: deque[Task] = deque()
        self._offers, self._exit = threading.Semaphore(0), ExitStack()
        self._beside: list[threading.Thread] = []
        self._is_open = self._has_ended = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.rest()

    def rest(self) -> None:
        self._is_open, self._has_ended = False, True
        self._offers.release(self._count)
        self._exit.close()
        while self._tasks:
            self._tasks.popleft()[0].cancel()
        while self._beside:
            self._beside.pop().join(1)  # it may be writing to a folder that is about to go

    def expect(self, mentions: int) -> None:
        if mentions < WORTH_A_PROCESS or self._is_open or self._has_ended:
            return
        # Unlike the standard pools, loky neither forks nor runs the user's script again.
        from joblib.externals.loky import ProcessPoolExecutor

        # It replaces a worker that has grown, which frees memory and is no cause for a warning.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
        self._is_open, self.ahead = True, 2 * self._count + 2
        self._exit.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        for _ in range(self._count):
            helper = ProcessPoolExecutor(1, initializer=_begin, env=_ONE_THREAD)
            self._exit.callback(helper.shutdown, kill_workers=True)
            ready = helper.submit(int)
            threading.Thread(target=self._feed, args=(helper, ready), daemon=True).start()

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        if self._has_ended:  # a thread of `beside` stops here
            raise CancelledError
        if not self._is_open:
            return partial(work, *arguments)
        future: Future[R] = Future()
        self._tasks.append((future, partial(work, *arguments)))
        self._offers.release()
        return partial(self._result, future)

    def beside(self, work: Callable[..., R], *progress: Any) -> Callable[[], R]:
        if not self._is_open:
            return super().beside(work, *progress)
        future: Future[R] = Future()
        self._beside.append(threading.Thread(target=_settle, args=(future, work), daemon=True))
        self._beside[-1].start()
        return partial(self._result, future)

    def _result(self, future: Future[R]) -> R:
        while not future.done() and threading.current_thread() is self._owner:
            if task := self._take():
                _settle(*task)
            else:
                wait([future], 0.05)
        return future.result()

    def _take(self) -> Task | None:
        with suppress(IndexError):
            return self._tasks.popleft()
        return None

    def _feed(self, helper: Executor, ready: Future) -> None:
        def there(work: Callable[[], R]) -> R:
            try:
                return helper.submit(work).result()
            except BrokenExecutor:
                if not self._is_open:
                    raise
                return work()  # the helper was killed, or cannot start

        ready.exception()
        while self._offers.acquire() and self._is_open:
            if task := self._take():
                _settle(task[0], partial(there, task[1]))
                del task


def _settle(future: Future, work: Callable[[], Any]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


def _begin() -> None:
    gc.disable()
    sys.modules["pandas"] = None  # type: ignore[assignment]  # Neo4j's driver would import it
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # its parent ends it, with no traceback
    # Loaded later, the compiler's libraries would pass for a leak, and loky would start anew.
    import_module("numba")
    import_module("scipy.sparse")
