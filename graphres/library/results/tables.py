"""A result as tables of authors, papers, mentions and questions. A joined paper counts once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import fsum
from typing import Any, Protocol

from graphres import affiliations, packed
from graphres.records import Mention, Paper, h_index, mention_id
from graphres.writers.text import Table

_RECENT_YEARS = 3  # an author's institution is the commonest of these last years with one

Cells = tuple[Any, ...]
Authorships = list[tuple[Paper, Mention, float]]


class Authored(Protocol):
    """The part of a `Result` that tables are made from."""

    papers: Sequence[Paper]
    author_of: Mapping[str, str]
    confidence: Mapping[str, float]
    authors: Mapping[str, str]

    @property
    def labels(self) -> dict[str, str]: ...


def authorships(result: Authored, papers: Iterable[Paper] | None = None) -> dict[str, Authorships]:
    """Each author's mentions, with their papers and confidence."""
    found = defaultdict(list)
    for paper in result.papers if papers is None else papers:
        for mention in paper.mentions:
            id = mention_id(paper.id, mention.position)
            if author := result.author_of.get(id):
                found[author].append((paper, mention, result.confidence[id]))
    return found


def authors(result: Authored) -> Table:
    columns = "author_id name label papers citations h_index first_year last_year orcid"
    columns += " institution country spellings confidence"
    written = {text for paper in result.papers for m in paper.mentions for text in m.affiliations}
    places, labels = affiliations.unify(sorted(written)), result.labels
    rows: list[Cells] = [
        (id, result.authors[id], labels[id], *_about(own, places))
        for id, own in authorships(result).items()
    ]
    rows.sort(key=lambda row: (-row[3], -(row[4] or 0), row[2]))
    return Table(columns.split(), rows)


def _about(own: Authorships, places: Mapping[str, affiliations.Address]) -> Cells:
    papers = {paper.id: paper for paper, _, _ in own}.values()
    cited = [paper.citations for paper in papers if paper.citations is not None]
    years = [paper.year for paper in papers if paper.year]
    return (
        len(papers),
        *((sum(cited), h_index(cited)) if cited else (None, None)),
        *((min(years), max(years)) if years else (None, None)),
        next(iter(_by_frequency([m.orcid for _, m, _ in own if m.orcid])), None),
        *(_institution(own, places) if any(m.affiliations for _, m, _ in own) else (None, None)),
        "; ".join(_by_frequency([m.name for _, m, _ in own])),
        round(fsum(confidence for _, _, confidence in own) / len(own), 3),
    )


def _by_frequency(values: list[Any]) -> list[Any]:
    if len(set(values)) < 2:
        return values[:1]
    counts = Counter(values)
    return sorted(counts, key=lambda value: (-counts[value], value))


def _institution(own: Authorships, places: Mapping[str, affiliations.Address]) -> Cells:
    stays = [
        (paper.year or 0, rank, place)
        for paper, mention, _ in own
        for rank, text in enumerate(mention.affiliations)
        if (place := places[text]).institution or place.country
    ]
    stays = [stay for stay in stays if stay[2].institution] or stays
    if not stays:
        return None, None
    since = max(year for year, _, _ in stays) - _RECENT_YEARS
    votes: dict[tuple[str, str], float] = defaultdict(float)
    for year, rank, place in stays:
        if year > since:  # a first affiliation and a later year settle ties
            votes[place.institution, place.country] += 1 + (year - since) / 100 - rank / 1000
    institution, country = max(sorted(votes), key=votes.__getitem__)
    return institution or None, country or None


def papers(result: Authored) -> Table:
    def row(paper: Paper) -> Cells:
        ids = [result.author_of.get(mention_id(paper.id, m.position)) for m in paper.mentions]
        return (
            *_described(paper),
            paper.citations,
            "; ".join(byline(result, paper)),
            "; ".join(id or "" for id in ids),
            *(text or None for text in (paper.type, paper.volume, paper.issue, paper.pages)),
            "; ".join(paper.sources) or None,
        )

    columns = "paper_id title year venue doi citations authors author_ids type volume issue pages"
    return Table([*columns.split(), "sources"], map(row, packed.by_id(result.papers)))


def mentions(result: Authored) -> Table:
    def rows() -> Iterator[Cells]:
        for paper in packed.by_id(result.papers):
            about = _described(paper)
            for mention in paper.mentions:
                id = mention_id(paper.id, mention.position)
                author = result.author_of.get(id)
                shown, sure = result.authors.get(author or ""), result.confidence.get(id)
                yield id, *about, mention.position, mention.name, author, shown, sure

    columns = "mention paper_id title year venue doi position name author_id author_name confidence"
    return Table(columns.split(), rows())


def questions(result: Authored, asked: Sequence[Any]) -> Table:
    """`asked` has the queue's questions or the resolver's doubts, which are alike in this."""
    titles = {paper.id: paper.title for paper in result.papers}

    def side(id: str) -> Cells:
        author = result.author_of.get(id)  # a question about duplicates names papers
        title = titles.get(id.rpartition(":")[0] if author else id)
        return id, result.labels.get(author or ""), title

    rows = (
        (q.kind, round(q.probability, 3), *side(q.a), *side(q.b), "; ".join(q.reasons))
        for q in asked
    )
    columns = "kind probability a a_author a_title b b_author b_title reasons"
    return Table(columns.split(), rows)


def byline(result: Authored, paper: Paper) -> list[str]:
    """The paper's authors by their labels; a mention without an author yet, as it is written."""
    ids = (result.author_of.get(mention_id(paper.id, m.position), "") for m in paper.mentions)
    return [result.labels.get(id, m.name) for id, m in zip(ids, paper.mentions, strict=True)]


def _described(paper: Paper) -> Cells:
    return paper.id, paper.title or None, paper.year, paper.venue or None, paper.doi


TABLES = {"authors": authors, "papers": papers, "mentions": mentions}
