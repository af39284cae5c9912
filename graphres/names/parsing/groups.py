"""Telling the names of organisations from those of people."""

import re

from graphres.names.folding import fold
from graphres.names.parsing.order import is_forename
from graphres.names.wordlists import words

_GROUP = words("group words")
_WEAK = words("weak group words")
_ANY = _GROUP | _WEAK
_ENDINGS = tuple(words("group endings"))
_LINKS = words("group links")
_QUALIFIERS = words("qualifiers")
_ALSO_SURNAMES = words("group words that are surnames")
# A name that a bad split left joined to the start of a title in capitals.
_TRAILED = re.compile(r"([A-Z][a-z]+ [A-Z][a-z]+)(?: [A-Z]{2,}){3,}")
_IN_CHARACTERS = re.compile("|".join(words("groups in characters")))


def is_group_word(token: str) -> bool:
    return token in _ANY or (len(token) > 5 and token.endswith(_ENDINGS))


def has_group_word(text: str) -> bool:
    tokens = fold(text).split()
    return not _ANY.isdisjoint(tokens) or _has_ending(tokens)


def names_group(text: str, tokens: list[str]) -> bool:
    """Whether a text, given with its folded words, is the name of a group."""
    if not text.isascii() and len(text) > 3 and _IN_CHARACTERS.search(text):
        return True
    if _has_ending(tokens):
        return True
    if len(tokens) > 2 and not _LINKS.isdisjoint(tokens[1:-1]) and not text.istitle():
        return not (text.islower() or text.isupper())
    if _ANY.isdisjoint(tokens):
        return len(tokens) > 3 and tokens[0] == "the" and "," not in text
    trailed = _TRAILED.fullmatch(text)
    if trailed:
        return names_group(trailed[1], tokens[:2])
    if _GROUP.isdisjoint(tokens):
        qualifiers = _QUALIFIERS.intersection(tokens)
        return bool(qualifiers - {"of", "on"} or (qualifiers and len(tokens) > 2))
    return not _is_surname(text, tokens)


def _has_ending(tokens: list[str]) -> bool:
    for token in tokens:  # noqa: SIM110 (every name that is read passes here)
        if len(token) > 5 and token.endswith(_ENDINGS):
            return True
    return False


def _is_surname(text: str, tokens: list[str]) -> bool:
    """Tell "Team, V." and "Study RE" from "AMI Team"."""
    others = [token for token in tokens if token not in _ALSO_SURNAMES]
    if len(others) != len(tokens) - 1 or not others:
        return False
    if tokens[0] in _ALSO_SURNAMES:
        if fold(text.partition(",")[0]) == tokens[0] and len(others) == 1 and is_forename(*others):
            return True
        return all(len(token) <= 2 and token.isalpha() and token != "of" for token in others)
    return all(len(token) == 1 for token in others) and "." in text
