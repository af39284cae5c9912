"""A name reduced to the letters and the punctuation that its parsing looks at."""

import re
import unicodedata
from typing import NamedTuple

from graphres.names.folding import fold
from graphres.names.parsing.damage import LOST
from graphres.names.parsing.trimming import trim

_ASCII_LETTERS = re.compile(f"[A-Za-z .,{LOST}-]*").fullmatch  # the quicker of two checks
_PLAIN = re.compile(r"(?:[^\W\d_\u02b0-\u02ffªº¹²³\u2070-\u209f]|[ .,-])*").fullmatch
_ASIDE = re.compile(r"""[(\["“„«]([^()\[\]"“”„«»]*)[)\]"”“»]|(?<= )['‘](\w{2,})['’](?= )""")
_NUMBER = re.compile(r"(?<= )0\d{3}(?=\s*(?:,|$))")
_ORDINALS = {"2nd": "II", "3rd": "III", "4th": "IV"}
_ORDINAL = re.compile(r"\b(?:2nd|3rd|4th)\b", re.IGNORECASE)
_MARIA = re.compile(r"\bM(?:\.? ?[ªᵃ]\.?|\.a\.?(?= ))")
_MARKS = str.maketrans(dict.fromkeys("’‘ʼʻʹ`′", "'") | dict.fromkeys("，、;", ","))
_KEPT = ".,'-" + LOST
_HYPHEN = re.compile(r" ?-[ -]*")
_GLUED = re.compile(r"\.(?=[^\s.-])")


class Cleaned(NamedTuple):
    text: str  # letters and punctuation
    aside: str  # what stood in brackets or quotes, often a nickname
    number: str  # by which DBLP tells namesakes apart


def clean(text: str) -> Cleaned:
    """Take a written name's remarks out, and make its punctuation regular.

    >>> clean("J&ouml;rn (Joe) Vellmer 0002")
    Cleaned(text='Jörn  Vellmer ', aside='Joe', number='0002')
    """
    text = trim(text)
    aside = ""
    number = ""
    if "M" in text:
        text = _MARIA.sub("María ", text)
    if not (_ASCII_LETTERS(text) or _PLAIN(text)):
        text, aside = _take_aside(text)
        text, number = _take_number(text)
        text = _ORDINAL.sub(lambda ordinal: _ORDINALS[ordinal[0].lower()], text)
        text = unicodedata.normalize("NFKC", text.translate(_MARKS))
        text = "".join(c if c in _KEPT or unicodedata.category(c)[0] in "LM" else " " for c in text)
    if "-" in text:
        text = _HYPHEN.sub("-", text)
    if "." in text:
        text = _GLUED.sub(". ", text)
    return Cleaned(text, aside, number)


def _take_aside(text: str) -> tuple[str, str]:
    aside = _ASIDE.search(text)
    rest = _ASIDE.sub("", text)
    if not aside or not fold(rest):
        return text, ""
    return rest, aside[1] or aside[2] or ""


def _take_number(text: str) -> tuple[str, str]:
    number = _NUMBER.search(text)
    if not number:
        return text, ""
    return text[: number.start()] + text[number.end() :], number[0]
