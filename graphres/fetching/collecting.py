"""Bring the works of a query, or of a list of DOIs, into an unfinished fetch."""

from collections.abc import Sequence
from typing import NamedTuple

from graphres.fetching import openalex
from graphres.fetching.crossref import Crossref
from graphres.fetching.openalex import OpenAlex, Query, RefusedError, Work
from graphres.fetching.unfinished import Item, Unfinished
from graphres.progress import Progress
from graphres.readers import fields
from graphres.readers.filters import PaperFilter
from graphres.readers.formats.databases.openalex import LIST_LIMIT, short_id
from graphres.readers.formats.databases.openalex import parse as parse_openalex
from graphres.readers.formats.json.csl import parse as parse_crossref
from graphres.readers.source import Malformed

DOIS_A_PAGE = 50  # OpenAlex takes 100 values, but its URLs have a limit too
_MOST_BARREN = 10  # pages in a row that bring nothing, from which the list is taken to have ended

# What became of a work or a DOI:
FOUND = "found"
CUT = "cut"  # found, with a list of authors that may still be cut
CROSSREF = "crossref"
LEFT_OUT = "left out"  # by the filter
UNKNOWN = "unknown"


class Listing(NamedTuple):
    stated: int  # works, as OpenAlex last counted them
    received: int


def collect_listed(
    service: OpenAlex, query: Query, unfinished: Unfinished, stated: int, progress: Progress
) -> Listing:
    """Page from where the fetch stands to the end. The next call begins at the first page."""
    resumed_at = unfinished.get("cursor")
    cursor = resumed_at or "*"
    received = len(unfinished)
    barren = 0
    last_ids: list[str] = []
    while cursor and barren < _MOST_BARREN:
        progress("fetch", received, max(stated, received))
        try:
            page = service.page(query, cursor)
        except RefusedError:
            if cursor != resumed_at:
                raise
            resumed_at = None  # it has lapsed; what is here already is passed over
            cursor = "*"
            continue
        ids = [short_id(work["id"]) for work in page.works]
        new = {id: work for id, work in zip(ids, page.works, strict=True) if not unfinished.has(id)}
        items = [_item(service, id, work) for id, work in new.items()]
        unfinished.add(items, cursor=page.next_cursor)
        received += len(items)
        stated = page.total if page.works else stated
        barren = barren + 1 if ids in ([], last_ids) else 0
        last_ids = ids
        cursor = page.next_cursor
    unfinished.add(cursor=None)
    return Listing(stated, received)


def _item(service: OpenAlex, asked: str, listed: Work) -> Item:
    """A listed work, fetched again alone if the list may have cut its authors."""
    work = listed
    if _may_be_cut(listed, alone=False):
        work = service.work(short_id(listed["id"])) or listed
    return Item(asked, CUT if _may_be_cut(work, work is not listed) else FOUND, work, _id(work))


def _may_be_cut(work: Work, alone: bool) -> bool:
    """OpenAlex's documents disagree on whether a work that is fetched alone is cut too."""
    authors = work.get("authorships")
    count = len(authors) if isinstance(authors, list) else 0
    is_at_limit = count == LIST_LIMIT if alone else count >= LIST_LIMIT
    return is_at_limit or work.get("is_authors_truncated") is True


def _id(work: Work) -> str:
    return short_id(work["id"])


def collect_dois(
    service: OpenAlex,
    dois: Sequence[str],
    wanted: PaperFilter,
    unfinished: Unfinished,
    progress: Progress,
) -> None:
    waiting = [doi for doi in dois if not unfinished.has(doi)]
    with Crossref() as crossref:
        for start in range(0, len(waiting), DOIS_A_PAGE):
            some = waiting[start : start + DOIS_A_PAGE]
            listed = _listed(service, some)
            done = len(dois) - len(waiting) + start
            progress("fetch", done, len(dois))
            unfinished.add(_kept(_item(service, d, work), wanted) for d, work in listed.items())
            for number, doi in enumerate((d for d in some if d not in listed), len(listed)):
                progress("fetch", done + number, len(dois))
                unfinished.add([_kept(_alone(service, crossref, doi), wanted)])


def _listed(service: OpenAlex, dois: Sequence[str]) -> dict[str, Work]:
    plain = list(filter(openalex.can_be_listed, dois))
    works = service.page(openalex.query_for_dois(plain)).works if plain else []
    by_doi = {fields.doi(work.get("doi")): work for work in works}
    return {doi: by_doi[doi] for doi in dois if doi in by_doi}


def _alone(service: OpenAlex, crossref: Crossref, doi: str) -> Item:
    if work := service.work(f"doi:{doi}"):
        return Item(doi, CUT if _may_be_cut(work, alone=True) else FOUND, work, _id(work))
    if work := crossref.work(doi):
        return Item(doi, CROSSREF, work, str(work["DOI"]).lower())
    return Item(doi, UNKNOWN)


def _kept(item: Item, wanted: PaperFilter) -> Item:
    if not (wanted and item.work):
        return item
    try:
        paper = (parse_crossref if item.outcome == CROSSREF else parse_openalex)(item.work)
    except Malformed:  # loading it will say why
        return item
    return item if wanted.passes(paper.year, paper.type) else Item(item.asked, LEFT_OUT)
