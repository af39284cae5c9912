"""Credit papers to the people of a staff list and to their departments."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import fsum
from typing import NamedTuple

from graphres.library.people.matches import StaffMember
from graphres.library.results import roles
from graphres.library.results.roles import Byline, Roles
from graphres.readers.formats.tables.appointments import Appointment
from graphres.records import Paper

NO_DEPARTMENT = "(no department)"
NOT_LISTED = "(coauthors not on the list)"


class Credit(NamedTuple):
    """One paper of one person."""

    person: str  # the staff id
    paper: Paper
    positions: tuple[int, ...]  # several only if they are named twice
    confidence: float
    departments: tuple[str, ...]  # theirs in the paper's year

    def roles(self) -> Roles:
        return Byline.of(self.paper).roles(*self.positions)


@dataclass(slots=True)
class Department:
    """A paper that several of its members share counts once. None is unknown."""

    department: str
    people: int | None
    papers: int
    first_author: int | None
    last_author: int | None
    corresponding_author: int | None
    fractional_papers: float
    citations: int | None


def departments_in(appointments: Iterable[Appointment], year: int | None) -> tuple[str, ...]:
    """Empty if the person was not employed then."""
    held = [each.department for each in appointments if each.covers(year)]
    named = tuple(dict.fromkeys(filter(None, held)))
    return (NO_DEPARTMENT,) if held and not named else named


def add_totals(person: StaffMember, own: Sequence[Credit]) -> None:
    total = roles.total(credit.roles() for credit in own)
    person.papers = len(own)
    person.first_author = total.first_author
    person.last_author = total.last_author
    person.corresponding_author = total.corresponding_author
    person.fractional_papers = total.fractional_papers
    person.citations = roles.known_sum(credit.paper.citations for credit in own)


def departments(credits: Sequence[Credit], sizes: Mapping[str, int]) -> list[Department]:
    """The most papers first, then a row for all other authors, with which the shares add up."""
    by_department: dict[str, dict[str, list[Credit]]] = {name: {} for name in sizes}
    for credit in credits:
        for name in credit.departments:
            by_department.setdefault(name, {}).setdefault(credit.paper.id, []).append(credit)
    rows = [
        _department(name, sizes.get(name, 0), list(papers.values()))
        for name, papers in by_department.items()
    ]
    rows.sort(key=lambda row: (row.department == NO_DEPARTMENT, -row.papers, row.department))
    others = []
    for own in by_paper(credits):
        paper = own[0].paper
        listed = {position for credit in own for position in credit.positions}
        positions = tuple(m.position for m in paper.mentions if m.position not in listed)
        if positions:
            others.append([Credit("", paper, positions, 1.0, (NOT_LISTED,))])
    return [*rows, _department(NOT_LISTED, None, others)] if others else rows


def _department(name: str, people: int | None, papers: Sequence[Sequence[Credit]]) -> Department:
    def together(members: Sequence[Credit]) -> Roles:
        byline = Byline.of(members[0].paper)
        positions = (position for credit in members for position in credit.positions)
        shares = (len(each.positions) / len(each.departments) for each in members)
        return byline.roles(*positions)._replace(fractional_papers=fsum(shares) / byline.size)

    citations = roles.known_sum(members[0].paper.citations for members in papers)
    return Department(name, people, len(papers), *roles.total(map(together, papers)), citations)


def by_paper(credits: Iterable[Credit]) -> list[list[Credit]]:
    papers = defaultdict(list)
    for credit in credits:
        papers[credit.paper.id].append(credit)
    return list(papers.values())


def collaboration(credits: Iterable[Credit]) -> Counter[tuple[str, str]]:
    """The papers of each two departments. One person who belongs to both is no collaboration."""
    shared: Counter[tuple[str, str]] = Counter()
    for own in by_paper(credits):
        pairs = {
            (min(pair), max(pair))
            for a, b in combinations(own, 2)
            for pair in product(a.departments, b.departments)
        }
        shared.update((a, b) for a, b in pairs if a != b and NO_DEPARTMENT not in (a, b))
    return shared
