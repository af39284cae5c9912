"""Every number of a report, as plain data. They are counted by the code that makes the tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from graphres.institutions import Placement
from graphres.library.people import credits
from graphres.library.people.checks import Check
from graphres.library.people.credits import Department
from graphres.library.report import people
from graphres.library.report.people import Person
from graphres.library.report.scope import Scope
from graphres.library.results import methods, places, roles
from graphres.library.results.methods import Provenance
from graphres.library.timing import now
from graphres.records import Paper

TOP = 15  # sources, institutions, countries and pairs of departments

_PUNCTUATION = re.compile(r"[\W_]+")


@dataclass(slots=True)
class Row:
    """A year, a type or a source. A name of None stands for the papers that have none."""

    name: str | int | None
    papers: int
    citations: int | None


@dataclass(slots=True)
class Place:
    """An institution or a country."""

    name: str
    country: str | None
    papers: int
    fractional_papers: float


@dataclass(slots=True)
class Collaboration:
    department: str
    other: str
    papers: int


@dataclass(slots=True)
class Totals:
    papers: int
    people: int  # who have a paper
    sources: int
    citations: int | None
    institutions: int  # other than the report's own
    countries: int
    placed: int  # papers with an address in a known country
    international: int  # papers with addresses in several


@dataclass(slots=True)
class Figures:
    """What a report says."""

    title: str
    kind: str  # "field", "institution" or "staff"
    institution: str | None  # whose partners the `institutions` are
    filter: str
    made: str  # the date
    totals: Totals
    years: list[Row]
    types: list[Row]
    sources: list[Row]
    people: list[Person]
    institutions: list[Place]
    countries: list[Place]
    questions: int  # open, in the whole library
    unresolved: int  # mentions
    audit: str | None
    has_register: bool
    notes: list[str]  # on how the papers were chosen
    methods: str
    staff: dict[str, int] = field(default_factory=dict)  # how many people have each status
    staff_notes: list[str] = field(
        default_factory=list
    )  # on the list's cells that were passed over
    departments: list[Department] = field(default_factory=list)
    collaboration: list[Collaboration] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)


def count(scope: Scope, provenance: Callable[[], Provenance], title: str | None) -> Figures:
    assignment = scope.result._assignment()
    placement = scope.result._placement()
    counts = places.count(assignment, placement)
    if scope.staff:
        persons = people.of_staff(scope.staff)
        publishing = len(persons)
    else:
        persons, publishing = people.of_authors(scope, counts)
    own = scope.home.ids if scope.home else set()
    partners = {id: tally for id, tally in counts.institutions.items() if id not in own}

    by_year = defaultdict(list)
    by_type = defaultdict(list)
    by_venue = defaultdict(list)
    nations: Counter[int] = Counter()  # papers by their number of countries
    for paper in assignment.papers:
        by_year[paper.year or None].append(paper.citations)
        by_type[paper.type or None].append(paper.citations)
        by_venue[paper.venue].append(paper.citations)
        nations[_countries(paper, placement)] += 1
    years = sorted(_rows(by_year), key=lambda row: (row.name is None, row.name))
    sources = _rows(_one_spelling(by_venue))
    totals = Totals(
        papers=len(assignment.papers),
        people=publishing,
        sources=len(sources),
        citations=roles.known_sum(row.citations for row in years),
        institutions=len(partners),
        countries=len(counts.countries),
        placed=nations.total() - nations[0],
        international=nations.total() - nations[0] - nations[1],
    )
    named = placement.institutions
    known = provenance()
    figures = Figures(
        title=title or _title(scope),
        kind="staff" if scope.staff else "institution" if scope.is_institution else "field",
        institution=scope.home.name if scope.home else None,
        filter=str(scope.chosen),
        made=now()[:10],
        totals=totals,
        years=years,
        types=_rows(by_type),
        sources=sources[:TOP],
        people=persons,
        institutions=_top(
            _place(named[id].name, named[id].country, t) for id, t in partners.items()
        ),
        countries=_top(_place(name, name, tally) for name, tally in counts.countries.items()),
        questions=known.questions or 0,
        unresolved=len(assignment.author) - assignment.resolved(),
        audit=known.audit or None,
        has_register=any(each.ror for each in named.values()),
        notes=list(scope.result._narrowed),
        methods=" ".join(methods.sentences(known, scope.result._narrowed, assignment)),
    )
    if scope.staff:
        figures.staff = dict(Counter(person.status for person in scope.staff.people))
        figures.staff_notes = scope.staff_notes
        figures.checks = scope.staff.checks
        if any(person.departments for person in scope.staff.people):
            figures.departments = scope.staff.departments
        pairs = sorted(credits.collaboration(scope.staff._credits).items(), key=_most_first)
        figures.collaboration = [Collaboration(*pair, papers) for pair, papers in pairs[:TOP]]
    return figures


def _most_first(item: tuple[tuple[str, str], int]) -> tuple[int, tuple[str, str]]:
    return -item[1], item[0]


def _title(scope: Scope) -> str:
    if scope.is_institution and scope.home:
        return f"Publications of {scope.home.name}"
    return "Staff publications" if scope.staff else "Publications"


def _countries(paper: Paper, placement: Placement) -> int:
    return len({each.country for each in placement.of_paper(paper)} - {None, ""})


def _rows(citations: Mapping) -> list[Row]:
    """From each paper's citations by a name. The most papers first, and the nameless last."""
    rows = [Row(name, len(own), roles.known_sum(own)) for name, own in citations.items()]
    return sorted(rows, key=lambda row: (row.name is None, -row.papers, str(row.name)))


def _one_spelling(by_venue: Mapping[str, list[int | None]]) -> dict[str, list[int | None]]:
    """Databases write one source in capitals or not, and with "&" or "and".

    >>> _one_spelling({"PEAT & BOG": [1, 2], "Peat and Bog": [None], "": [4]})
    {'Peat and Bog': [1, 2, None]}
    """
    spellings = defaultdict(list)
    for venue in filter(None, by_venue):
        spellings[_PUNCTUATION.sub("", venue.casefold().replace("&", "and")) or venue].append(venue)

    def merit(venue: str) -> tuple[bool, int, str]:
        return not venue.isupper(), len(by_venue[venue]), venue

    return {
        max(same, key=merit): [cited for venue in same for cited in by_venue[venue]]
        for same in spellings.values()
    }


def _place(name: str, country: str | None, tally: places.Tally) -> Place:
    return Place(name, country, tally.papers, round(tally.fractional_papers, roles.DIGITS))


def _top(listed: Iterable[Place]) -> list[Place]:
    return sorted(listed, key=lambda place: (-place.papers, place.name))[:TOP]
