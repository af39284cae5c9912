"""Mending what encodings, markup and word processors do to a name."""

import html
import re
import unicodedata
from urllib.parse import unquote

from graphres.names.parsing import latex

LOST = "\ufffd"  # stands for a letter that no one can bring back
HYPHENS = str.maketrans(dict.fromkeys("‐‑‒–—―−─﹣－", "-"))

_ONLY_LETTERS = re.compile(f"[A-Za-zÀ-ſ{LOST} .,'-]*").fullmatch
_MARKUP = re.compile(r"<sup>.*?</sup>|<[^<>]*>|\$\^[^$]*\$|\\(?:textsuperscript|inst)\{.*?\}", re.I)
_ESCAPED = re.compile(r"\\u([0-9a-fA-F]{4})|<U\+([0-9A-F]{4})>")
_PERCENT = re.compile(r"%[C-E][0-9A-F]%[89AB][0-9A-F]")
# UTF-8 read as a code page: a lead byte's letter, then something else past ASCII.
_MOJIBAKE = re.compile(r"[Â-ïĂĹĐ√ƒ≈├┼ГР][^\x00-\x7fа-яё]|Ã(?![A-Z])")
_LOST = re.compile(r"\?+(?=[^\W\d_])|(?<=[^\W\d_])\?+|ï¿½")
_LOOSE_ACCENT = re.compile(r" [´¨ˇ˘˜ˆ¸˚˝] |[´¨ˇ˘˜ˆ¸˚˝\u00ad\u200b-\u200f\ufeff]")
_MIXED_WORD = re.compile(r"[A-Za-z]{2}[А-я]|[А-я][A-Za-z]{2}")
_LOOKALIKES = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")


def mend(text: str) -> str:
    r"""The text as its writer meant it, with `LOST` for each letter that is gone.

    >>> mend("BrÃ¼ckenthal, J&ouml;rg"), mend(r"Br{\"u}ckenthal, X.‐r.")
    ('Brückenthal, Jörg', 'Brückenthal, X.-r.')
    """
    if _ONLY_LETTERS(text) and not _MOJIBAKE.search(text):  # most names with accents
        return text
    text = html.unescape(html.unescape(text))
    text = _MARKUP.sub(" ", _ESCAPED.sub(_character, text))
    if _PERCENT.search(text):
        text = unquote(text)
    if "\\" in text or "{" in text:
        text = latex.plain(text)
    if _MOJIBAKE.search(text):
        text = _decoded(text)
    if _MIXED_WORD.search(text) and not re.search("[А-я]{3}", text):
        text = text.translate(_LOOKALIKES)
    text = _LOOSE_ACCENT.sub("", _LOST.sub(LOST, text)).translate(HYPHENS)
    return unicodedata.normalize("NFC", text)


def _character(escape: re.Match[str]) -> str:
    code = int(escape[1] or escape[2], 16)
    return chr(code) if chr(code).isprintable() else LOST


def _decoded(text: str) -> str:
    from ftfy import fix_encoding

    # In a word as short as a name, ftfy may see too little to dare; a capital inside it tells.
    if re.search(r"[a-z][Ã-Å][^\x00-\x7f]|\b[Ã-Å][^\x00-\x7fà-ÿ][a-z]", text):
        try:
            return fix_encoding(text.encode("sloppy-windows-1252").decode())
        except UnicodeError:
            pass
    return fix_encoding(text)
