"""Dimensions CSV and Excel."""

import re

from graphres.readers import bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.tables import cells, columns
from graphres.records import Paper

# The raw strings come first; the standardised names fill in for them.
AFFILIATIONS = (
    "authors raw affiliation",
    "authors affiliations",
    "authors affiliations name of research organization",
)


def fits(header: list[str]) -> bool:
    marks = {"publication id", "pubyear", "dimensions url"}
    return len(marks.intersection(header)) > 1 or bool(set(AFFILIATIONS) & set(header))


def parse_row(row: cells.Row) -> Paper:
    names = bylines.outside_brackets(fields.unescape(row.get("authors", "")), ";")
    authors = [RawAuthor(name) for name in names if name]
    if len(authors) == 1:
        authors = bylines.split(authors[0].name, inverted=True)
    for column in AFFILIATIONS:
        placed = _placed(row.get(column, ""))
        authors = authors or placed
        byline = AuthorList(authors)
        in_step = [author.name for author in authors] == [entry.name for entry in placed]
        for at, entry in enumerate(placed):
            author = authors[at] if in_step else byline.find(entry.name)
            if author:
                author.affiliations = author.affiliations or entry.affiliations
    layout = columns.of_export(tuple(row))
    byline = AuthorList(authors)
    byline.move_emails()
    cells.mark_corresponding(byline, cells.cell(row, layout, "corresponding"))
    paper = cells.paper(row, layout, authors)
    cited = row.get("cited references")
    if cited:
        # An entry is "[authors]|source|year|volume|issue|pages|DOI|id|citations".
        works = [entry.split("|") for entry in re.split(r";\s*(?=\[)", cited)]
        keys = (next(filter(fields.doi, w), None) or _id(w) or "|".join(w) for w in works)
        paper.references = fields.references(keys)
    return paper


def _id(parts: list[str]) -> str | None:
    return next((part for part in parts if part.startswith("pub.")), None)


def _placed(text: str) -> list[RawAuthor]:
    """Read "Ostrel, Mina (Univ A; Univ B (UB)); Yarrow, Ben ()"."""
    authors = []
    for entry in filter(None, bylines.outside_brackets(fields.unescape(text), ";")):
        start = opening(entry)
        places = bylines.outside_brackets(entry[start + 1 :].removesuffix(")"), ";")
        authors.append(RawAuthor(entry[:start].strip(), list(filter(None, places))))
    return authors


def opening(entry: str) -> int:
    """Where the last pair of brackets opens; an earlier pair holds a nickname."""
    depth = 0
    for mark in reversed(list(re.finditer("[()]", entry))):
        depth += 1 if mark[0] == ")" else -1
        if depth <= 0:
            return mark.start()
    return entry.find("(") if "(" in entry else len(entry)
