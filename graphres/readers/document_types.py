"""One word for each kind of document, whatever a database calls it."""

import re
from functools import lru_cache
from typing import Any

from graphres.readers import fields

# Where a record names several kinds, the first of these wins: a review is also an article.
_NAMES = {
    "correction": "erratum, published erratum, correction addition",
    "retraction": "retraction of publication, retraction notice",
    "editorial": "editorial material",
    "letter": "",
    "book review": "review book",
    "review": "review article, systematic review, reviews",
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
        research article, article in press, article electronic""",
}
_KINDS = {
    re.sub(r"\s", "", name): kind
    for kind, names in _NAMES.items()
    for name in (kind, *names.split(","))
    if name
}
_RANK = {kind: rank for rank, kind in enumerate(_NAMES)}
_UNTOLD = {"misc", "gen", "generic", "other", "unknown", "text"}


def normal(value: Any) -> str:
    """The common word for a type, or a list of types parted by semicolons; else the first as it is.

    >>> normal("Journal Article; Review"), normal("JOUR"), normal("Short survey")
    ('review', 'article', 'short survey')
    """
    return _normal(fields.text(value)[:300]) if value else ""


@lru_cache(maxsize=1024)
def _normal(text: str) -> str:
    named = [part.strip() for part in re.split("[;|]", text.lower()) if part.strip()]
    kinds = (_KINDS.get(re.sub(r"[\W_]", "", name)) for name in named)
    known = [kind for kind in kinds if kind]
    others = (name[:60] for name in named if name not in _UNTOLD)
    return min(known, key=_RANK.__getitem__) if known else next(others, "")
