"""A result as tables, a graph or a bibliography. A paper of several records counts once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import TYPE_CHECKING, Any, NamedTuple

from graphres.institutions import Placement
from graphres.library.results import coauthors, places, roles, source_ids
from graphres.library.results.assignment import (
    Assigned,
    Assignment,
    papers_of,
    roles_on_papers,
    totals_of,
)
from graphres.records import Paper, mention_id
from graphres.writers.text import Table

if TYPE_CHECKING:
    import networkx

Cells = tuple[Any, ...]


@dataclass
class Labelled:
    """An assignment with labels and institutions, each made only for the tables that show it."""

    assignment: Assignment
    labels: Callable[[], Mapping[str, str]]
    placement: Callable[[], Placement]

    @cached_property
    def counts(self) -> places.Counts:
        return places.count(self.assignment, self.placement())


class _AuthorRow(NamedTuple):
    author_id: str
    name: str
    label: str
    papers: int
    citations: int | None
    h_index: int | None
    first_year: int | None
    last_year: int | None
    orcid: str | None
    institution: str | None
    country: str | None
    spellings: str
    confidence: float
    first_author: int | None
    last_author: int | None
    corresponding_author: int | None
    fractional_papers: float
    ror: str | None


def authors(result: Labelled) -> Table:
    assignment = result.assignment
    workplaces = result.counts.workplaces
    names = dict(zip(assignment.ids, assignment.names, strict=True))
    labels = result.labels()
    rows = []
    for id, own in assignment.authorships().items():
        total = totals_of(own)
        years = [each.paper.year for each in own if each.paper.year]
        institution, country = workplaces.get(id, (None, None))
        row = _AuthorRow(
            author_id=id,
            name=names[id],
            label=labels[id],
            papers=total.papers,
            citations=total.citations,
            h_index=total.h_index,
            first_year=min(years, default=None),
            last_year=max(years, default=None),
            orcid=total.orcid,
            institution=institution.name if institution else None,
            country=country,
            spellings="; ".join(total.aliases),
            confidence=round(fsum(each.confidence for each in own) / len(own), 3),
            **roles.total(roles_on_papers(own))._asdict(),
            ror=institution.ror if institution else None,
        )
        rows.append(row)
    rows.sort(key=lambda row: (-row.papers, -(row.citations or 0), row.label))
    return Table(list(_AuthorRow._fields), rows)


def papers(result: Labelled) -> Table:
    def rows() -> Iterator[Cells]:
        labels = result.labels()
        for paper, assigned in result.assignment.walk():
            yield (
                *_described(paper),
                paper.citations,
                "; ".join(_byline(paper, assigned, labels)),
                "; ".join(id or "" for id, _, _ in assigned),
                *(text or None for text in (paper.type, paper.volume, paper.issue, paper.pages)),
                "; ".join(paper.sources) or None,
                paper.source_type or None,
            )

    columns = "paper_id title year venue doi citations authors author_ids type volume issue pages"
    return Table([*columns.split(), "sources", "source_type"], rows())


def mentions(result: Labelled) -> Table:
    def rows() -> Iterator[Cells]:
        for paper, assigned in result.assignment.walk():
            about = _described(paper)
            byline = roles.Byline.of(paper)
            for mention, author in zip(paper.mentions, assigned, strict=True):
                id = mention_id(paper.id, mention.position)
                *held, share = byline.roles(mention.position)
                named = mention.position, mention.name
                yield id, *about, *named, *author, *held, round(share, roles.DIGITS)

    columns = "mention paper_id title year venue doi position name author_id author_name confidence"
    return Table([*columns.split(), *roles.Roles._fields], rows())


def profiles(result: Labelled) -> Table:
    rows = source_ids.disagreements(result.assignment, result.labels)
    return Table(source_ids.COLUMNS, list(rows))


def questions(result: Labelled, asked: Callable[[], Sequence[Any]]) -> Table:
    """`asked` gives the queue's questions or the resolver's doubts, which are alike in this."""

    def rows() -> Iterator[Cells]:
        labels = result.labels()
        author_of = result.assignment.author_of()
        titles = {paper.id: paper.title for paper in result.assignment.papers}

        def side(id: str) -> Cells:
            if id in author_of:
                return id, labels[author_of[id]], titles[id.rpartition(":")[0]]
            return id, None, titles.get(id)  # a question about duplicates names papers

        for question in asked():
            sides = *side(question.a), *side(question.b)
            reasons = "; ".join(question.reasons)
            against = "; ".join(getattr(question, "against", ()))  # a doubt has none
            yield question.kind, round(question.probability, 3), *sides, reasons, against

    columns = "kind probability a a_author a_title b b_author b_title reasons against"
    return Table(columns.split(), rows())


def bibliography(result: Labelled) -> Iterator[tuple[Paper, list[str]]]:
    """Each paper, with the names to write for its authors."""
    labels = result.labels()
    for paper, assigned in result.assignment.walk():
        yield paper, _byline(paper, assigned, labels)


def coauthor_graph(result: Labelled, min_papers: int) -> "networkx.Graph":
    """That of `Result.to_networkx`."""
    import networkx

    assignment = result.assignment
    ids = list(assignment.ids)
    names = dict(zip(ids, assignment.names, strict=True))
    labels = result.labels()
    graph = networkx.Graph()
    for id, own in sorted(assignment.authorships().items()):
        total = totals_of(own)
        if total.papers < min_papers:
            continue
        about: dict[str, Any] = {"name": names[id], "label": labels[id], "papers": total.papers}
        if total.citations is not None:
            about["citations"] = total.citations
        years = [paper.year for paper in papers_of(own) if paper.year]
        if years:
            about["year"] = round(sum(years) / len(years), 1)
        graph.add_node(id, **about)
    pairs = coauthors.count(assignment.papers.teams, assignment.author)
    numbered = zip(pairs.a.tolist(), pairs.b.tolist(), pairs.papers.tolist(), strict=True)
    edges = [(*sorted((ids[a], ids[b])), together) for a, b, together in numbered]
    for a, b, together in sorted(edges):
        if a in graph and b in graph:
            graph.add_edge(a, b, papers=together, weight=together)
    return graph


def _byline(paper: Paper, assigned: Sequence[Assigned], labels: Mapping[str, str]) -> list[str]:
    """The paper's authors by their labels; a mention without an author yet, as it is written."""
    pairs = zip(paper.mentions, assigned, strict=True)
    return [labels[id] if id else mention.name for mention, (id, _, _) in pairs]


def _described(paper: Paper) -> Cells:
    return paper.id, paper.title or None, paper.year, paper.venue or None, paper.doi


TABLES: dict[str, Callable[[Labelled], Table]] = {
    "authors": authors,
    "papers": papers,
    "mentions": mentions,
    "affiliations": lambda result: places.affiliations(result.assignment, result.placement()),
    "institutions": lambda result: places.institutions(result.counts, result.placement()),
    "countries": lambda result: places.countries(result.counts),
    "profiles": profiles,
}
