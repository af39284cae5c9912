"""Work that goes on in a thread while its caller talks to Neo4j."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from threading import Thread
from typing import Generic, Self, TypeVar

from graphres.library.timing import Stages

T = TypeVar("T")


class Background(Generic[T]):
    """The work shows no progress until it is waited for. Leaving the block early cancels it."""

    def __init__(self, work: Callable[[Stages], T], stages: Stages) -> None:
        self._work = work
        self._stages = stages
        self._own_stages = Stages(self._report)
        self._outcome: Future[T] = Future()
        self._thread = Thread(target=self._run, daemon=True)
        self._is_awaited = False
        self._is_cancelled = False

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._is_cancelled = True
        if kind is not KeyboardInterrupt:
            self._thread.join()  # Python must not exit beneath the compiler

    def wait(self) -> T:
        """What the work returns or raises. The time of its stages is added to the caller's."""
        self._stages.end()
        self._is_awaited = True
        while self._thread.is_alive():
            self._thread.join(0.1)  # without a limit, Windows would not heed Ctrl-C
        self._stages.add(self._own_stages.seconds())
        return self._outcome.result()

    def _run(self) -> None:
        try:
            self._outcome.set_result(self._work(self._own_stages))
        except BaseException as error:
            self._outcome.set_exception(error)
        self._own_stages.end()

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._is_cancelled:
            raise CancelledError
        if self._is_awaited:
            self._stages.report(stage, done, total)
