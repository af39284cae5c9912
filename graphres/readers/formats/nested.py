"""Look into JSON whose shape cannot be trusted: what is not as expected is absent."""

from typing import Any


def at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def items(value: Any) -> list[Any]:
    """A list as it is, and a lone value as a list of one."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def first(value: Any) -> Any:
    return next(iter(items(value)), None)
