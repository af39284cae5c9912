"""Spellings of one word: transliterations, slips and nicknames."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from graphres.names.syllables import SURNAMES, is_pinyin, is_pinyin_pair, is_syllable
from graphres.names.wordlists import rows

_SOUNDS = {
    "shch": "s", "tsch": "ch", "tch": "ch", "sch": "sh", "kh": "h", "ph": "f", "th": "t",
    "dj": "d", "ck": "k", "ch": "ch", "x": "ks", "tz": "ts", "w": "v", "c": "k",
    "ae": "a", "oe": "o", "ue": "u", "ou": "u", "oo": "u", "ee": "i", "y": "i", "j": "i",
}  # fmt: skip
_SOUND = re.compile("|".join(_SOUNDS))
_DOUBLE = re.compile(r"(.)(?=\1)")
_EDGES = re.compile(r"^i(?=e)|(?<=[aeiou])h$|(?<=[^aeiou])i(?=eva?$)|(?<=[ae])i(?=eva?$)")
# The Arabic article, in any vowel, and assimilated or not: Abd al-Rahman, Abdurrahman, Zeineddine.
_SERVANT = re.compile(r"^abd(?:[aeiou]{1,2}l|[aeiou]([rsnzdt])(?=\1|$)|[eu](?=r))?(.*?)e?$")
_FAITH = re.compile(r"(?<=...)(?:[aeiu]ld|[aeiou]dd|ett)(?:ine?|een|ien)$")
_KOREAN = {
    "woo": "u", "wu": "u", "eo": "u", "oo": "u", "ou": "u", "ee": "i", "ui": "i",
    "sh": "s", "ch": "j", "k": "g", "p": "b", "t": "d", "r": "l",
}  # fmt: skip
_KOREAN_SOUND = re.compile("|".join(_KOREAN))


@lru_cache(maxsize=1 << 17)
def skeleton(token: str) -> str:
    """What the transliterations of a word share. Pinyin and short syllables stay as they are.

    >>> skeleton("mueller") == skeleton("muller"), skeleton("xue") == skeleton("xu")
    (True, False)
    """
    if len(token) < 4 or token in SURNAMES or (len(token) < 5 and is_syllable(token)):
        return token
    if token.startswith("abd"):
        token = _SERVANT.sub(r"abd\2", token)
    if token.endswith(("in", "ine", "en")):
        token = _FAITH.sub("din", token)
    if token.endswith(("off", "eff")) and len(token) > 5:
        token = token[:-2] + "v"
    simplified = _DOUBLE.sub("", _SOUND.sub(_sound, token))
    if simplified.startswith("ie") or simplified.endswith(("h", "ev", "eva")):
        simplified = _EDGES.sub("", simplified)
    if simplified != token and len(token) > 4 and (is_pinyin(token) or is_pinyin_pair(token)):
        return token
    return simplified


def _sound(letters: re.Match[str]) -> str:
    return _SOUNDS[letters[0]]


@lru_cache(maxsize=1 << 15)
def korean_skeleton(token: str) -> str:
    """What the romanisations of a Korean name share.

    >>> korean_skeleton("seongwoo") == korean_skeleton("sungwu")
    True
    """
    return _KOREAN_SOUND.sub(lambda letters: _KOREAN[letters[0]], token)


def one_typo(a: str, b: str) -> bool:
    """Whether one letter added, dropped, changed or swapped with the next makes `a` into `b`."""
    if abs(len(a) - len(b)) > 1 or (a[:2] != b[:2] and a[-2:] != b[-2:]):
        return False
    return _edit_distance()(a, b, score_cutoff=1) == 1


@cache
def _edit_distance() -> Callable[..., int]:
    from rapidfuzz.distance import OSA  # only when needed, and once: this is a hot path

    return OSA.distance


def _formal_names() -> dict[str, frozenset[str]]:
    formal: dict[str, frozenset[str]] = {}
    for row in rows("nicknames"):
        for form in row:
            formal[form] = formal.get(form, frozenset()) | {row[0]}
    return formal


FORMAL = _formal_names()  # for each form of a name, the formal names that it can stand for
ROMANISED = {spelling: row[0] for row in rows("romanisations") for spelling in row}
