"""Telling people from groups and from placeholders."""

import re

from graphres.names.cleaning import LONGEST
from graphres.names.folding import fold
from graphres.names.wordlists import words

_GROUP = words("group words")
_WEAK = words("weak group words")
_ANY = _GROUP | _WEAK
_ALSO_SURNAMES = words("group words that are surnames")
_BRACKETED = re.compile(r"(?<=\w)(?<!\bthe)\s*\([^()]*\)")
_IN_CHARACTERS = re.compile(
    "课题组|研究组|协作组|委员会|委員会|研究会|研究所|学会|大学|大學|위원회|연구소|학회"
)
_NOBODY = re.compile(
    r"(?:anon|anonymous|anonym[eo]?|unknown|anonymous authors?|unknown authors?|authors? unknown"
    r"|et al|et alii|etal|(?:and )?others|null|null null|none|n a|not available|various|authors?"
    r"|no authors?(?: \w+){0,3}|no name|editors?|eds|staff writer|jr|iii?|[0-9 ]*)"
)


def is_group(text: str) -> bool:
    """Whether an author is a collaboration, a committee or an institution.

    >>> is_group("Salt and Stone Group"), is_group("Council, Mina")
    (True, False)
    """
    text = text[:LONGEST]
    if not text.isascii() and _IN_CHARACTERS.search(text):
        return True
    tokens = fold(text).split()
    if _ANY.isdisjoint(tokens):
        return len(tokens) > 3 and tokens[0] == "the" and "," not in text
    bare = _BRACKETED.sub("", text)
    if bare != text and bare.count(",") == 1:  # "Ostrel, Mina (Brill University)"
        return is_group(bare)
    if _is_surname(text, tokens):
        return False
    return not _GROUP.isdisjoint(tokens) or len(tokens) > 2


def is_person(text: str) -> bool:
    """False only for what is surely no one person: a group, a placeholder, or no letters at all.

    >>> [is_person(text) for text in ("Kovari", "[Anonymous]", "et al.", "DES Collaboration")]
    [True, False, False, False]
    """
    if _NOBODY.fullmatch(fold(text[:LONGEST])):
        # These fold like placeholders.
        return text.strip() in ("Null", "N, A", "N, A.") or text.strip().startswith("Al, E")
    return any(map(str.isalpha, text)) and not is_group(text)


def _is_surname(text: str, tokens: list[str]) -> bool:
    """Whether the one group word stands where a person's surname would."""
    found = [token for token in tokens if token in _ANY]
    if len(found) > 1 or "the" in tokens or not (found[0] in _WEAK or found[0] in _ALSO_SURNAMES):
        return False
    others = [token for token in tokens if token != found[0]]
    if tokens[0] == found[0]:  # "Council, Mina", "Board PG"
        inverted = fold(text.partition(",")[0]) == found[0] and not text.isupper()
        short = all(len(token) <= 2 and token != "of" for token in others)
        return 0 < len(others) <= 3 and (short or (inverted and found[0] not in ("group", "team")))
    if found[0] in ("group", "team", "study"):
        return all(len(token) == 1 for token in others) and "." in text
    return len(others) == 1 or (len(others) <= 3 and len(others[-1]) == 1)
