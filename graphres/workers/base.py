"""What all workers can do, as this process does it alone."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Workers:
    """The work must be a pure function, and it and its arguments must pickle."""

    ahead = 0  # the tasks of a `map` that are begun before their results are wanted
    are_remote = False  # whether they have memory of their own, and this process should spare its

    def expect(self, mentions: int) -> None:
        """Get ready for a corpus of at least this size."""

    def rest(self) -> None:
        """No more work is to come, so let go of what memory can be spared."""

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        """Begin a task. Call what is returned, once, to wait for its result."""
        return partial(work, *arguments)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """The results in order. Only a few items and results are held at a time."""
        waiting: deque[Callable[[], R]] = deque()
        for item in items:
            waiting.append(self.start(work, item))
            if len(waiting) > self.ahead:
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()

    def beside(self, work: Callable[..., R], *progress: Any) -> Callable[[], R]:
        """Begin a long job that hands its own tasks to `map`. Call what is returned to wait for it.

        With helper processes the job runs in a thread, while the caller goes on with other work.
        Otherwise it runs now, and only then is it passed `progress`.
        """
        result = work(*progress)
        return lambda: result
