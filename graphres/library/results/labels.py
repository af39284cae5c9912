"""Labels: names that tell authors apart in tools that know a person only by name."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, product
from string import ascii_uppercase

from graphres import names

# What other tools take for the end of a name, a comment or markup.
_UNSAFE = re.compile(r"""[\x00-\x1f\x7f-\x9f;,|&/\\{}\[\]()<>"%#$@=+~^_]|(?<!\S)and(?!\S)""", re.I)
_NOT_LETTERS = re.compile("[^a-z]")
_SUFFIXES = {"jr": "Jr", "sr": "Sr", "ii": "II", "iii": "III", "iv": "IV"}


def assign(authors: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A label for each (id, name). Of namesakes, the first keeps the plain name.

    The others get letters, since some tools drop digits, and get them in the family name,
    since some cut given names to initials.

    >>> assign([("a", "Jörn Vellmer"), ("b", "VELLMER, Jorn"), ("c", "Ekholt RA Jr.")])
    {'a': 'Vellmer, Jörn', 'b': 'VELLMER-B, Jorn', 'c': 'Ekholt Jr, RA'}
    """
    labels = {}
    taken = set()
    namesakes = []
    for id, name in authors:
        family, given = _parts(name)
        key = _key(family + given)
        if key in taken:
            namesakes.append((id, family, given, key))
        taken.add(key)
        labels[id] = _joined(family, given)
    # Only now, so that a mark never takes another author's real name.
    marks: dict[str, Iterator[str]] = {}
    for id, family, given, plain in namesakes:
        for mark in marks.setdefault(plain, _marks()):
            key = _key(family + mark + given)
            if key not in taken:
                taken.add(key)
                labels[id] = _joined(f"{family}-{mark}", given)
                break
    return labels


def _parts(text: str) -> tuple[str, str]:
    name = names.parse(text)
    family, given = (" ".join(_UNSAFE.sub(" ", p).split()) for p in (name.family, name.given))
    family = family.lstrip("-") or "Unknown"
    return f"{family} {_SUFFIXES.get(name.suffix, '')}".rstrip(), given


def _joined(family: str, given: str) -> str:
    return f"{family}, {given}" if given else family


def _key(label: str) -> str:
    """The letters alone, which is all that every tool's folding leaves."""
    return _NOT_LETTERS.sub("", names.fold(label))


def _marks() -> Iterator[str]:
    words = ("".join(word) for size in count(1) for word in product(ascii_uppercase, repeat=size))
    next(words)  # "A" is the first bearer, who goes unmarked
    return words
