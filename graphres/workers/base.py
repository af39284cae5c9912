"""What all workers can do, as this process does it alone."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Partitions(Generic[T]):
    """Parts of a corpus, which stay where they are kept while functions visit them."""

    def __init__(self, parts: Iterable[T]) -> None:
        self._parts = list(parts)

    def __len__(self) -> int:
        return len(self._parts)

    def apply(self, work: Callable[[T], T]) -> None:
        """Replace each part by what `work` makes of it."""
        for at, part in enumerate(self._parts):
            self._parts[at] = work(part)

    def gather(self, work: Callable[[T], R]) -> Iterator[R]:
        """Bring here what `work` makes of each part, in order."""
        return map(work, self._parts)


class Workers:
    """The work must be a pure function, and it and its arguments must pickle."""

    ahead = 0  # the tasks of a `map` that are begun before their results are wanted

    def expect(self, mentions: int) -> None:
        """Get ready for a corpus of at least this size."""

    def rest(self) -> None:
        """No more work is to come, so let go of what memory can be spared."""

    def start(self, work: Callable[..., R], *arguments: Any) -> Callable[[], R]:
        """A wait for the work's result, to be called once."""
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
        """A wait for work that calls `map`, and goes on beside the caller's if there are cores.

        Otherwise it is done now, and given `progress`.
        """
        result = work(*progress)
        return lambda: result

    def keep(self, work: Callable[[T], R], items: Iterable[T]) -> Partitions[R]:
        """The results, left with the workers if those can hold them."""
        return Partitions(self.map(work, items))
