"""Make an index from Neo4j, or bring one up to date. Call these on one state of the library."""

from base64 import b64decode
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphres.library.index.segment import Segment
from graphres.library.index.snapshot import NO_LABEL, Index, Labels
from graphres.packed import PackedPapers
from graphres.progress import Progress
from graphres.sparse.arrays import Ints
from graphres.store import commit_log, paper_store
from graphres.store.commit_log import Touched
from graphres.store.graph import Graph, chunks

_AT_ONCE = 20_000  # papers that are held as objects


class _Byline(NamedTuple):
    """A row of the statement `authors_and_claims`. The lists are in order of position."""

    paper: str
    authors: list[str | None]
    claims: list[str | None]


def rebuilt(graph: Graph, progress: Progress) -> Index:
    """With the papers parted as they would be in an index that had been kept all along."""
    state = graph.state()
    ids = sorted(graph.value("paper_ids"))
    later = set(graph.value("papers_loaded_since", tick=state.get("encoded")))
    base = Segment(_fetch(graph, [id for id in ids if id not in later], progress))
    recent = Segment(_fetch(graph, sorted(later), progress))
    authors: list[str | None] = []
    claims: list[str | None] = []
    for byline in _bylines(graph, [*base.papers.ids, *recent.papers.ids]):
        authors += byline.authors
        claims += byline.claims
    every = range(len(authors))
    labelled = Labels.none(len(every)).changed(every, authors)
    return Index(
        revision=commit_log.revision(state),
        background=state.get("background"),
        statistics=b64decode(graph.value("background") or ""),
        base=base,
        is_measured=False,
        is_live=np.ones(len(base.papers), bool),
        recent=recent,
        authors=labelled,
        claims=Labels.none(len(every)).changed(every, claims),
        digests=np.zeros(len(labelled.texts), np.int64),
    )


def followed(graph: Graph, index: Index, touched: Touched, progress: Progress) -> Index:
    """The index after the commits that `touched` these things. Only those are read."""
    stale = [index.authors.among(_mentions_on(index, touched.papers | touched.bylines))]
    if touched.papers:
        index = _with_papers(graph, index, touched.papers, progress)
    mentions: list[int] = []
    authors: list[str | None] = []
    claims: list[str | None] = []
    for byline in _bylines(graph, sorted(touched.papers | touched.bylines)):
        on_paper = index.mentions_on(byline.paper)
        if len(on_paper) != len(byline.authors):
            raise OutOfStepError
        mentions += on_paper
        authors += byline.authors
        claims += byline.claims
    labelled = index.authors.changed(mentions, authors)
    stale.append(labelled.among(np.array(mentions, np.int64)))
    stale.append(np.array([labelled.numbers.get(id, NO_LABEL) for id in touched.authors], int))
    digests = np.zeros(len(labelled.texts) + 1, np.int64)  # the last stands for `NO_LABEL`
    digests[: len(index.digests)] = index.digests
    digests[np.concatenate(stale)] = 0
    return replace(
        index,
        revision=commit_log.revision(graph.state()),
        authors=labelled,
        claims=index.claims.changed(mentions, claims),
        digests=digests[:-1],
    )


class OutOfStepError(Exception):
    """The library has a change that its log does not show, as from a user's own Cypher."""


def _mentions_on(index: Index, paper_ids: Iterable[str]) -> Ints:
    return np.array([mention for id in paper_ids for mention in index.mentions_on(id)], np.int64)


def _with_papers(graph: Graph, index: Index, ids: Set[str], progress: Progress) -> Index:
    """The index with these papers as they now are, and as yet without their authors."""
    fetched = _fetch(graph, sorted(ids), progress)
    is_live = index.is_live.copy()
    in_base = {id: number for id in ids if (number := index.base.number_of(id)) is not None}
    is_live[list(in_base.values())] = False
    changed = []
    for place, id in enumerate(fetched.ids):
        if id in in_base and index.base.papers[in_base[id]] == fetched[place]:
            is_live[in_base[id]] = True
        else:
            changed.append(place)

    old = index.recent
    staying = [place for place, id in enumerate(old.papers.ids) if id not in ids]
    recent = old
    if changed or len(staying) < len(old.papers):
        papers = PackedPapers.joined([old.papers.take(staying), fetched.take(changed)])
        recent = Segment(papers.by_id())
    shift = index.base.mention_count
    earlier = np.full(shift + recent.mention_count, -1)
    live = index.base.mentions_on(np.flatnonzero(is_live))
    earlier[live] = live
    stayed = np.flatnonzero([id not in ids for id in recent.papers.ids])
    earlier[shift + recent.mentions_on(stayed)] = shift + old.mentions_on(np.array(staying, int))
    return replace(
        index,
        is_live=is_live,
        recent=recent,
        authors=index.authors.renumbered(earlier),
        claims=index.claims.renumbered(earlier),
    )


def _fetch(graph: Graph, ids: Sequence[str], progress: Progress) -> PackedPapers:
    def parts() -> Iterator[PackedPapers]:
        for number, some in enumerate(chunks(ids, _AT_ONCE)):
            if number:
                progress("read back", number * _AT_ONCE, len(ids))
            yield PackedPapers.of(paper_store.fetch(graph, some))

    return PackedPapers.joined(parts())


def _bylines(graph: Graph, ids: Sequence[str]) -> Iterator[_Byline]:
    for paper, mentions in graph.pages("authors_and_claims", ids):
        mentions.sort(key=lambda mention: mention[0])
        yield _Byline(paper, [each[1] for each in mentions], [each[2] for each in mentions])
