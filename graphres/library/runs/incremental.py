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


def restrict_to_touched(graph: Graph, work: WorkingSet, pending: Pending) -> None:
    """Let a run on the whole library change only the authors that are touched."""
    work.touched, changed, candidates = _touched(graph, pending)
    authors = {*changed, *candidates}
    work.focus = work.touched | {m for id in authors for m in work.before[id].mentions}


def incremental_set(graph: Graph, pending: Pending, statistics: bytes) -> WorkingSet:
    touched, changed, candidates = _touched(graph, pending)
    before = author_store.fetch(graph, {*changed, *candidates})
    decided = graph.pages("decided_authors", before if decision_store.has_any(graph) else ())
    sampled = sampled_authors.choose(before, candidates, changed.union(decided))
    wanted = sampled_authors.papers(before, sampled) | {locate(m)[0] for m in touched}
    papers, bylines = paper_store.with_authors(graph, wanted)
    focus = touched | {m for line in bylines.values() for m, a in line.items() if a in before}
    others = {m: a for line in bylines.values() for m, a in line.items() if a and m not in focus}
    scope, whole = Scope(focus, others, statistics), [before[id] for id in sorted(sampled)]
    return WorkingSet(papers, before, bylines, focus, touched, scope, whole)


def _touched(graph: Graph, pending: Pending) -> tuple[set[str], set[str], Counter[str]]:
    """The new and changed mentions, the authors that they have, and how many could join each."""
    authors = [*pending.authors, *teaching.coauthors_in_doubt(graph, pending.authors)]
    papers, bylines = paper_store.with_authors(graph, pending.papers)
    touched = mentions_by_id(papers)
    for author in author_store.fetch(graph, authors).values():
        touched |= author.mentions
    changed = {author for byline in bylines.values() for author in byline.values() if author}
    changed.update(authors, DecisionConstraints.around(graph, touched).related(touched))
    candidates = keys.candidates(graph, list(touched.values()))
    return set(touched), changed, Counter(author.id for found in candidates for author in found)
