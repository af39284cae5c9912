"""Helper processes, for the work that is plain Python and so gains nothing from threads."""

import gc
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from typing import Any, Self

from graphres.workers.base import R, Workers

WORTH_A_PROCESS = 80_000  # mentions
_MOST = 4  # each takes some 300 MB, and the caller could not keep more of them busy
_TASKS_EACH = 2  # one that a helper works on, and one that waits for it
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# A result comes through a pipe in reads of 64 kB. While the caller computes, each read waits for
# Python's lock, which by default changes hands only every 5 ms.
_SWITCH_SECONDS = 0.0003


class Processes(Workers):
    """The helpers start only for a large corpus. When all are busy, the caller does a task itself.

    So n cores are kept busy by n - 1 helpers, which spares the memory of one.
    """

    def __init__(self, count: int) -> None:
        self._count = min(count, _MOST)
        self._executor: Executor | None = None
        self._started: Future[int] = Future()  # done once a helper can take tasks
        self._room = threading.Semaphore(_TASKS_EACH * self._count)
        self._submitting = threading.Lock()
        self._latest: Future[Any] = self._started  # the future of the last task that was submitted
        # The thread that has the caller's core. Any other only hands out tasks.
        self._computing = threading.current_thread()
        self._threads: list[threading.Thread] = []
        self._exit = ExitStack()
        self._has_ended = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.rest()

    def rest(self) -> None:
        with self._submitting:
            self._has_ended = True
        # loky prints a traceback if it is shut down before it has passed a task on.
        while self._executor and not (self._latest.running() or self._latest.done()):
            time.sleep(0.001)
        self._exit.close()
        while self._threads:
            self._threads.pop().join(1)  # it may be writing to a folder that is about to go

    def expect(self, mentions: int) -> None:
        if mentions < WORTH_A_PROCESS or self._executor or self._has_ended:
            return
        # Unlike the standard pools, loky neither forks nor runs the user's script again.
        from joblib.externals.loky import ProcessPoolExecutor

        # It replaces a worker that has grown, which frees memory and is no cause for a warning.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
        self._exit.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        executor = ProcessPoolExecutor(self._count, initializer=_begin, env=_ONE_THREAD)
        self._exit.callback(executor.shutdown, kill_workers=True)
        self._started = executor.submit(int)
        self._latest = self._started
        self._executor = executor
        self.ahead = _TASKS_EACH * (self._count + 1)

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        if self._has_ended:  # a thread of `beside` stops here
            raise CancelledError
        task = partial(work, *arguments)
        if self._executor is None:
            return task
        if threading.current_thread() is not self._computing:
            self._room.acquire()
        elif not (self._started.done() and self._room.acquire(blocking=False)):
            here: Future[R] = Future()
            _settle(here, task)
            return here.result
        try:
            future = self._submit(self._executor, task)
        except BrokenExecutor:
            self._room.release()
            return task
        future.add_done_callback(lambda _: self._room.release())
        return partial(_result, future, task)

    def _submit(self, executor: Executor, task: Callable[[], R]) -> Future[R]:
        with self._submitting:
            if self._has_ended:
                raise CancelledError
            future = executor.submit(task)
            self._latest = future
            return future

    def beside(self, work: Callable[..., R], *progress: Any) -> Callable[[], R]:
        if self._executor is None:
            return super().beside(work, *progress)
        future: Future[R] = Future()
        thread = threading.Thread(target=_settle, args=(future, work), daemon=True)
        self._threads.append(thread)
        thread.start()

        def wait() -> R:
            caller = self._computing
            self._computing = thread  # the caller is idle, so the job may have its core
            try:
                return future.result()
            finally:
                self._computing = caller

        return wait


def _result(future: Future[R], task: Callable[[], R]) -> R:
    try:
        return future.result()
    except BrokenExecutor:  # a helper was killed, or cannot start
        return task()


def _settle(future: Future[R], work: Callable[[], R]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


def _begin() -> None:
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # its parent ends it, with no traceback
    # Loaded later, the compiler's libraries would pass for a leak, and loky would start anew.
    import_module("numba")
    import_module("scipy.sparse")
