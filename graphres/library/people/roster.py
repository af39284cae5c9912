"""The papers of each person on a staff list, their totals, and what needs a look."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graphres import writers
from graphres.errors import InputError
from graphres.library.people import checks, credits
from graphres.library.people.checks import Check
from graphres.library.people.credits import Credit, Department
from graphres.library.people.matches import StaffMember, match
from graphres.library.results import frame, roles
from graphres.readers.filters import LeftOut, PaperFilter
from graphres.readers.formats.tables.appointments import StaffEntry
from graphres.readers.formats.tables.staff import Staff
from graphres.records import Paper
from graphres.store import paper_store
from graphres.store.graph import Graph
from graphres.writers.text import Table

if TYPE_CHECKING:
    import pandas

COLUMNS = ("staff_id", "author_id", "paper_id", "title", "year", "confidence")
TABLES = ("papers", "people", "departments", "checks")

_MORE_COLUMNS = ("name", "department", "venue", "doi", "type", "citations", *roles.Roles._fields)
_TOTALS = ("joined", "left", "papers", *roles.Roles._fields, "citations", "outside_dates")
_COUNTS = {"year", "people", *_TOTALS} - {"fractional_papers"}


@dataclass(repr=False)
class Roster:
    """A staff list with each person's papers."""

    people: list[StaffMember]
    rows: list[tuple[str, str, str, str | None, int | None, float]]  # under `COLUMNS`
    notes: list[str] = field(default_factory=list)  # on what was passed over or left out
    departments: list[Department] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)  # what needs a look
    institution: str | None = None  # whose other authors are "not on the list"
    _credits: list[Credit] = field(default_factory=list, compare=False)
    _home: list[str] = field(default_factory=list, compare=False)  # the institution's ids

    def __repr__(self) -> str:
        found = sum(person.status == "found" for person in self.people)
        return f"<Roster: {found:,} of {len(self.people):,} people found, {len(self.rows):,} rows>"

    def members(self) -> dict[str, list[str]]:
        """Each department's author ids, as the query `department_collaboration` takes them."""
        by_department = defaultdict(list)
        for person in self.people:
            for name in person.departments:
                if person.author_id:
                    by_department[name].append(person.author_id)
        return dict(by_department)

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of "papers", "people", "departments" or "checks", with None for the unknown.

        Raises:
            InputError: There is no such table.
        """
        columns, rows = self._table(name)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def to_dataframe(self, table: str = "papers") -> "pandas.DataFrame":
        """By default a row for each paper of each person. Raises `GraphresError` without pandas."""
        columns, rows = self._table(table)
        return frame(rows, columns).astype(dict.fromkeys(_COUNTS.intersection(columns), "Int64"))

    def export(self, path: str | Path, *, table: str | None = None) -> None:
        """Write a workbook of all the tables, or one `table`; as CSV or JSON Lines, "papers".

        Raises:
            InputError: The extension is none of those, or the path cannot be a file.
            StoreError: Writing failed.
        """
        chosen = TABLES if table is None else [table]
        writers.write_tables(path, {name.title(): self._table(name) for name in chosen})

    def _table(self, name: str) -> Table:
        check_table(name)
        if name == "papers":
            return Table((*COLUMNS, *_MORE_COLUMNS), self._paper_rows())
        if name == "people":
            columns = "staff_id", "name", "status", "author_id", "candidates", "department"
            return Table((*columns, *_TOTALS), map(_person_row, self.people))
        kind, rows = (Check, self.checks) if name == "checks" else (Department, self.departments)
        return Table([each.name for each in fields(kind)], [astuple(row) for row in rows])

    def _paper_rows(self) -> Iterator[tuple[Any, ...]]:
        names = {person.id: person.name for person in self.people}
        known = {(credit.person, credit.paper.id): credit for credit in self._credits}
        for row in self.rows:
            credit = known.get((row[0], row[2]))
            if credit is None:  # a program added it
                yield *row, *[None] * len(_MORE_COLUMNS)
                continue
            paper = credit.paper
            departments = "; ".join(d for d in credit.departments if d != credits.NO_DEPARTMENT)
            texts = names.get(credit.person), departments, paper.venue, paper.doi, paper.type
            held = roles.total([credit.roles()])
            yield *row, *(text or None for text in texts), paper.citations, *held


def check_table(name: str | None) -> None:
    if name is not None and name not in TABLES:
        raise InputError(f"A roster has no table {name!r}. Use {', '.join(TABLES)}.")


def _person_row(person: StaffMember) -> tuple[Any, ...]:
    matched = person.status, person.author_id, checks.describe(person.candidates)
    totals = (getattr(person, name) for name in _TOTALS)
    return person.id, person.name, *matched, "; ".join(person.departments) or None, *totals


def roster(
    graph: Graph,
    staff: Staff,
    chosen: PaperFilter,
    home: Mapping[str, str] | None = None,
    fetch: Callable[[Collection[str]], Iterable[Paper]] | None = None,
) -> Roster:
    """`home` has the institution's names by id; by default it is where most of the people are.

    `fetch` gives those papers of some ids that are to count, if they are at hand.
    """
    people = match(graph, staff)
    authors = sorted({person.author_id for person in people if person.author_id})
    authorships = defaultdict(list)
    for row in graph.pages("people_papers", authors):
        authorships[row["author"]].append(row)
    ids = {row["paper"] for rows in authorships.values() for row in rows}
    tally = LeftOut()
    fetched = (fetch or partial(paper_store.fetch, graph))(ids)
    papers = {paper.id: paper for paper in fetched if chosen.passes(paper.year, paper.type, tally)}

    listed = Roster(people, [], [chosen.account(tally)] if chosen else [])
    listed.notes[:0] = staff.notes
    sizes: Counter[str] = Counter()
    for person in people:
        entry = staff[person.id]
        _describe(person, entry, chosen)
        own = _credit(person, entry, authorships[person.author_id], papers)
        listed._credits += own
        listed.rows += (_row(person, credit) for credit in own)
        is_employed = any(chosen.overlaps(each.joined, each.left) for each in entry.appointments)
        if is_employed:
            sizes.update(person.departments or [credits.NO_DEPARTMENT])
            listed.checks += checks.of_person(person, own)
    listed.departments = credits.departments(listed._credits, sizes)
    listed.checks.sort(key=lambda check: checks.KINDS.index(check.kind))
    home = home or {row["id"]: row["name"] for row in graph.rows("main_institution", ids=authors)}
    if home:
        listed.institution = next(iter(home.values()))
        listed._home = list(home)
        listed.checks += checks.unlisted(graph, home, people, chosen)
    return listed


def _describe(person: StaffMember, entry: StaffEntry, chosen: PaperFilter) -> None:
    """Their departments in the years chosen, and the ends of their employment."""
    held = entry.appointments
    named = (each.department for each in held if chosen.overlaps(each.joined, each.left))
    person.departments = list(dict.fromkeys(filter(None, named)))
    if all(each.joined for each in held):
        person.joined = min(each.joined or 0 for each in held)
    if all(each.left for each in held):
        person.left = max(each.left or 0 for each in held)


def _credit(
    person: StaffMember,
    entry: StaffEntry,
    authorships: Iterable[Mapping[str, Any]],
    papers: Mapping[str, Paper],
) -> list[Credit]:
    """The person's papers, the latest first. It also gives them their totals."""
    every = []
    for row in authorships:
        paper = papers.get(row["paper"])
        if paper:
            departments = credits.departments_in(entry.appointments, paper.year)
            positions = tuple(sorted(row["positions"]))
            every.append(Credit(person.id, paper, positions, row["confidence"], departments))
    own = [credit for credit in every if credit.departments]
    own.sort(key=lambda credit: (-(credit.paper.year or 0), credit.paper.id))
    if person.status != "unclear":
        credits.add_totals(person, own)
        person.outside_dates = len(every) - len(own)
    return own


def _row(
    person: StaffMember, credit: Credit
) -> tuple[str, str, str, str | None, int | None, float]:
    paper = credit.paper
    sure = round(person.candidates[0].probability * credit.confidence, 3)
    return person.id, person.author_id or "", paper.id, paper.title or None, paper.year, sure
