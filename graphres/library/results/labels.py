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
    """A label for each (id, name). Of those that a tool could confuse, the first stays plain.

    The others get letters, since some tools drop digits, and get them in the family name,
    since some cut given names to initials.

    >>> assign([("a", "Jörn Vellmer"), ("b", "VELLMER, Jana"), ("c", "Ekholt RA Jr.")])
    {'a': 'Vellmer, Jörn', 'b': 'VELLMER-B, Jana', 'c': 'Ekholt Jr, RA'}
    """
    labels = {}
    taken: set[str] = set()
    namesakes = []
    for id, name in authors:
        family, given = _parts(name)
        forms = _forms(family, given)
        if taken.isdisjoint(forms):
            taken |= forms
        else:
            namesakes.append((id, family, given))
        labels[id] = _joined(family, given)
    # Only now, so that a mark never takes another author's real name.
    marks: dict[str, Iterator[str]] = {}
    for id, family, given in namesakes:
        for mark in marks.setdefault(f"{_key(family)} {_initial(given)}", _marks()):
            marked = "-".join([*family.split(), mark])  # one word, or the mark might be cut off
            forms = _forms(marked, given)
            if taken.isdisjoint(forms):
                taken |= forms
                labels[id] = _joined(marked, given)
                break
    return labels


def _forms(family: str, given: str) -> set[str]:
    """What tools may leave of a name. No two labels have one of these in common."""
    surname = _key(family)
    initials = {_initial(given)}
    if re.search("[A-Za-z]", given) or not given:
        # bibliometrix takes the capitals A to Z for initials, those of a lone name too.
        initials.add(re.sub("[^A-Z]", "", given or family)[:1].lower())
    # Where it merges databases, it also cuts all but the first word of a surname.
    first, *others = family.split()
    cut = f"{_key(first)} {''.join(map(_initial, others))}" if others else f"{surname} "
    short = {stem + initial for stem in (f"{surname} ", cut) for initial in initials}
    return {surname + _key(given), *short}


def _initial(word: str) -> str:
    letter = word[:1]
    return _key(word)[:1] if letter.isascii() or letter.lower() != letter.upper() else letter


def _parts(text: str) -> tuple[str, str]:
    name = names.parse(text)
    family, given = (" ".join(_UNSAFE.sub(" ", p).split()) for p in (name.family, name.given))
    family = " ".join(family.replace(".", " ").split()).lstrip("- ") or "Unknown"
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
