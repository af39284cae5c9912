"""What a run reads of a library: all of it, or what new papers and decisions touch."""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from graphres.library.curation import teaching
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.queries import keys
from graphres.library.runs import sampled_authors
from graphres.records import Paper, locate, mentions_by_id
from graphres.resolver.protocol import Scope
from graphres.store import author_store, decision_store, paper_store
from graphres.store.author_store import Authors, StoredAuthor
from graphres.store.graph import Graph
from graphres.store.paper_store import Bylines


class Pending(NamedTuple):
    """The ids of the papers, authors and decisions that wait for a run."""

    papers: list[str]
    authors: list[str]
    decisions: list[str]


@dataclass
class WorkingSet:
    papers: list[Paper]
    before: Authors
    bylines: Bylines
    focus: Set[str] | None = None  # the mentions whose authors may change; None for all
    touched: Set[str] = frozenset()
    scope: Scope | None = None
    sampled: Sequence[StoredAuthor] = ()  # they stay whole, and only a sample is in focus

    def mentions(self) -> set[str]:
        """Those that are touched, and all of the stored authors'."""
        return set(self.touched).union(*(author.mentions for author in self.before.values()))


def full_set(papers: list[Paper], before: Authors) -> WorkingSet:
    owner = {m: id for id, author in before.items() for m in author.mentions}
    bylines = {paper.id: {m: owner.get(m) for m in mentions_by_id([paper])} for paper in papers}
    return WorkingSet(papers, before, bylines)


class _Touched(NamedTuple):
    """What the pending papers and authors reach."""

    mentions: set[str]  # the new and changed ones
    authors: set[str]  # those that they have, or that decisions tie to them
    candidates: Counter[str]  # how many of the mentions could join each author

    def every_author(self) -> set[str]:
        return {*self.authors, *self.candidates}


def restrict_to_touched(graph: Graph, work: WorkingSet, pending: Pending) -> None:
    """Let a run on the whole library change only the authors that are touched."""
    touched = _touched(graph, pending)
    theirs = {m for id in touched.every_author() for m in work.before[id].mentions}
    work.touched = touched.mentions
    work.focus = touched.mentions | theirs


def incremental_set(graph: Graph, pending: Pending, statistics: bytes) -> WorkingSet:
    touched = _touched(graph, pending)
    before = author_store.fetch(graph, touched.every_author())
    decided = graph.pages("decided_authors", before) if decision_store.has_any(graph) else ()
    sampled = sampled_authors.choose(before, touched.candidates, touched.authors.union(decided))
    wanted = sampled_authors.papers(before, sampled) | {locate(m)[0] for m in touched.mentions}
    papers, bylines = paper_store.with_authors(graph, wanted)
    author_of = {m: author for byline in bylines.values() for m, author in byline.items() if author}
    focus = touched.mentions | {m for m, author in author_of.items() if author in before}
    coauthors = {m: author for m, author in author_of.items() if m not in focus}
    return WorkingSet(
        papers=papers,
        before=before,
        bylines=bylines,
        focus=focus,
        touched=touched.mentions,
        scope=Scope(focus, coauthors, statistics),
        sampled=[before[id] for id in sorted(sampled)],
    )


def _touched(graph: Graph, pending: Pending) -> _Touched:
    regrouped = [*pending.authors, *teaching.coauthors_in_doubt(graph, pending.authors)]
    papers, bylines = paper_store.with_authors(graph, pending.papers)
    mentions = mentions_by_id(papers)
    for author in author_store.fetch(graph, regrouped).values():
        mentions |= author.mentions
    authors = {author for byline in bylines.values() for author in byline.values() if author}
    authors.update(regrouped, DecisionConstraints.around(graph, mentions).related(mentions))
    candidates = keys.candidates(graph, list(mentions.values()))
    return _Touched(set(mentions), authors, Counter(a.id for own in candidates for a in own))
