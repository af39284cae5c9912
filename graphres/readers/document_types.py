"""One word for each kind of document, whatever a database calls it."""

import re
from functools import lru_cache
from typing import Any

from graphres.readers import fields

# Where a record names several kinds, the first of these wins: a review is also an article.
_NAMES = {
    "correction": "erratum, published erratum, correction addition, corrigendum",
    "retraction": "retraction of publication, retraction notice",
    "editorial": "editorial material",
    "letter": "letters and comments, letter to the editor",
    "book review": "review book",
    "review": "review article, systematic review, reviews, short survey",
    "meeting abstract": "conference abstract, abst",
    "preprint": "posted content, unpb",
    "conference paper": """proceedings paper, proceedings article,
        conference proceedings article, paper conference, inproceedings, conference, conf,
        cpaper, proceeding, conference proceeding, conference proceedings""",
    "chapter": "book chapter, book section, incollection, inbook, chap, echap, book part",
    "thesis": "dissertation, phdthesis, mastersthesis, thes, dissertation thesis",
    "report": "techreport, rprt",
    "dataset": "data, data set",
    "book": "monograph, edited book, ebook, edbook, book whole, book edited",
    "article": """journal article, journal articles, article journal, jour, ejour, jfull,
        research article, article in press, article electronic, data paper, original article,
        journal paper, case reports""",
}
OTHER = "other"
TYPES = (*_NAMES, OTHER)
_KINDS = {
    re.sub(r"\s", "", name): kind
    for kind, names in _NAMES.items()
    for name in (kind, *names.split(","))
    if name
}
_RANK = {kind: rank for rank, kind in enumerate(_NAMES)}
_UNTOLD = {"misc", "gen", "generic", "unknown", "text"}


def as_written(value: Any) -> str:
    """The source's own words for a type, parted by semicolons."""
    return _tidied(fields.text(value)[:300]) if value else ""


@lru_cache(maxsize=1024)
def _tidied(text: str) -> str:
    return "; ".join(filter(None, map(str.strip, re.split("[;|]", text))))


@lru_cache(maxsize=1024)
def normal(written: str) -> str:
    """The one of `TYPES` that a source's words stand for, or "" if they tell nothing.

    >>> normal("Journal Article; Review"), normal("JOUR"), normal("News Item"), normal("misc")
    ('review', 'article', 'other', '')
    """
    words = {re.sub(r"[\W_]", "", part) for part in written.lower().split(";")} - {""}
    known = [_KINDS[word] for word in words if word in _KINDS]
    if known:
        return min(known, key=_RANK.__getitem__)
    return OTHER if words - _UNTOLD else ""
