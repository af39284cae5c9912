"""What a run reads of a library: all of it, or what new papers and decisions touch."""

from collections.abc import Iterable, Set
from dataclasses import dataclass, field

from graphres.library import keys
from graphres.library.ledger import Ledger
from graphres.records import Mention, Paper, locate, mention_id
from graphres.resolver.protocol import Scope
from graphres.store import authors
from graphres.store import papers as stored
from graphres.store.authors import Stored
from graphres.store.graph import Graph
from graphres.store.papers import Bylines


@dataclass
class Pending:
    """The ids of the papers and authors that wait for a run."""

    papers: list[str] = field(default_factory=list)
    authors: list[str] = field(default_factory=list)


@dataclass
class Work:
    papers: list[Paper]
    before: dict[str, Stored]
    bylines: Bylines
    focus: Set[str] | None = None  # the mentions whose authors may change; None for all
    touched: Set[str] = frozenset()
    scope: Scope | None = None


def pending(graph: Graph) -> Pending:
    return Pending(*graph.rows("pending")[0])


def whole(papers: list[Paper], before: dict[str, Stored]) -> Work:
    owner = {m: id for id, author in before.items() for m in author.mentions}
    bylines = {paper.id: {m: owner.get(m) for m in people([paper])} for paper in papers}
    return Work(papers, before, bylines)


def narrow(graph: Graph, work: Work, waiting: Pending) -> None:
    """Let a run on the whole library change only the authors that are touched."""
    work.touched, related = _touched(graph, waiting)
    work.focus = work.touched | {m for id in related for m in work.before[id].mentions}


def part(graph: Graph, waiting: Pending, background: bytes) -> Work:
    touched, related = _touched(graph, waiting)
    before = authors.fetch(graph, related)
    focus = touched.union(*(author.mentions for author in before.values()))
    papers, bylines = stored.with_authors(graph, {locate(mention)[0] for mention in focus})
    others = {m: a for line in bylines.values() for m, a in line.items() if a and m not in focus}
    return Work(papers, before, bylines, focus, touched, Scope(focus, others, background))


def _touched(graph: Graph, waiting: Pending) -> tuple[set[str], set[str]]:
    """The new and changed mentions, and the authors that they have or could join."""
    papers, bylines = stored.with_authors(graph, waiting.papers)
    touched = people(papers)
    for author in authors.fetch(graph, waiting.authors).values():
        touched |= author.mentions
    related = {author for byline in bylines.values() for author in byline.values() if author}
    related |= {a.id for found in keys.candidates(graph, list(touched.values())) for a in found}
    return set(touched), related | set(waiting.authors) | Ledger(graph).related(touched)


def people(papers: Iterable[Paper]) -> dict[str, Mention]:
    return {mention_id(paper.id, m.position): m for paper in papers for m in paper.mentions}
