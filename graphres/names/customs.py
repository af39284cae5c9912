"""Naming customs under which one person's words change their order or their number."""

import re

from graphres.names import tables
from graphres.names.folding import fold
from graphres.names.parsing import Name
from graphres.names.parsing.order import ASIAN, GENERATIONS, VIETNAMESE, is_initials
from graphres.names.spelling import skeleton
from graphres.names.syllables import SURNAMES

_ONLY_VIETNAMESE = VIETNAMESE - SURNAMES
_SOUNDS_VIETNAMESE = re.compile(r"^(?:[kpt]h|tr|ng[a-z]|nh|v)|(?:nh|c|uy|uyen|uong|oang)$").search
# Bearers of a word as a given name: with fewer it is surely, or possibly, a surname.
_RARE = 3
_COMMON = 20


def keys(name: Name) -> list[str]:
    """The secondary keys by which these customs bring names together."""
    keys = []
    if _pads_one_name(name):
        keys.append(f"{skeleton(name.surname[-1])}/")
    words = _vietnamese(name)
    if words:
        family, *given = words
        keys.append(f"{skeleton(family)}/{given[0][0]}")
        keys.append(f"{skeleton(family)}/{given[-1][0]}")
        keys.append(f"{skeleton(given[-1])}/{family[0]}")
    return keys


def turned_keys(name: Name) -> list[str]:
    """The key of the same name, were its first word the surname."""
    if not _may_be_turned(name):
        return []
    second_word = name.forenames[1] if len(name.forenames) > 1 else name.surname[-1]
    return [f"{skeleton(name.forenames[0])}/{second_word[0]}"]


def similarity(a: Name, b: Name) -> float:
    """How well two names pass for one under any of the customs."""
    best = max(vietnamese(a, b), vietnamese(b, a))
    if a.surname == b.surname:
        best = max(best, _one_name(a, b), _one_name(b, a))
    return max(best, _turned(a, b), _turned(b, a))


def generation(name: Name) -> str:
    """Jr., Filho, Neto and their like."""
    if len(name.surname) > 1 and name.surname[-1] in GENERATIONS:
        return "jr" if name.surname[-1] == "filho" else name.surname[-1].replace("tt", "t")
    return "" if name.suffix.isdigit() else name.suffix


def vietnamese(a: Name, b: Name) -> float:
    """The same words in another order, some cut to initials; or the middle names left out."""
    words = _vietnamese(a)
    if not words:
        return 0.0
    others = _words(b)
    if len(others) == 2 < len(words):
        return 0.7 if sorted(others) == sorted((words[0], words[-1])) else 0.0
    whole = [word for word in others if len(word) > 1]
    left = list(words)
    for word in whole:
        if word not in left:
            return 0.0
        left.remove(word)
    if sorted(word[0] for word in left) != sorted(word for word in others if len(word) == 1):
        return 0.0
    if len(words) < 3 or not whole:
        return 0.0
    # People go by the last word, which is then the one to come first or to stay whole.
    if words[-1] in whole:
        if len(whole) == 1:
            return 0.55
        return 0.9 if left else 0.0
    return 0.5 if b.forenames[:1] == (words[-1][0],) and whole == words[:1] else 0.0


def _one_name(a: Name, b: Name) -> float:
    """A single name, and the same doubled to fill a form: Sutarwiyah, S."""
    if a.forenames or not _pads_one_name(b):
        return 0.0
    return 0.92 if b.forenames == b.surname else 0.7


def _turned(a: Name, b: Name) -> float:
    """A family name that leads, as in Hungary, or a father's name cut short, as in South India."""
    if not (b.surname == a.forenames[:1] and b.forenames and _may_be_turned(a)):
        return 0.0
    initials = [word[0] for word in a.forenames[1:] + a.surname]
    if list(b.forenames) not in (initials, initials[:1], initials[::-1]):
        return 0.0
    return 0.78 if tables.bearers(a.forenames[0]) < _RARE else 0.55


def _pads_one_name(name: Name) -> bool:
    """Whether the given name only repeats the surname, whole or as its initial."""
    if len(name.forenames) != 1 or not name.surname:
        return False
    last = name.surname[-1]
    return len(last) > 3 and name.forenames[0] in (last, last[0]) and last not in ASIAN


def _may_be_turned(name: Name) -> bool:
    """Whether what was parsed as the first name may really be the surname."""
    if not name.forenames or name.surname[-1] in ASIAN:
        return False
    first = name.forenames[0]
    return len(first) > 3 and first not in ASIAN and tables.bearers(first) < _COMMON


def _words(name: Name) -> list[str]:
    """The folded words, the family name's first, with each initial as a word of its own."""
    words = fold(name.family).split()
    for word in name.given.split():
        if is_initials(word, cased=True):
            words += list(fold(word).replace(" ", ""))
        else:
            words += fold(word).split()
    return words


def _vietnamese(name: Name) -> list[str]:
    """The words of a Vietnamese name in full, the family name first; none for another name."""
    if not (name.forenames and (name.surname[-1] in VIETNAMESE or name.forenames[0] in VIETNAMESE)):
        return []
    if name.family.isalpha() and name.given.isalpha() and (name.family + name.given).isascii():
        return []  # two words
    family = fold(name.family).split()
    given = fold(name.given).split()
    words = family + given if name.surname[-1] in VIETNAMESE else given + family
    if len(words) < 3 or not all(1 < len(word) < 8 for word in words):
        return []
    # Dang, Ho and Lam are also Chinese, so then another word must tell.
    return words if words[0] in _ONLY_VIETNAMESE or any(map(_SOUNDS_VIETNAMESE, words[1:])) else []
