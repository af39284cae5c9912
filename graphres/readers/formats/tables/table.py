"""Find a table's header, tell whose export it is, and read its rows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from types import ModuleType

from graphres.readers import not_papers
from graphres.readers.formats.databases import scopus, wos
from graphres.readers.formats.tables import (
    columns,
    counts,
    dimensions,
    dspace,
    lens,
    pubmed_csv,
    rows,
    springer,
    translations,
)
from graphres.readers.formats.tables.translations import header_of
from graphres.readers.source import Place, Source, Unreadable, in_words
from graphres.records import Paper

Cells = tuple[Place, list[str]]

PREAMBLE = 50  # rows that may stand above the header
_SAMPLE = 200  # rows that tell whether a table is of papers
_EXPORTS: dict[str, ModuleType] = {
    "Scopus": scopus,
    "Web of Science": wos,
    "Dimensions": dimensions,
    "Lens": lens,
    "PubMed": pubmed_csv,
    "Springer": springer,
    "DSpace": dspace,
}
_MISSING = {"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "<NA>"}
_AS_TEXT = re.compile(r'="(.*)"|\'([=+@-].*)', re.S)  # how exports keep a spreadsheet from guessing
_NUMBER = re.compile(r"[\d.,' %-]*|=\w+\(.*\)")
_TOTAL = re.compile(
    r"(?:grand |sub)?(?:totals?|sum|average|mean|count|gesamt|summe|insgesamt|totale|totaal|suma"
    r"|soma|razem|toplam|итого|всего|合计|总计|合計|합계)(?:\W+(?:\d+|citations|papers|documents|records"
    r"|general|geral|général))*\W*",
    re.I,
)
_RESULT = {"author id", "author name", "confidence"}


class NoHeader(Unreadable):
    """No row names an authors column."""


class NotPapers(NoHeader):
    """The table is of something else."""

    def __init__(self, seems: str) -> None:
        super().__init__(
            f"this seems to be {seems}, and not a table of papers. "
            "If each row is a paper, name its authors with --column authors=HEADER"
        )
        self.seems = seems


class PlacedRow(dict[str, str]):
    """A row's values by column, and where they stand in the file."""

    def __init__(self, place: Place, header: list[str], cells: list[str], surplus: int) -> None:
        self.place = place
        self.header = header
        self.cells = cells
        self.surplus = surplus  # the cells that were taken out to fit the header


def find_header(top: list[list[str]], chosen: Mapping[str, str]) -> tuple[int, int]:
    """How many fields the best header among these rows names (0 for none), and its index."""
    scores = [(_score(cells, index, chosen), -index) for index, cells in enumerate(top)]
    score, index = max(scores, default=(0, 0))
    return score, -index


def _score(cells: list[str], index: int, chosen: Mapping[str, str]) -> int:
    header = header_of(cells[:2000])
    layout = columns.guess(header, chosen)
    if "authors" in layout.keys() & chosen.keys() or dimensions.fits(header):
        return len(layout)
    if not columns.names_authors(layout):
        return 0
    # In prose or code, the word "Authors" may stand on a line of its own.
    is_stray = re.search(r"[#:\[{*]", cells[0]) or (index > 2 and len(cells) == 1)
    return 0 if len(layout) == 1 and is_stray else len(layout)


