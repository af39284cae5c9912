"""The words of an address as terms, which are the same in every language and database."""

import re
from functools import cache, lru_cache
from pathlib import Path

from anyascii import anyascii

TABLE = Path(__file__).with_name("data") / "terms.txt"

ORGANISATION = 1
UNIT = 2
KINDS = dict.fromkeys(
    """university hospital clinic polyclinic institute polytechnic college school hochschule academy
    center laboratory foundation council agency ministry museum observatory society association
    organisation company""".split(),  # noqa: SIM905
    ORGANISATION,
) | dict.fromkeys(
    ["department", "faculty", "division", "unit", "group", "section", "program"], UNIT
)

_IDEOGRAPHS = "\u3400-\u9fff"
_LETTER = rf"(?:[^\W\d_{_IDEOGRAPHS}]|[\u0300-\u036f])"
# Dotted initials, letters with their apostrophes, a number, or one ideograph.
WORD = (
    rf"(?:[A-Z]\.){{2,}}(?:[A-Z]\b)?|{_LETTER}+(?:['’`´]{_LETTER}+)*"
    rf"|\d+(?:(?:st|nd|rd|th)\b)?|[{_IDEOGRAPHS}]"
)
_WORDS = re.compile(WORD).findall
_IS_IDEOGRAPH = re.compile(f"[{_IDEOGRAPHS}]").match
_NOT_SPELT = re.compile(r"^(?:d|l|dell|all|nell)['`]|['`]s$|[^a-z0-9]")
_UMLAUT = re.compile("(?<=[aou])e")
_SHORTEST_BEGINNING = 4  # of those in the table


def terms(text: str) -> tuple[str, ...]:
    """The terms of a text, in order. Words such as "of" have none.

    >>> terms("Universitätsklinikum Köln") == terms("Univ. Hosp. of Cologne")
    True
    >>> terms("Natl Ctr Hlth")
    ('national', 'center', 'health')
    """
    return tuple([term for word in _WORDS(text) for term in terms_of_word(word)])


@lru_cache(maxsize=1 << 16)
def terms_of_word(word: str) -> tuple[str, ...]:
    """Most words are one term. A compound may be several."""
    if not word.isascii():
        if _IS_IDEOGRAPH(word):
            return (word,)
        word = anyascii(word)
    spelt = _spelt(word)
    table = _table()
    if spelt in table:
        return table[spelt]
    for size in range(len(spelt), _SHORTEST_BEGINNING - 1, -1):
        beginning = spelt[:size] + "*"
        if beginning in table:
            return table[beginning]
    return (_singular(spelt),) if spelt else ()


def _spelt(word: str) -> str:
    """In lower case, with "ue" as "u" since both stand for "ü", and without an elided article."""
    word = word.lower()
    if not word.isalnum():
        word = _NOT_SPELT.sub("", word)
    return _UMLAUT.sub("", word)


def _singular(word: str) -> str:
    return word[:-1] if len(word) > 4 and word[-1] == "s" and word[-2] != "s" else word


@cache
def _table() -> dict[str, tuple[str, ...]]:
    table: dict[str, tuple[str, ...]] = {}
    for line in TABLE.read_text("utf-8").splitlines():
        if line.startswith("#") or not line:
            continue
        left, _, right = line.partition("=")
        meant = tuple(left.split())
        if len(meant) == 1:
            table[_spelt(meant[0])] = meant
        for word in right.split():
            ending = "*" if word.endswith("*") else ""
            table[_spelt(word) + ending] = meant
    return table
