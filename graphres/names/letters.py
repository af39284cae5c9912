"""Names that differ only in letters that were lost, or spelled out for want of accents."""

import re

from graphres.names.folding import fold
from graphres.names.parsing import Name, parse
from graphres.names.parsing.damage import LOST
from graphres.names.wordlists import rows

_SPELLINGS = {letter: spellings for letter, *spellings in rows("letter spellings")}
_USUAL = str.maketrans({letter: spellings[0] for letter, spellings in _SPELLINGS.items()})
_OPEN = re.compile(f"[{LOST}{''.join(_SPELLINGS)}]", re.I).search
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(rf"(?:[^\W\d_]|{LOST})+")


def reconcile(a: Name, b: Name) -> tuple[Name, Name]:
    """Both names, each with the other's spelling of the words in which it leaves a letter open.

    >>> reconcile(parse("L?vqvist, S?ren"), parse("Sören Lövqvist"))[0].surname
    ('lovqvist',)
    """
    written = f"{a.family}{a.given}{b.family}{b.given}"
    if written.isascii() or not _OPEN(written):
        return a, b
    return _respelt(a, b), _respelt(b, a)


def other_spellings(name: Name) -> list[Name]:
    """The name with its accented letters lost, and with them spelled out."""
    written = f"{name.family}, {name.given}"
    if written.isascii() or max(written.replace(LOST, "")) > "\u024f":
        return []
    spellings = {_NOT_ASCII.sub(LOST, written)}
    if _OPEN(written):
        spellings.add(written.lower().translate(_USUAL).title())
    return [other for other in map(parse, sorted(spellings)) if other.surname]


def _respelt(name: Name, model: Name) -> Name:
    def respell(written: str, other: str, tokens: tuple[str, ...]) -> tuple[str, ...]:
        known = [fold(word) for word in _WORD.findall(other) if LOST not in word]
        for word in filter(_OPEN, _WORD.findall(written.lower())):
            own = fold(word)
            if len(own) > 1 and word.count(LOST) < 5 and len(word) < 40 and own not in known:
                pattern = re.compile("".join(map(_pattern, word)))
                respelt = next(filter(pattern.fullmatch, known), own)
                tokens = tuple(respelt if token == own else token for token in tokens)
        return tokens

    return name._replace(
        surname=respell(name.family, model.family, name.surname),
        forenames=respell(name.given, model.given, name.forenames),
    )


def _pattern(letter: str) -> str:
    if letter == LOST:
        return ".{0,2}"  # a letter of two bytes may leave two marks
    return f"(?:{'|'.join([fold(letter), *_SPELLINGS.get(letter, ())])})"
