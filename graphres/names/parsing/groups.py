"""Telling the names of organisations from those of people."""

import re

from graphres.names.folding import fold
from graphres.names.parsing.order import VIETNAMESE, is_forename
from graphres.names.wordlists import words

_GROUP = words("group words")
_WEAK = words("weak group words")
_ANY = _GROUP | _WEAK
_ENDINGS = tuple(words("group endings"))
_LINKS = words("group links")
_QUALIFIERS = words("qualifiers")
_FOREIGN_SURNAMES = words("foreign group words that are surnames")
_ALSO_SURNAMES = words("group words that are surnames") | _FOREIGN_SURNAMES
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
        return not _FOREIGN_SURNAMES.intersection(tokens) or not _is_surname(text, tokens)
    if len(tokens) > 2 and not _LINKS.isdisjoint(tokens[1:-1]) and not text.istitle():
        return not (text.islower() or text.isupper())
    if _ANY.isdisjoint(tokens):
        return len(tokens) > 3 and tokens[0] == "the" and not _is_given_the(text, tokens)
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


def _is_given_the(text: str, tokens: list[str]) -> bool:
    """Whether a leading "The" is part of a name, as in "The-Anh Vo-Trinh", and no article."""
    return "," in text or text[3:4] != " " or (tokens[-1] in VIETNAMESE and len(tokens) < 6)


def _is_surname(text: str, tokens: list[str]) -> bool:
    """Tell "Team, V.", "Study RE" and "Conseil, Maelenn" from "AMI Team" and "Grupo Peat"."""
    word, *more = filter(is_group_word, tokens)
    others = [token for token in tokens if token != word]
    if more or not others or word not in _ALSO_SURNAMES or not _QUALIFIERS.isdisjoint(others):
        return False
    family, _, given = (fold(part).split() for part in text.partition(","))
    if given and word in family and len(family) <= 2:
        if all(len(token) == 1 or is_forename(token) for token in given):
            return True
        return word in _FOREIGN_SURNAMES and text.istitle() and len(text.split()) == 2
    if tokens[0] == word:
        return all(len(token) <= 2 and token.isalpha() for token in others)
    if word in _FOREIGN_SURNAMES and tokens[-1] == word and text.istitle():
        return len(others) == 1 or all(len(token) == 1 or is_forename(token) for token in others)
    return all(len(token) == 1 for token in others) and "." in text
