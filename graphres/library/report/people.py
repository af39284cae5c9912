"""The people of a report, each with their papers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from graphres.library.people.checks import SURE_PAPER
from graphres.library.people.roster import Roster
from graphres.library.report.scope import Scope
from graphres.library.results import places, roles
from graphres.library.results.assignment import UNRESOLVED, Assignment
from graphres.library.results.roles import Byline, Roles
from graphres.records import Paper
from graphres.sparse.arrays import distinct, pack, unpack

MOST_PEOPLE = 100
"""Without a staff list, only so many of the most prolific are described."""


class Entry(NamedTuple):
    """A paper on a person's list."""

    paper: Paper
    roles: Roles
    is_doubtful: bool


@dataclass(slots=True)
class Person:
    """Their counts are within the report's papers. None is unknown."""

    id: str  # the staff id, or else the author's
    name: str
    unit: str | None  # their departments, or else their institution
    papers: int
    first_author: int | None
    last_author: int | None
    corresponding_author: int | None
    fractional_papers: float
    citations: int | None
    _entries: list[Entry] = field(default_factory=list, repr=False)  # the latest first


def of_staff(staff: Roster) -> list[Person]:
    """All who have a paper, the most prolific first."""
    entries = defaultdict(list)
    for credit in staff._credits:
        entry = Entry(credit.paper, credit.roles(), credit.confidence < SURE_PAPER)
        entries[credit.person].append(entry)
    listed = (member for member in staff.people if member.id in entries)
    return _ranked([_person(m.id, m.name, "; ".join(m.departments), entries[m.id]) for m in listed])


def of_authors(scope: Scope, counts: places.Counts) -> tuple[list[Person], int]:
    """The most prolific of the field or the institution, and how many authors that has."""
    assignment = scope.result._assignment()
    ids = list(assignment.ids)
    paper_of = np.repeat(np.arange(len(assignment.papers)), assignment.papers.teams)
    is_resolved = assignment.author != UNRESOLVED
    authors, _ = unpack(distinct(pack(assignment.author[is_resolved], paper_of[is_resolved])))
    papers = np.bincount(authors, minlength=len(ids))
    if scope.home:
        tallies = (counts.institutions[id] for id in scope.home.ids & counts.institutions.keys())
        own = set().union(*(tally.authors for tally in tallies))
        papers[np.array([id not in own for id in ids], bool)] = 0
    publishing = np.flatnonzero(papers).tolist()
    top = sorted(publishing, key=lambda author: (-papers.item(author), ids[author]))[:MOST_PEOPLE]
    is_listed = np.zeros(len(assignment.papers), bool)
    is_listed[paper_of[np.isin(assignment.author, top)]] = True
    entries = _entries(assignment.of_papers(is_listed.tolist()), {ids[author] for author in top})
    people = []
    for author in top:
        id = ids[author]
        workplace = counts.workplaces.get(id)
        unit = workplace.institution.name if workplace and workplace.institution else ""
        people.append(_person(id, assignment.names[author], unit, entries[id]))
    return _ranked(people), len(publishing)


def _entries(assignment: Assignment, authors: set[str]) -> dict[str, list[Entry]]:
    entries = defaultdict(list)
    for paper, assigned in assignment.walk():
        named: dict[str, dict[int, float]] = defaultdict(dict)  # confidence by author and position
        for mention, author in zip(paper.mentions, assigned, strict=True):
            if author[0] is not None and author[0] in authors:
                named[author[0]][mention.position] = author[2]
        byline = Byline.of(paper)
        for id, places_held in named.items():
            is_doubtful = max(places_held.values()) < SURE_PAPER
            entries[id].append(Entry(paper, byline.roles(*places_held), is_doubtful))
    return entries


def _person(id: str, name: str, unit: str, entries: Sequence[Entry]) -> Person:
    total = roles.total(entry.roles for entry in entries)
    citations = roles.known_sum(entry.paper.citations for entry in entries)
    latest_first = sorted(entries, key=lambda entry: (-(entry.paper.year or 0), entry.paper.title))
    return Person(id, name, unit or None, len(entries), *total, citations, latest_first)


def _ranked(people: list[Person]) -> list[Person]:
    return sorted(people, key=lambda each: (-each.papers, -each.fractional_papers, each.name))
