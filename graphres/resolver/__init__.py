"""The resolver: a pure function from papers and constraints to authors."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from graphres.resolver.blocking.keys import keys
    from graphres.resolver.pipeline import resolve

__all__ = ["keys", "resolve"]

_HOMES = {"keys": "blocking.keys", "resolve": "pipeline"}


def __getattr__(name: str) -> Any:
    # numba and scipy take most of a second to import, which only resolving should pay.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
