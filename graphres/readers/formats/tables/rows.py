"""Any table with a row for each paper, or a row for each author."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import chain, islice

from graphres.readers import bylines, fields
from graphres.readers.build import RawAuthor
from graphres.readers.deduplication.duplicates import RIVALS
from graphres.readers.deduplication.identity import is_generic, plain
from graphres.readers.deduplication.versions import is_slip
from graphres.readers.formats.tables import cells
from graphres.readers.formats.tables.cells import Row, cell
from graphres.readers.formats.tables.columns import Layout
from graphres.readers.source import Malformed, Place, Source, in_words
from graphres.records import Paper

_SAMPLE = 2000  # rows that tell a table's kind
_PLURAL = re.compile(r"s$|list|autoren|autori|byline")


def read(source: Source, layout: Layout, body: Iterator[tuple[Place, Row]]) -> Iterator[Paper]:
    top = list(islice(body, _SAMPLE))
    sample = [row for _, row in top]
    lists = [cell(row, layout, "authors")[:5000] for row in sample]
    if not _has_row_per_author(sample, layout, lists):
        inverted = bylines.is_inverted(lists)

        def parse(row: Row) -> Paper:
            return not_empty(cells.paper(row, layout, cells.all_authors(row, layout, inverted)))

        return source.papers(chain(top, body), parse)
    if _ids_are_not_papers(sample, layout) and "id" not in source.columns:
        layout = {field: names for field, names in layout.items() if field != "id"}
    groups = _grouped(chain(top, body), layout)
    for place, rows in groups:
        if "position" not in layout and len({tuple(row.items()) for row in rows}) < len(rows):
            source.note(f"the paper at {in_words(place)} has one row twice, which was read once")
    return source.papers(groups, lambda rows: not_empty(_paper(rows, layout)))


def not_empty(paper: Paper) -> Paper:
    is_cited = paper.doi or paper.pmid or (paper.title and (paper.year or paper.venue))
    if not (paper.mentions or paper.groups or is_cited):
        raise Malformed("the row names neither an author nor a publication")
    return paper


def _has_row_per_author(sample: list[Row], layout: Layout, lists: list[str]) -> bool:
    if "authors" not in layout:
        return True
    if len(layout["authors"]) > 1:
        return False
    several = sum(len(bylines.split(text, inverted=True)) > 1 for text in lists)
    keys = Counter(filter(None, (_key(row, layout) for row in sample)))
    repeats = keys.total() - len(keys)
    if several > repeats / 10:
        return False
    return "position" in layout or repeats > 0 or not _PLURAL.search(layout["authors"][0])


def _ids_are_not_papers(sample: list[Row], layout: Layout) -> bool:
    """A bare "id" beside each author may number the rows, or the people."""
    if layout.get("id") not in (["id"], ["key"]):
        return False
    without = {field: names for field, names in layout.items() if field != "id"}
    keyed = ((row, _key(row, without)) for row in sample)
    pairs = {(cell(row, layout, "id"), key) for row, key in keyed if key}
    papers = len({key for _, key in pairs})
    ids = len({number for number, _ in pairs})
    return len(pairs) > 1.2 * min(papers, ids)


def _key(row: Row, layout: Layout) -> Hashable:
    """What the rows of one paper share, or None if a row does not say enough."""
    number = cell(row, layout, "id")
    if number:
        return "id", number
    doi = fields.doi(cell(row, layout, "doi")) or fields.pmid(cell(row, layout, "pmid"))
    if doi:
        return "doi", doi
    title = cell(row, layout, "title")
    return None if is_generic(title) else _citation(row, layout)


def _citation(row: Row, layout: Layout) -> tuple[str, ...]:
    about = ("title", "year", "venue", "volume", "issue", "pages")
    return tuple(plain(cell(row, layout, field)) for field in about)


def _grouped(body: Iterator[tuple[Place, Row]], layout: Layout) -> list[tuple[Place, list[Row]]]:
    table = [(place, row, _key(row, layout)) for place, row in body]
    keys = [key for _, _, key in table if key]
    has_teams = len(set(keys)) < len(keys) or "position" in layout
    groups: list[tuple[Place, list[Row]]] = []
    by_key: dict[Hashable, list[list[Row]]] = defaultdict(list)
    last: list[Row] = []
    for place, row, key in table:
        if key is None and last and _continues(row, last, layout, has_teams):
            last.append(row)
            continue
        rivals = by_key[key][-RIVALS:] if key else []
        last = next((rows for rows in reversed(rivals) if _fits(row, rows[0], layout)), [])
        if not last:
            groups.append((place, last))
            by_key[key].append(last)
        last.append(row)
    return groups


def _fits(row: Row, first: Row, layout: Layout) -> bool:
    """Rows under one id or DOI are one paper, unless their years or their titles differ."""
    years = {fields.year(cell(each, layout, "year")) for each in (row, first)} - {None}
    title = cell(row, layout, "title")
    other = cell(first, layout, "title")
    return len(years) < 2 and (title == other or not (title and other) or is_slip(title, other))


def _continues(row: Row, rows: list[Row], layout: Layout, has_teams: bool) -> bool:
    """Whether a row without a key of its own belongs to the paper above it."""
    citation = _citation(row, layout)
    if not any(citation):  # merged cells leave all but the first row of a paper blank
        return bool(_key(rows[0], layout) or any(_citation(rows[0], layout)))
    if "position" in layout and _position(row, layout) <= _position(rows[-1], layout):
        return False
    is_new_name = cells.one_author(row, layout).name != cells.one_author(rows[0], layout).name
    return (
        has_teams and is_new_name and bool(citation[0]) and citation == _citation(rows[0], layout)
    )


def _position(row: Row, layout: Layout) -> float:
    number = re.fullmatch(r"([0-9]{1,6})\.?", fields.number(cell(row, layout, "position")))
    return int(number[1]) if number else float("inf")


def by_author(rows: list[Row], layout: Layout) -> list[tuple[RawAuthor, list[Row]]]:
    """The authors of one paper's rows in their order, each with their rows."""
    authors: dict[Hashable, tuple[RawAuthor, list[Row]]] = {}
    for row in sorted(rows, key=lambda row: _position(row, layout)):
        author = cells.one_author(row, layout)
        position = _position(row, layout)
        # A name again at the same position is a row for another of its affiliations.
        key: Hashable = position, author.name
        if position == float("inf"):  # then only a row that was pasted twice is no namesake
            key = tuple(row.items())
        first, own = authors.setdefault(key, (author, []))
        own.append(row)
        if first is not author:
            first.affiliations += author.affiliations
    return list(authors.values())


def _paper(rows: list[Row], layout: Layout) -> Paper:
    merged = {name: value for row in reversed(rows) for name, value in row.items() if value}
    return cells.paper(merged, layout, [author for author, _ in by_author(rows, layout)])
