"""A name reduced to the letters and the punctuation that its parsing looks at."""

import re
import unicodedata

from graphres.names.folding import fold
from graphres.names.parsing.damage import LOST
from graphres.names.parsing.trimming import trim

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


def clean(text: str) -> tuple[str, str, str]:
    """A name's letters and punctuation, its nickname, and its DBLP number.

    >>> clean("J&ouml;rn (Joe) Vellmer 0002")
    ('Jörn  Vellmer ', 'Joe', '0002')
    """
    text, aside, number = trim(text), "", ""
    if "M" in text:
        text = _MARIA.sub("María ", text)
    if not _PLAIN(text):
        if (found := _ASIDE.search(text)) and fold(rest := _ASIDE.sub("", text)):
            text, aside = rest, found[1] or found[2] or ""
        if found := _NUMBER.search(text):
            text, number = text[: found.start()] + text[found.end() :], found[0]
        text = _ORDINAL.sub(lambda found: _ORDINALS[found[0].lower()], text)
        text = unicodedata.normalize("NFKC", text.translate(_MARKS))
        text = "".join(c if c in _KEPT or unicodedata.category(c)[0] in "LM" else " " for c in text)
    if "-" in text:
        text = _HYPHEN.sub("-", text)
    return _GLUED.sub(". ", text) if "." in text else text, aside, number
