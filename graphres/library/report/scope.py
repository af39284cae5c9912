"""Choose the papers and the people that a report is about."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from graphres.institutions import Institution, Placement
from graphres.library.institutions import browse as institutions
from graphres.library.people import roster
from graphres.library.people.roster import Roster
from graphres.library.results import Result
from graphres.messages import count
from graphres.readers.filters import PaperFilter
from graphres.readers.formats.tables.staff import Staff
from graphres.records import Paper
from graphres.store.graph import Graph


class Home(NamedTuple):
    """The institution that reports. All others are its partners."""

    name: str
    ids: set[str]  # its own and those of its units


@dataclass
class Scope:
    result: Result  # narrowed to the report's papers
    chosen: PaperFilter
    home: Home | None = None
    is_institution: bool = False  # the papers are those of the `home`
    staff: Roster | None = None
    staff_notes: list[str] = field(default_factory=list)  # of reading the list


def institution(graph: Graph, name: str) -> Institution:
    return institutions.find(institutions.directory(graph), name)


def choose(
    graph: Graph, whole: Result, chosen: PaperFilter, own: Institution | None, staff: Staff | None
) -> Scope:
    """The filter comes last, so that it tells how many of the subject's own papers it left out."""
    whole = whole._narrow(whole._assignment())  # or its objects are packed anew at every step
    scope = Scope(whole, chosen)
    named = {}
    if own:
        named = {own.id: own.name}
        scope.home = Home(own.name, _with_units(whole._placement(), named))
        scope.is_institution = True
        scope.result = _of_institution(whole, scope.home)
    if staff is None:
        scope.result = scope.result._filtered(chosen)
        return scope

    papers = scope.result._assignment().papers
    number = {id: at for at, id in enumerate(papers.ids)}

    def fetch(ids: Collection[str]) -> Iterator[Paper]:
        return iter(papers.take(sorted(number[id] for id in ids if id in number)))

    scope.staff = roster.roster(graph, staff, chosen, named, fetch)
    scope.staff_notes = staff.notes
    if not scope.home and scope.staff.institution:
        ids = _with_units(whole._placement(), scope.staff._home)
        scope.home = Home(scope.staff.institution, ids)
    scope.result = _of_staff(scope.result, scope.staff, len(staff.notes))
    return scope


def _with_units(placement: Placement, ids: Collection[str]) -> set[str]:
    reached = set(ids)
    while True:
        units = {id for id, each in placement.institutions.items() if reached & each.parents.keys()}
        if units <= reached:
            return reached
        reached |= units


def _of_institution(whole: Result, home: Home) -> Result:
    assignment = whole._assignment()
    placement = whole._placement()
    is_own = [
        any(each.link and each.link.institution in home.ids for each in placement.of_paper(paper))
        for paper in assignment.papers
    ]
    own = count(sum(is_own), "paper has", "papers have")
    account = f"{own} an address at {home.name} or one of its units, and only those count."
    return whole._narrow(assignment.of_papers(is_own), account)


def _of_staff(result: Result, staff: Roster, reading_notes: int) -> Result:
    """The roster's first `reading_notes` are on the list's cells; the rest are on the filter."""
    assignment = result._assignment()
    credited = {credit.paper.id for credit in staff._credits}
    found = sum(person.status == "found" for person in staff.people)
    sentences = [
        f"Of the {count(len(staff.people), 'person', 'people')} on the staff list, {found:,} were "
        "matched to an author by name, affiliation and identifiers, and only their papers count.",
        *staff.notes[reading_notes:],
    ]
    if any(person.joined or person.left or person.outside_dates for person in staff.people):
        sentences.append(
            "A paper counts for a person and their department from the year of joining to the "
            f"year of leaving, which leaves {count(len(credited), 'paper')}."
        )
    is_credited = [id in credited for id in assignment.papers.ids]
    return result._narrow(assignment.of_papers(is_credited), " ".join(sentences))
