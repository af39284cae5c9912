"""A table in a web page, as CNKI and many repositories save one under the name of a workbook."""

from collections.abc import Iterator

from lxml import etree

from graphres.readers.formats.tables import table
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper


def read(source: Source) -> Iterator[Paper]:
    try:
        return table.read(source, _rows(source), "HTML table")
    except table.NoHeader as error:
        raise Unreadable(
            "this is a web page, not an export: perhaps the download failed"
        ) from error


def _rows(source: Source) -> Iterator[table.Cells]:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    page = etree.fromstring("".join(source.lines()).encode(), parser)
    if page is None:
        return
    for line_break in page.iter("br"):
        line_break.text = " "
    for number, row in enumerate(page.iter("tr"), 1):
        cells = ("".join(cell.itertext()) for cell in row.iterchildren("td", "th"))
        yield f"row {number}", [" ".join(cell.split()) for cell in cells]
