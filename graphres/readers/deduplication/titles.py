"""A title without what a database adds to it or drops from it."""

import re
import unicodedata

from graphres.names import fold
from graphres.names.parsing import latex
from graphres.readers import fields

_WORDS = (
    r"abstract|review|editorial|letter|comment|retracted|withdrawn|article in \w+|in \w+|vol \d"
)
_NOTE = re.compile(
    rf"(?<=\S)[ .]*(?:\[[^\[\]]{{1,200}}\]|\((?:{_WORDS})[^()]{{0,60}}\))\.?$"
    r"|^(?:retracted(?: article)?|withdrawn): ",
    re.I,
)
_NUMBERED = re.compile(r"\[(?:part )?[\divx]+\]", re.I)  # tells one part from the next
_ARTICLES = re.compile(r"\b(?:the|an?|der|die|das|l[ae]s?|el|los|il)\b", re.I)
_NOTICE = re.compile(
    r"^(?:author |publisher )?(?:errat(?:um|a)|corrigendum|correction|retraction(?: not\w+)?)"
    r"(?: ?[:.“\"]| (?:to|for)\b)|\(vol \d+, (?:pg|artn) ",
    re.I,
)
_SUBTITLE = re.compile(r"[:.?] | [-–—] |—")
_SHORTEST_MAIN_TITLE = 4  # words
# Such a subtitle makes another paper, which may stand on the same page.
_OWN_PIECE = re.compile(r"\b(?:part|reply|response|comment|rejoinder)\b|^\W*[\divx]+\b", re.I)
_GREEK = re.compile("[α-ωΑ-ΡΣ-Ω]")
_NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve"
_NUMBERS = {word: str(number) for number, word in enumerate(_NUMBER_WORDS.split(), 1)}
_SPELLINGS = [
    (re.compile(british), american)
    for british, american in {
        "[ao]e(?=[a-z]{2})": "e",
        "(?<=[a-z]{3})our": "or",
        r"(?<=[bt])re(?=s?\b)": "er",
        "(?<=[iy])s(?=e|ing|ation)": "z",
        "ll(?=ed|ing)": "l",
        "sulph": "sulf",
    }.items()
]


def without_notes(title: str) -> str:
    """The title without markup, and without a note in brackets at its end.

    >>> without_notes("Peat <i>in situ</i>. [Review] [42 refs]"), without_notes("[Torf].")
    ('Peat in situ', '[Torf].')
    """
    if "<" in title or ("&" in title and ";" in title):
        title = fields.text(title)
    if "\\" in title:
        title = latex.plain(title)
    if title.endswith(("]", ")", "].", ").")) or title.startswith(("RETR", "Retra", "WITHD")):
        for _ in range(4):
            note = _NOTE.search(title)
            if not note or _NUMBERED.search(note[0]):
                break
            title = title[: note.start()] + title[note.end() :]
    return title


def is_notice(title: str) -> bool:
    """Whether it heads a correction or a retraction of another paper.

    >>> is_notice("Erratum to: Peat"), is_notice("Correction of drift in peat")
    (True, False)
    """
    return bool(_NOTICE.search(title))


def are_variants(a: str, b: str) -> bool:
    """Whether two titles differ only as databases spell one, or by a subtitle that one lacks.

    >>> are_variants("The 2 fibres of TNF-α & peat", "Two fibers of TNF-alpha and peat: a study")
    True
    >>> are_variants("Peat in male rats", "Peat in female rats")
    False
    """
    a = without_notes(a)
    b = without_notes(b)
    if _skeleton(a) == _skeleton(b):
        return bool(_skeleton(a))
    short, long = sorted((a, b), key=lambda title: len(_skeleton(title)))
    main, *subtitle = _SUBTITLE.split(long, maxsplit=1)
    if not subtitle or _OWN_PIECE.search(subtitle[0]) or len(main.split()) < _SHORTEST_MAIN_TITLE:
        return False
    return _skeleton(main) == _skeleton(short)


def _skeleton(title: str) -> str:
    """Its letters and digits, without what varies. Old Web of Science records drop articles."""
    spelt = _GREEK.sub(_letter_name, title.replace("µ", "μ")).replace("&", " and ")
    words = (_NUMBERS.get(word, word) for word in fold(_ARTICLES.sub("", spelt)).split())
    text = " ".join(words)
    for british, american in _SPELLINGS:
        text = british.sub(american, text)
    return text.replace(" ", "")


def _letter_name(letter: re.Match[str]) -> str:
    return f" {unicodedata.name(letter[0]).split()[-1].replace('LAMDA', 'LAMBDA')} "
