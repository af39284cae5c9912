"""Names written in Han characters or Hangul."""

import re

from graphres.names.folding import fold
from graphres.names.wordlists import pairs, words

_LETTERS = "\u3005\u3400-\u9fff\uf900-\ufaff\uac00-\ud7a3\U00020000-\U0003134f"
_RUN = re.compile(f"[{_LETTERS}][{_LETTERS}\u3041-\u30fa\u30fc]*")
_LATIN = re.compile("[A-Za-z]")
_READINGS = pairs("surname readings")
_LONG_SURNAMES = words("two-character surnames")
_SURNAMES = frozenset("".join(words("surname characters")))
_LIST = re.compile(f"[{_LETTERS}]{{2,5}}(?:[ ,，、/]+[{_LETTERS}]{{2,5}})+[ ,，、]*")


def listed(text: str) -> list[str]:
    """The whole names in a list of them; none if it may be one name in two parts.

    >>> listed("王岚清 赵牧"), listed("山田 太郎")
    (['王岚清', '赵牧'], [])
    """
    runs = _RUN.findall(text) if _LIST.fullmatch(text) else []
    whole = [
        (run[0] in _SURNAMES and len(run) < 4) or (run[:2] in _LONG_SURNAMES and len(run) > 2)
        for run in runs
    ]
    are_long = all(len(run) > 2 for run in runs) and " " not in text.replace(", ", "")
    return runs if all(whole) or are_long or (len(runs) > 2 and any(whole)) else []


def without_gloss(text: str) -> str:
    """A romanised name without the characters that some journals print beside it."""
    return _RUN.sub(" ", text) if _LATIN.search(text) else text


def divide(text: str) -> tuple[str, str] | None:
    """The family and the given name, or None for a name in another script.

    >>> divide("欧阳小明"), divide("小明 王")
    (('欧阳', '小明'), ('王', '小明'))
    """
    runs = _RUN.findall(text)
    if not runs:
        return None
    if len(runs) == 1:
        whole = runs[0]
        cut = 2 if whole[:2] in _LONG_SURNAMES or len(whole) > 3 else 1
        return whole[:cut], whole[cut:]
    head = runs[0]
    tail = "".join(runs[1:])
    given_first = len(tail) == 1 < len(head) or tail in _LONG_SURNAMES
    if given_first and "," not in text and head not in _LONG_SURNAMES:
        return tail, head
    return head, tail


def read_surname(family: str) -> str:
    return _READINGS.get(family) or fold(family).replace(" ", "")
