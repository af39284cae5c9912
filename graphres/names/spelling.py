"""Spellings of one word: transliterations, slips and nicknames."""

import re
from functools import lru_cache

from graphres.names.syllables import SURNAMES, is_pinyin, is_pinyin_pair
from graphres.names.wordlists import rows

_SOUNDS = {
    "shch": "s", "tsch": "ch", "tch": "ch", "sch": "sh", "kh": "h", "ph": "f", "th": "t",
    "ck": "k", "ch": "ch", "x": "ks", "tz": "ts", "w": "v", "c": "k",
    "ae": "a", "oe": "o", "ue": "u", "ou": "u", "y": "i", "j": "i",
}  # fmt: skip
_SOUND = re.compile("|".join(_SOUNDS))
_DOUBLE = re.compile(r"(.)\1+")
_EDGES = re.compile(r"^i(?=e)|(?<=[aeiou])h$|(?<=[^aeiou])i(?=eva?$)|(?<=[ae])i(?=eva?$)")
_KOREAN = {
    "woo": "u", "wu": "u", "eo": "u", "oo": "u", "ou": "u", "ee": "i", "ui": "i",
    "sh": "s", "ch": "j", "k": "g", "p": "b", "t": "d", "r": "l",
}  # fmt: skip
_KOREAN_SOUND = re.compile("|".join(_KOREAN))


@lru_cache(maxsize=1 << 17)
def skeleton(token: str) -> str:
    """What the transliterations of a word share. Pinyin has one spelling, so it stays.

    >>> skeleton("mueller") == skeleton("muller"), skeleton("xue") == skeleton("xu")
    (True, False)
    """
    if len(token) < 4 or token in SURNAMES or is_pinyin(token):
        return token
    if token.endswith(("off", "eff")) and len(token) > 5:
        token = token[:-2] + "v"
    if is_pinyin_pair(token) and len(token) > 4:
        return token
    token = _DOUBLE.sub(r"\1", _SOUND.sub(lambda found: _SOUNDS[found[0]], token))
    return _EDGES.sub("", token)


@lru_cache(maxsize=1 << 15)
def korean_skeleton(token: str) -> str:
    """
    >>> korean_skeleton("seongwoo") == korean_skeleton("sungwu")
    True
    """
    return _KOREAN_SOUND.sub(lambda found: _KOREAN[found[0]], token)


def one_slip(a: str, b: str) -> bool:
    """Whether one letter added, dropped, changed or swapped with the next makes `a` into `b`."""
    if abs(len(a) - len(b)) > 1 or (a[:2] != b[:2] and a[-2:] != b[-2:]):
        return False
    from rapidfuzz.distance import OSA

    return OSA.distance(a, b, score_cutoff=1) == 1


def _formal_names() -> dict[str, frozenset[str]]:
    formal: dict[str, frozenset[str]] = {}
    for row in rows("nicknames"):
        for form in row:
            formal[form] = formal.get(form, frozenset()) | {row[0]}
    return formal


FORMAL = _formal_names()  # for each form of a name, the formal names that it can stand for
ROMANISED = {spelling: row[0] for row in rows("romanisations") for spelling in row}
