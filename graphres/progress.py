"""How long work tells its caller how far it has come."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, the work done, and the work in all or 0 if that is unknown."""


def silent(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller that wants none."""
