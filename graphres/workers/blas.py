"""Keep numpy's matrix products on one thread."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    """Made once, since finding the loaded libraries takes milliseconds."""
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """For small tasks, whose products are over before further threads have woken."""
    limit: AbstractContextManager[Any] = _controller().limit(limits=1)
    return limit
