"""LaTeX markup as plain text."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

_LETTER = r"(?:\\[ijoOlL](?![A-Za-z]) ?|[A-Za-z])"
_ACCENTED = re.compile(
    rf"""\\([`'^"~=.]|[uvHtcdbkr](?![A-Za-z])) ?(?:\{{ ?\{{?({_LETTER})\}}? ?\}}|({_LETTER}))"""
)
_MARKS = dict(
    zip(
        "`'^\"~=.uvHtcdbkr",
        "\u0300\u0301\u0302\u0308\u0303\u0304\u0307\u0306\u030c\u030b\u0361\u0327\u0323\u0331"
        "\u0328\u030a",
        strict=True,
    )
)
_REST = re.compile(r"\\([A-Za-z]+)( ?)|\\(.)|\{|\}|~|\$", re.S)  # no class: a faster scan
_SPELLED = {"LaTeX": "LaTeX", "TeX": "TeX", "textquotesingle": "'", "backslash": ""}


def plain(text: str) -> str:
    r"""Resolve accents and symbols, and drop braces and formatting.

    A full LaTeX parser would take the bare % and & of real files for syntax, and is slow.

    >>> plain(r"{\L}ukasz M{\"u}ller \& Mart\'{\i}n: 5% of \emph{{DNA}}")
    'Łukasz Müller & Martín: 5% of DNA'
    """
    if "\\" in text:
        text = _ACCENTED.sub(_accented, text)
    return _REST.sub(_replace, text)


def _accented(match: re.Match[str]) -> str:
    letter = (match[2] or match[3]).strip()
    if letter.startswith("\\"):
        letter = letter[1] if letter[1] in "ij" else _symbol(letter[1:])
    return unicodedata.normalize("NFC", letter + _MARKS[match[1]])


def _replace(match: re.Match[str]) -> str:
    if match[1]:
        symbol = _symbol(match[1])
        # In running text, writers mean the space after \alpha; after \ss or \o they do not.
        is_letter = len(match[1]) <= 2 and symbol.isalpha() and symbol < "\u0370"
        return symbol if is_letter or not symbol else symbol + match[2]
    if match[3]:
        if match[3] in "&%$#_{}'":
            return match[3]
        return " " if match[3] in "\\ ,;:\n" else ""
    return " " if match[0] == "~" else ""


@lru_cache(maxsize=4096)
def _symbol(macro: str) -> str:
    if macro in _SPELLED:
        return _SPELLED[macro]
    spec = _symbols().get_macro_spec(macro)
    text = spec.simplify_repl if spec else None
    return text if isinstance(text, str) and "%" not in text and len(text) < 5 else ""


@cache
def _symbols() -> Any:
    from pylatexenc.latex2text import get_default_latex_context_db

    return get_default_latex_context_db()