def read(source: Source, table: Iterable[Cells], container: str) -> Iterator[Paper]:
    filled = (row for row in table if any(cell.strip() for cell in row[1]) and row[1] != ["```"])
    top = list(islice(filled, PREAMBLE))
    score, index = find_header([cells for _, cells in top], source.columns)
    if not score:
        raise _no_header(top, source.columns)
    header = header_of(top[index][1])
    if set(header) >= _RESULT:
        raise Unreadable("this is a result of graphres, not an export")
    export = next((name for name, module in _EXPORTS.items() if module.fits(header)), None)
    if source.columns and export == "Scopus":  # the user names a column as the file does
        written = [columns.normal(cell) for cell in top[index][1]]
        chosen = set(map(columns.normal, source.columns.values()))
        header = [own if own in chosen else name for own, name in zip(written, header, strict=True)]
    absent = [name for name in source.columns.values() if columns.normal(name) not in header]
    if absent and not export:
        raise _no_header(top[index : index + 1], source.columns)
    if absent:
        source.note(f"it has no column {absent[0]!r}, so --column does not apply to it")
    elif source.columns:
        export = None
    source.is_table = True
    source.report.format = f"{export} {container}" if export else container
    source.report.columns = sorted(set(header) - {""})
    source.report.declare(
        columns.fields_of(columns.guess(header, {} if export else source.columns))
    )
    notices = {_opening(cells) for _, cells in top[:index]} - {""}
    below = (row for row in chain(top[index + 1 :], filled) if _opening(row[1]) not in notices)
    body = _body(source, header, below, export == "Scopus")
    for column in columns.guess(header, {} if export else source.columns).get("citations", ()):
        body = counts.checked(source, column, body)
    if export:
        return source.papers(body, lambda row: rows.not_empty(_EXPORTS[export].parse_row(row)))
    layout = columns.guess(header, source.columns)
    first = list(islice(body, _SAMPLE))
    seems = not_papers.table(header, layout, [row for _, row in first])
    if seems and not source.columns.keys() & {"authors", "family"}:
        raise NotPapers(seems)
    return rows.read(source, layout, chain(first, body))


def _opening(cells: list[str]) -> str:
    """How a row of one cell starts: files appended to each other repeat their notices."""
    return "" if any(cells[1:]) else cells[0][:15]


def _body(
    source: Source, header: list[str], table: Iterator[Cells], is_scopus: bool
) -> Iterator[tuple[Place, dict[str, str]]]:
    first_names = translations.names_of(header[0])
    for place, cells in table:
        if columns.normal(cells[0]) in first_names and _is_header(cells, header):
            header = header_of(cells)  # another file, appended
            continue
        written = len(cells)
        if is_scopus:
            cells = scopus.realign(header, [cell.strip() for cell in cells])
        if any(cell.strip() for cell in cells[len(header) :]):
            source.skip(
                place,
                f"{len(cells)} cells under a header of {len(header)}: "
                "is a separator inside a cell without quotes?",
            )
            continue
        row = PlacedRow(place, header, cells, written - len(cells))
        for name, cell in zip(header, cells, strict=False):
            if not row.get(name):
                row[name] = value(cell.strip())
            elif name in dspace.LISTS and cell.strip() not in ("", row[name]):
                row[name] += f"||{cell.strip()}"
        if _is_total(row):
            source.note(f"{in_words(place)} holds totals, and is no paper")
        else:
            source.sample(place, row)
            yield place, row


def _is_total(row: dict[str, str]) -> bool:
    texts = (cell for cell in row.values() if not _NUMBER.fullmatch(cell))
    first = next(texts, None)
    return bool(first and _TOTAL.fullmatch(first)) and all(map(_TOTAL.fullmatch, texts))


def _is_header(cells: list[str], header: list[str]) -> bool:
    named = set(header) - {""}
    return len(named.intersection(header_of(cells))) > len(named) / 2


def value(cell: str) -> str:
    match = _AS_TEXT.fullmatch(cell)
    if match:
        return match[1] or match[2] or ""
    return "" if cell in _MISSING else cell


def _no_header(top: list[Cells], chosen: Mapping[str, str]) -> NoHeader:
    widest = max((cells for _, cells in top[:10]), key=lambda c: sum(map(bool, c)), default=[])
    shown = ", ".join(repr(cell.strip()[:30]) for cell in widest[:12] if cell.strip())
    shown += ", ..." if len(widest) > 12 else ""
    have = set(map(columns.normal, widest))
    absent = [name for name in chosen.values() if columns.normal(name) not in have]
    if absent:
        return NoHeader(f"no column {absent[0]!r} among {shown}")
    header = [columns.normal(cell) for cell in widest]
    seems = not chosen and not_papers.without_authors(header, columns.guess(header, {}))
    if seems and len(widest) > 1:
        return NotPapers(seems)
    if len(widest) < 2:
        return NoHeader(
            "not a format that graphres reads: BibTeX, RIS, RefWorks, Web of Science, MEDLINE, "
            "XML, JSON, PDF, or a table with an authors column (--column authors=HEADER)"
        )
    return NoHeader(f"no authors column among {shown}: name it with --column authors=HEADER")
