"""Labels in RIS, and in Web of Science's plain text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from graphres.names import short
from graphres.readers.formats.tagged.ris import NAMED_ADDRESS
from graphres.readers.rewriting.fields import Edit, RecordLabels, Span, items

_START = r"(?<![^\r\n\ufeff])"
_BREAK = r"(?:\r\n|\r|\n)"
_RIS_TAG = r"[ \t]*([A-Za-z][A-Za-z\d])(?:[ \xa0]{2,3}|\t|(?<![a-z])[ \xa0])[-–](?!\S)[ \t\xa0]*"
_WOS_TAG = r"([A-Z][A-Z\d])(?!\S) ?"
_LINE = re.compile(r"[^\r\n]+")
_WOS_ITEM = re.compile(r"[^\r\n;]+")
_BEFORE_ORCID = re.compile(r"([^;/]{3,200}); ORCID: \S*?\d{4}-[\dX-]{14},?")


def in_ris(record: str, labels: RecordLabels) -> list[Edit]:
    """The edits for one record's text."""
    values = _values(record, _RIS_TAG)
    first = _lines(record, values["AU"], _LINE)
    second = _lines(record, values["A1"], _LINE)
    repeats = {record[a:b] for a, b in first} >= {record[a:b] for a, b in second}
    ending = re.search(_BREAK, record)
    joiner = f"{ending[0] if ending else ' '}AU  - "
    lists = (first, second) if repeats else (sorted(first + second),)
    edits = [edit for slots in lists if slots for edit in labels.in_slots(record, slots, joiner)]
    for start, end in _lines(record, values["AD"], _LINE):
        named = NAMED_ADDRESS.match(record, start, end)
        if named:
            edits += labels.in_sublist(record, *named.span(named.lastindex or 1))
            continue
        name_start, name_end = labels.leading(record, start, end)
        if labels.knows(record[name_start:name_end]):
            edits += labels.in_sublist(record, name_start, name_end)
    for span in values["AI"]:
        for named in _BEFORE_ORCID.finditer(record, *span):
            edits += labels.in_sublist(record, *named.span(1))
    for start, end in values["N1"]:
        at = record.find("Correspondence Address:", start, end)
        if at >= 0:
            edits += _within(record, [(at, end)], labels.in_correspondence)
    return edits


def in_wos(record: str, labels: RecordLabels) -> list[Edit]:
    """The edits for one record's text."""
    values = _values(record, _WOS_TAG)
    edits = []
    has_authors = values["AU"] or values["AF"]
    author_tags = ("AF", "AU") if has_authors else ("BF", "BA")  # a book's authors
    for tag in author_tags:
        form = short.as_author if tag in ("AU", "BA") else str
        slots = _lines(record, values[tag], _WOS_ITEM)
        if slots:
            edits += labels.in_slots(record, slots, form=form)
    edits += labels.cited.in_wos(record, _lines(record, values["CR"], _LINE))
    edits += _within(record, values["C1"] + values["RP"], labels.before_addresses)
    return edits + _within(record, values["OI"] + values["RI"], labels.before_ids)


def _values(record: str, tag: str) -> dict[str, list[Span]]:
    """Where the values of each tag stand, with the lines that they wrap onto."""
    tags = list(re.finditer(_START + tag, record))
    values = defaultdict(list)
    for each, end in zip(tags, [*(other.start() for other in tags[1:]), len(record)], strict=False):
        values[each[1].upper()].append((each.end(), end))
    return values


def _lines(record: str, spans: Iterable[Span], pattern: re.Pattern[str]) -> list[Span]:
    return [item for span in spans for item in items(record, pattern, *span)]


def _within(record: str, spans: Iterable[Span], edit: Callable[[str], list[Edit]]) -> list[Edit]:
    return [
        (start + first, start + last, new)
        for start, end in spans
        for first, last, new in edit(record[start:end])
    ]
