"""Labels in the cells of a table."""

import re
from collections.abc import Iterator

from graphres.names import short
from graphres.readers import bylines, separators
from graphres.readers.formats.databases import wos
from graphres.readers.formats.tables import cells, dimensions, pubmed_csv, rows
from graphres.readers.formats.tables.columns import Layout
from graphres.readers.formats.tables.table import PlacedRow
from graphres.readers.rewriting.fields import Edit, RecordLabels, Span, Splitter, edited, items

Changes = dict[int, str]  # the new text of a row's cells, by their index

_SCOPUS_ENTRY = re.compile(r"(?:&#?\w{1,8};|[^;]|;(?! ))+")
_WOS_REFERENCE = re.compile(r"(?:[^;\r\n]|;(?=2-))+")
_SUBLISTS = re.compile(r"(?:first|last|corresponding) authors?")
_OTHER_LISTS = ("authors", "author", "author names", "author full names", "au", "af")
_SPLITTERS: dict[str, Splitter] = {
    "Springer": separators.run_together,
    "PubMed": lambda slot: [a.name for a in pubmed_csv.authors_of(slot.removesuffix("."))],
}


class _Row:
    """A row and the changes to it."""

    def __init__(self, row: PlacedRow) -> None:
        self._row = row
        self.changes: Changes = {}

    def cells(self, *columns: str) -> Iterator[tuple[int, str]]:
        """The index and the text of each filled cell under these headers, in their order."""
        for column in columns:
            for at, (name, text) in enumerate(zip(self._row.header, self._row.cells, strict=False)):
                if name == column and text.strip() and at not in self.changes:
                    yield at, text

    def edit(self, at: int, edits: list[Edit]) -> None:
        if edits:
            self.changes[at] = edited(self._row.cells[at], edits)


def in_row(row: PlacedRow, labels: RecordLabels, layout: Layout, export: str) -> Changes:
    """The changes to a row that is one paper. `export` names the database, if it is known."""
    target = _Row(row)
    if export == "Scopus":
        _in_scopus(target, labels)
    elif export == "Web of Science":
        _in_wos(target, labels, row.header)
    else:
        _in_lists(target, labels, layout, export)
        for at, text in target.cells(*dimensions.AFFILIATIONS):
            spans = [
                (a, a + len(text[a:b][: dimensions.opening(text[a:b])].rstrip()))
                for a, b in _entries(text)
            ]
            target.edit(at, labels.in_slots(text, spans))
        for at, text in target.cells(*layout.get("affiliation", ())):
            target.edit(at, labels.before_addresses(text))
        for at, text in target.cells(*layout.get("orcid", ())):
            target.edit(at, labels.before_ids(text))
        for at, text in target.cells(*filter(_SUBLISTS.fullmatch, row.header)):
            spans = [(a, a + len(text[a:b].partition(" (")[0])) for a, b in _entries(text)]
            target.edit(at, [edit for span in spans for edit in labels.in_sublist(text, *span)])
    return target.changes


def in_rows(
    group: list[PlacedRow], labels: RecordLabels, layout: Layout
) -> Iterator[tuple[PlacedRow, Changes]]:
    """The changes to the rows of one paper, in a table with a row for each author."""
    authors = rows.by_author(list(group), layout)
    own_labels = labels.of_list([author.name for author, _ in authors])
    for (_, own), label in zip(authors, own_labels, strict=True):
        if not label:
            continue
        family, _, given = label.partition(", ") if "given" in layout else (label, "", "")
        parts = {"authors": label, "family": family, "given": given, "middle": ""}
        if "family" not in layout:
            parts = {"authors": label}
        for row in (row for row in group if any(row is other for other in own)):
            columns = {row.header.index(layout[f][0]): t for f, t in parts.items() if f in layout}
            yield row, {at: text for at, text in columns.items() if at < len(row.cells)}


def _in_lists(target: _Row, labels: RecordLabels, layout: Layout, export: str) -> None:
    columns = layout.get("authors", [])
    if export == "DSpace" and next(target.cells(*columns), None) is None:
        columns = ["dc creator"]
    # Numbered columns, and DSpace's for each language, make one list.
    filled = list(target.cells(*columns))
    text = "\n".join(cell for _, cell in filled)
    listed = cells.unlisted(text) if len(filled) == 1 else text
    if listed != text:  # as pandas writes a list
        written = listed.removesuffix("|").split("|")
        new = zip(labels.of_list(written), written, strict=True)
        target.changes[filled[0][0]] = repr([label or name for label, name in new])
        return
    slots = [(a, a + len(text[a:b].partition("::")[0])) for a, b in items(text)]
    joiner = "|" if "|" in text else "; "
    form = short.given_first if export == "Lens" else str
    edits = labels.in_slots(text, slots, joiner, _SPLITTERS.get(export), form)
    start = 0
    for at, cell in filled:
        end = start + len(cell)
        target.edit(at, [(a - start, b - start, new) for a, b, new in edits if start <= a < end])
        start = end + 1
    for at, cell in target.cells(*(column for column in _OTHER_LISTS if column not in columns)):
        target.edit(at, labels.in_slots(cell, items(cell), split=_as_listed(cell)))


def _in_scopus(target: _Row, labels: RecordLabels) -> None:
    for at, text in target.cells("author full names"):
        spans = [(a, a + len(re.sub(r" \(\d+\)$", "", text[a:b]))) for a, b in items(text)]
        target.edit(at, labels.in_slots(text, spans))
    for at, text in target.cells("authors"):
        # Here a name has no comma, and tools take one for the end of an author.
        labels.marked = lambda name: name.replace(",", "")
        target.edit(at, labels.in_slots(text, items(text), ", ", _as_listed(text), short.as_dotted))
        labels.marked = str
    for at, text in target.cells("authors with affiliations"):
        spans = [labels.leading(text, *span) for span in items(text, _SCOPUS_ENTRY)]
        target.edit(at, labels.in_slots(text, spans, split=lambda slot: [slot]))
    for at, text in target.cells("correspondence address"):
        target.edit(at, labels.in_correspondence(text))
    for at, text in target.cells("references"):
        target.edit(at, labels.cited.in_scopus(text))


def _in_wos(target: _Row, labels: RecordLabels, header: list[str]) -> None:
    def tagged(*tags: str) -> list[tuple[int, str]]:
        return list(target.cells(*(column for column in header if wos.tag_of(column) in tags)))

    full_tag, short_tag = ("AF", "AU") if tagged("AF", "AU") else ("BF", "BA")
    has_full_names = any(wos.tag_of(column) == "AF" for column in header)
    for tag, form in (full_tag, str), (short_tag, short.as_author if has_full_names else str):
        for at, text in tagged(tag):
            target.edit(at, labels.in_slots(text, items(text), form=form))
    for at, text in tagged("CR"):
        target.edit(at, labels.cited.in_wos(text, items(text, _WOS_REFERENCE)))
    for at, text in tagged("C1", "RP"):
        target.edit(at, labels.before_addresses(text))
    for at, text in tagged("OI", "RI"):
        target.edit(at, labels.before_ids(text))


def _as_listed(text: str) -> Splitter:
    """Part a list by its commas, unless it has semicolons."""
    if len(items(text)) > 1:
        return lambda slot: [slot]
    return lambda slot: [author.name for author in bylines.split(slot)]


def _entries(text: str) -> list[Span]:
    """The items of a list in which brackets may nest."""
    spans = []
    at = 0
    for entry in filter(None, bylines.outside_brackets(text, ";")):
        at = text.index(entry, at) + len(entry)
        spans.append((at - len(entry), at))
    return spans
