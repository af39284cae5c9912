"""Telling people from groups and from placeholders."""

import re
from functools import lru_cache

from graphres.names.folding import fold
from graphres.names.parsing.groups import is_group_word, names_group
from graphres.names.parsing.trimming import LONGEST, trim, without_others
from graphres.names.wordlists import phrases, words

_NOBODY = phrases("nobody") | {"others", "and others", "et al"}
_IN_CHARACTERS = words("nobody in characters")
_NO_AUTHOR = re.compile(r"no (?:author|name|creator)\w*(?: \w+){0,3}|authors? not \w+|[0-9 ]*")
_NOBODYS_WORDS = {word for phrase in _NOBODY for word in phrase.split()} | {"no"}
_SIMPLE = re.compile(r"([A-Z][a-z]{1,30}) (?:[A-Z]\. )?([A-Z][a-z]{1,30})").fullmatch
_INVERTED = re.compile(r"([A-Z][a-z]{1,30}), (?:([A-Z][a-z]{1,30})|[A-Z]\.)(?: [A-Z]\.)?").fullmatch
_INITIALLED = re.compile(r"Null|n n|[NOS], [ANV]\.?|Al, E\.?")  # these only fold like placeholders


def is_group(text: str) -> bool:
    """Whether an author is a collaboration, a committee or an institution.

    >>> is_group("Salt and Stone Group"), is_group("Council, Mina")
    (True, False)
    >>> is_group("Mina Ostrel (Brill University)"), is_group("Bundesamt für Salz")
    (False, True)
    """
    text = text[:LONGEST]
    return _is_group(text, fold(text))


def is_person(text: str) -> bool:
    """False only for what is surely no one person: a group, a placeholder, or no letters at all.

    >>> [is_person(text) for text in ("Kovari", "[Anonymous]", "et al.", "DES Collaboration")]
    [True, False, False, False]
    """
    simple = _SIMPLE(text) or _INVERTED(text)
    if simple and _is_harmless(simple[1]) and (not simple[2] or _is_harmless(simple[2])):
        return True  # most names; the long way gives the same
    text = text[:LONGEST].strip()
    folded = fold(text)
    if folded in _NOBODY or _NO_AUTHOR.fullmatch(folded):
        return bool(_INITIALLED.fullmatch(text))
    is_short = len(text) < 16 and not text.istitle()
    if is_short and (text.strip("[]()") in _IN_CHARACTERS or not without_others(text)[0]):
        return False
    if "," in text and " ".join(folded.split()[::-1]) in _NOBODY:
        return False  # "Unknown Author", turned round as if it were a name
    return any(map(str.isalpha, text)) and not _is_group(text, folded)


@lru_cache(maxsize=1 << 17)
def _is_harmless(word: str) -> bool:
    """Whether a word hints at neither a placeholder nor a group."""
    token = word.lower()
    return token not in _NOBODYS_WORDS and not is_group_word(token)


def _is_group(text: str, folded: str) -> bool:
    if not names_group(text, folded.split()):
        return False
    name = trim(text)  # a person may have a group beside their name
    is_one_word = len(name.replace(",", " ").split()) < 2 and name.isascii()
    return is_one_word or names_group(name, fold(name).split())
