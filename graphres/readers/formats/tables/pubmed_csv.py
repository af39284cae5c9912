"""PubMed CSV."""

import re

from graphres.readers import bylines, fields
from graphres.readers.build import RawAuthor
from graphres.readers.formats.tables import cells, columns
from graphres.records import Paper

_CITATION = re.compile(r";(?P<volume>\w{1,9})(?:\((?P<issue>[^)]{1,20})\))?:(?P<pages>[\w-]{1,20})")


def fits(header: list[str]) -> bool:
    return {"pmid", "authors"} <= set(header) and bool({"citation", "journal book"} & set(header))


def parse_row(row: cells.Row) -> Paper:
    parts = fields.text(row.get("authors", "")).removesuffix(".").split(";")
    authors = [author for part in parts for author in authors_of(part)]
    where = _CITATION.search(row.get("citation", ""))
    if where:
        row = {**row, **where.groupdict("")}
    return cells.paper(row, columns.of_export(tuple(row)), authors)


def authors_of(part: str) -> list[RawAuthor]:
    """Semicolons set groups apart, whose names may hold commas."""
    if part.count(",") == 1 and not bylines.family_first(part.partition(",")[0].strip()).is_person:
        alone = bylines.split(part, inverted=True)  # "Ostrel, Mina", as `rewrite` leaves it
        last = part.partition(",")[2].strip()  # in "Kovari, Torvane GF", a second person
        if len(alone) == 1 and not re.search("[a-z] [A-Z]{1,3}$", last):
            return alone
    authors = [bylines.family_first(name.strip()) for name in part.split(",") if name.strip()]
    people = sum(author.is_person and not re.search(r"[()]", author.name) for author in authors)
    if 2 * people >= len(authors) or all(" " not in author.name for author in authors):
        return authors
    return [RawAuthor(part.strip(), is_group=not part.strip().startswith("et al"))]
