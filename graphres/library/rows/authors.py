"""The nodes of authors, and a first run's tables as batches of rows."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from graphres.library.queries import keys
from graphres.library.results import coauthors
from graphres.library.results.assignment import Assignment
from graphres.library.results.coauthors import Coauthors
from graphres.library.results.totals import totals
from graphres.library.views import Change
from graphres.packed import PackedValues
from graphres.records import Mention
from graphres.sparse.arrays import Floats, Ints, cut, find, offsets, pack
from graphres.store import author_store
from graphres.workers import Workers

if TYPE_CHECKING:
    from graphres.evidence.encoding.columns import Columns
    from graphres.resolver.explanation.merge_table import MergeTable

T = TypeVar("T")
BATCH = 6000  # mentions

_Identifiers = tuple[str | None, str | None, tuple[str, ...]]  # e-mail, ORCID, sources' ids


def author_values(
    id: str, name: str, mentions: Sequence[Mention], citations: Sequence[int | None]
) -> dict[str, Any]:
    """The properties of an author's node. `citations` has an entry for each paper."""
    total = totals(mentions, citations)
    findable = {*total.aliases, name}
    by_spelling = set(map(keys.spelling, findable))
    values = {
        "id": id,
        "name": name,
        "keys": sorted(by_spelling.union(*set(map(keys.tokens, mentions)))),
        "words": sorted({word for alias in findable for word in keys.words(alias)}),
        **total._asdict(),
    }
    return {key: value for key, value in values.items() if value is not None}


class AuthorRows(NamedTuple):
    """Whole authors with all their edges. Authors are numbered in order of id.

    Each `COAUTHOR` edge comes with its later author, so a library is sound after every batch.
    """

    first: int  # the number of the first author
    values: list[dict[str, Any]]
    sizes: list[int]  # each author's number of mentions
    mentions: Ints  # author by author
    confidence: Floats  # of those
    merge_ends: tuple[Ints, Ints]
    merges: list[dict[str, Any]]
    coauthors: Coauthors

    def changes(self) -> list[Change]:
        pairs = zip(self.values, self.sizes, strict=True)
        return [Change("new", values["id"], values["name"], size, 0, []) for values, size in pairs]


class _Slice(NamedTuple):
    """All that a worker needs to make one `AuthorRows`."""

    first: int
    ids: Sequence[str]
    names: Sequence[str]
    sizes: Ints
    merges: "MergeTable"
    coauthors: Coauthors
    # By mention:
    mentions: Ints
    confidence: Floats
    spellings: Sequence[str]
    identifiers: dict[int, _Identifiers]  # by place in the slice
    papers: Ints
    citations: list[int | None]  # of those papers


def batches(
    assignment: Assignment,
    columns: "Columns",
    merges: "MergeTable",
    run: str,
    workers: Workers,
    convert: Callable[[AuthorRows], T],
) -> Iterator[T]:
    """The rows of a first run. A sink's `convert` runs on each batch in the worker that made it."""
    return workers.map(partial(_build, run, convert), _slices(assignment, columns, merges))


def in_order_of_id(assignment: Assignment) -> Ints:
    """The assignment's authors, in the order in which `AuthorRows` numbers them."""
    return np.argsort(np.fromiter(assignment.ids, "S16", len(assignment.ids)))


def _slices(assignment: Assignment, columns: "Columns", merges: "MergeTable") -> Iterator[_Slice]:
    by_id = in_order_of_id(assignment)
    author = np.argsort(by_id).astype(np.int32)[assignment.author]
    sizes = np.bincount(author)
    mention_order = np.argsort(author, kind="stable")
    mention_starts = offsets(sizes)
    merge_order = np.argsort(pack(author[merges.a], merges.step), kind="stable")
    merge_starts = offsets(sizes - 1)  # an author's merges are a tree
    citations = []
    years = []
    for paper in columns.papers:
        citations.append(paper.citations)
        years.append(paper.year)
    pairs = coauthors.count(columns.team, author, coauthors.years_of(years))
    pair_order = np.argsort(pairs.b, kind="stable")
    pair_starts = offsets(np.bincount(pairs.b, minlength=len(sizes)))
    identifiers = _identifiers(columns)

    def within(order: Ints, starts: Ints, part: slice) -> Ints:
        return order[starts[part.start] : starts[part.stop]]

    for part in cut(sizes, BATCH):
        mentions = within(mention_order, mention_starts, part)
        own_pairs = within(pair_order, pair_starts, part)
        place, is_identified = find(columns.identified, mentions)
        identified = np.flatnonzero(is_identified).tolist()
        papers = columns.paper[mentions]
        yield _Slice(
            first=part.start,
            ids=assignment.ids.take(by_id[part]),
            names=assignment.names.take(by_id[part]),
            sizes=sizes[part],
            merges=merges.take(within(merge_order, merge_starts, part)),
            coauthors=Coauthors(*(column[own_pairs] for column in pairs)),
            mentions=mentions,
            confidence=assignment.confidence[mentions],
            spellings=columns.spellings.take(columns.spelling[mentions]),
            identifiers=dict(zip(identified, identifiers.pick(place[is_identified]), strict=True)),
            papers=papers,
            citations=[citations[paper] for paper in papers.tolist()],
        )


def _identifiers(columns: "Columns") -> PackedValues[_Identifiers]:
    """Those of the mentions that have any."""
    papers = columns.papers.pick(np.unique(columns.paper[columns.identified]))
    each = ((m.email, m.orcid, m.source_ids) for paper in papers for m in paper.mentions)
    return PackedValues.of(filter(any, each), _Identifiers)


def _build(run: str, convert: Callable[[AuthorRows], T], part: _Slice) -> T:
    people = [Mention(name, 0) for name in part.spellings]
    for at, identifiers in part.identifiers.items():
        people[at] = Mention(people[at].name, 0, (), *identifiers)
    papers = part.papers.tolist()
    bounds = pairwise(offsets(part.sizes).tolist())
    values = []
    for id, name, (start, end) in zip(part.ids, part.names, bounds, strict=True):
        cited = dict(zip(papers[start:end], part.citations[start:end], strict=True))
        values.append(author_values(id, name, people[start:end], list(cited.values())))
    sizes = part.sizes.tolist()
    steps = (step for size in sizes for step in range(1, size))  # from 1 within each author
    merges = [
        author_store.merge_values(merge, run) | {"step": step}
        for merge, step in zip(part.merges.without_ends(), steps, strict=True)
    ]
    rows = AuthorRows(
        first=part.first,
        values=values,
        sizes=sizes,
        mentions=part.mentions,
        confidence=part.confidence,
        merge_ends=(part.merges.a, part.merges.b),
        merges=merges,
        coauthors=part.coauthors,
    )
    return convert(rows)
