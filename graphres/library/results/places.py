"""The tables of affiliations, institutions and countries, and where an author works."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from graphres.institutions import Institution, Placed, Placement
from graphres.library.results.assignment import Assignment
from graphres.library.rows.institutions import surest_links
from graphres.records import mention_id
from graphres.writers.text import Table

_RECENT_YEARS = 3  # an author's institution is the commonest of these last years with one


@dataclass(slots=True)
class Tally:
    """What is counted for an institution or a country."""

    papers: int = 0
    fractional_papers: float = 0.0
    citations: int | None = None
    authors: set[str] = field(default_factory=set)

    def cells(self) -> tuple[int, float, int | None, int]:
        return self.papers, round(self.fractional_papers, 6), self.citations, len(self.authors)


class Workplace(NamedTuple):
    institution: Institution | None
    country: str | None


class _Stay(NamedTuple):
    """An affiliation on a paper."""

    year: int
    rank: int  # among the mention's affiliations
    institution: str  # its id, or ""
    country: str


class Counts(NamedTuple):
    """All that one pass over the papers finds."""

    institutions: dict[str, Tally]  # by id
    countries: dict[str, Tally]
    workplaces: dict[str, Workplace]  # by author id


def count(assignment: Assignment, placement: Placement) -> Counts:
    counts = Counts(defaultdict(Tally), defaultdict(Tally), {})
    stays = defaultdict(list)
    for paper, assigned in assignment.walk() if placement.links else ():
        placed = placement.of_paper(paper)
        if not placed:
            continue
        authors = {m.position: id for m, (id, _, _) in zip(paper.mentions, assigned, strict=True)}
        _add(counts.institutions, _by_holder(placed, _institution_id), authors, paper.citations)
        _add(counts.countries, _by_holder(placed, _country), authors, paper.citations)
        for each in placed:
            author = each.address.mention and authors[each.address.mention.position]
            if author and (each.link or each.country):
                where = _institution_id(each) or "", each.country or ""
                stays[author].append(_Stay(paper.year or 0, each.address.number, *where))
    for author, own in stays.items():
        id, country = _latest(own, counts.institutions)
        counts.workplaces[author] = Workplace(placement.institutions.get(id), country or None)
    return counts


def _institution_id(placed: Placed) -> str | None:
    return placed.link.institution if placed.link else None


def _country(placed: Placed) -> str | None:
    return placed.country


def _by_holder(
    placed: Iterable[Placed], unit_of: Callable[[Placed], str | None]
) -> dict[int | None, set[str]]:
    """The institutions or countries by the position of their author; None for nobody's."""
    units = defaultdict(set)
    for each in placed:
        unit = unit_of(each)
        if unit:
            units[each.address.mention.position if each.address.mention else None].add(unit)
    return units


def _add(
    tallies: dict[str, Tally],
    units: Mapping[int | None, set[str]],
    authors: Mapping[int, str | None],
    citations: int | None,
) -> None:
    for unit, share in _shares(units, len(authors)).items():
        tally = tallies[unit]
        tally.papers += 1
        tally.fractional_papers += share
        if citations is not None:
            tally.citations = (tally.citations or 0) + citations
    for position, own in units.items():
        author = None if position is None else authors[position]
        if author:
            for unit in own:
                tallies[unit].authors.add(author)


def _shares(units: Mapping[int | None, set[str]], team: int) -> dict[str, float]:
    """A paper is shared among its authors, and each one's share among their places.

    The authors without an address, or else one more author, stand for the places that are nobody's.

    >>> _shares({0: {"a"}, None: {"a", "b"}}, team=4)
    {'a': 0.25, 'b': 0.75}
    """
    holders = [(1, own) for position, own in units.items() if position is not None]
    unlinked = units.get(None, set()).difference(*(own for _, own in holders))
    if unlinked:
        holders.append((max(team - len(holders), 1), unlinked))
    total = sum(weight for weight, _ in holders)
    shares: dict[str, float] = {}
    for weight, own in holders:
        for unit in own:
            shares[unit] = shares.get(unit, 0.0) + weight / total / len(own)
    return shares


def _latest(stays: Sequence[_Stay], tallies: Mapping[str, Tally]) -> tuple[str, str]:
    """Where an author has lately been most: an institution's id and a country, or empty texts."""
    stays = [stay for stay in stays if stay.institution] or stays
    since = max(stay.year for stay in stays) - _RECENT_YEARS
    votes: Counter[tuple[str, str]] = Counter()
    for year, rank, institution, country in stays:
        if year > since:  # a later year and a first affiliation settle ties
            votes[institution, country] += 1000 + 10 * (year - since) - rank

    def standing(place: tuple[str, str]) -> tuple[int, int]:
        return votes[place], tallies[place[0]].papers if place[0] else 0

    return max(sorted(votes), key=standing)


def affiliations(assignment: Assignment, placement: Placement) -> Table:
    def rows() -> Iterator[tuple[Any, ...]]:
        for paper in assignment.papers if placement.links else ():
            placed = placement.of_paper(paper)
            surest = surest_links(placed)
            for address, link, city, country in placed:
                position = address.mention.position if address.mention else None
                mention = None if position is None else mention_id(paper.id, position)
                written = mention, paper.id, position, address.text
                if not link:
                    yield *written, None, None, None, city, country, None
                    continue
                at = placement.institutions[link.institution]
                confidence = surest[position, at.id].confidence
                yield *written, at.id, at.name, at.ror, city, country, confidence

    columns = "mention paper_id position affiliation institution_id institution ror city country"
    return Table([*columns.split(), "confidence"], rows())


def institutions(counts: Counts, placement: Placement) -> Table:
    def row(each: Institution) -> tuple[Any, ...]:
        described = each.id, each.name, each.ror, each.city, each.country
        return *described, *counts.institutions[each.id].cells(), "; ".join(each.names()) or None

    listed = [placement.institutions[id] for id in counts.institutions]
    listed.sort(key=lambda each: (-counts.institutions[each.id].papers, each.name, each.id))
    columns = "institution_id name ror city country papers fractional_papers citations authors"
    return Table([*columns.split(), "spellings"], map(row, listed))


def countries(counts: Counts) -> Table:
    listed = sorted(counts.countries.items(), key=lambda item: (-item[1].papers, item[0]))
    columns = ["country", "papers", "fractional_papers", "citations", "authors"]
    return Table(columns, [(country, *tally.cells()) for country, tally in listed])
