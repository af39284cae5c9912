"""Published methods, behind the resolver's protocol.

A method is named as in "louppe", or with options as in "louppe:blocking=soundex,cut=global".
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from graphres.methods.catalogue import METHODS, choose
from graphres.progress import Progress
from graphres.resolver.protocol import Resolution

__all__ = ["METHODS", "get", "train"]


def get(name: str) -> Callable[..., Resolution]:
    """The method as a function with the signature of `resolver.resolve`."""
    choice = choose(name)
    if choice.name == "ensemble":
        from graphres.resolver import resolve

        return resolve
    from graphres.methods import protocol

    return partial(protocol.resolve, choice)


def train(name: str, dirs: Sequence[Path], out: Path, *, progress: Progress | None = None) -> None:
    """Fit the method to labelled collections, and write its model into the folder `out`."""
    choice = choose(name)
    if choice.name == "ensemble":
        from graphres import training

        return training.train(dirs, out, progress=progress)
    from graphres.methods.common.training import train

    return train(choice, dirs, out, progress)
