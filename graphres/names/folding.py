"""Text in any script as lower-case ASCII words."""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

_APOSTROPHES = str.maketrans("", "", "'`")
_WORD = re.compile(r"[a-z0-9]+")
_NOT_ASCII = re.compile("[^\x00-\x7f]+")
_GREEK = re.compile("[\u0370-\u03ff\u1f00-\u1fff]")
# anyascii goes letter by letter, and Greek authors spell these pairs by their sound.
_DIGRAPHS = {"ου": "ou", "ευ": "ev", "αυ": "av", "γγ": "ng", " μπ": " b", " ντ": " d"}
_in_ascii = lru_cache(maxsize=1 << 10)(anyascii)  # most runs are one accented letter


def fold(text: str) -> str:
    """Lower-case ASCII words with one space between them; an apostrophe splits no word.

    >>> fold("Irazu-Beltrán, O’Neil"), fold("Щукин")
    ('irazu beltran oneil', 'shchukin')
    """
    if not text.isascii():
        text = text.replace("\ufffd", "")  # a lost letter splits no word
        if _GREEK.search(text):
            text = _spell_greek(text)
        text = _NOT_ASCII.sub(_romanised, text)
    text = text.lower()
    if text.isalpha():
        return text
    if text.replace(" ", "").isalpha():  # most names, for which the rest is slow
        return " ".join(text.split())
    return " ".join(_WORD.findall(text.translate(_APOSTROPHES)))


def _romanised(letters: re.Match[str]) -> str:
    return _in_ascii(letters[0])


def _spell_greek(text: str) -> str:
    text = " " + unicodedata.normalize("NFD", text.lower()).replace("\u0301", "")
    for pair, sound in _DIGRAPHS.items():
        text = text.replace(pair, sound)
    return text
