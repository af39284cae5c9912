"""SpringerLink CSV, which has nothing between two authors."""

from graphres.readers import fields, separators
from graphres.readers.build import RawAuthor
from graphres.readers.formats.tables import cells, columns
from graphres.records import Paper


def fits(header: list[str]) -> bool:
    return "authors" in header and ("item title" in header or "item doi" in header)


def parse_row(row: cells.Row) -> Paper:
    layout = columns.of_export(tuple(row))
    written = fields.text(row.get("authors", ""))
    listed = separators.run_together(written)
    if written and (
        len(listed) == 1 or ";" in written
    ):  # one author, or a list that someone has mended
        return cells.paper(row, layout, cells.all_authors(row, layout))
    return cells.paper(row, layout, [RawAuthor(name) for name in listed])
