"""The papers of each person on a staff list."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graphres import writers
from graphres.errors import InputError
from graphres.library.people.lookup import CLEAR_LEAD, Description, Possibility, identify
from graphres.library.results import frame
from graphres.records import Mention
from graphres.store.graph import Graph
from graphres.writers.formats import Format
from graphres.writers.text import Table

if TYPE_CHECKING:
    import pandas

COLUMNS = ("staff_id", "author_id", "paper_id", "title", "year", "confidence")
_PLAUSIBLE = 0.05  # a candidate below this is not worth a person's look


@dataclass(slots=True)
class StaffMember:
    """A person of the list. Only one who is "found" has an author and papers."""

    id: str
    name: str
    status: str  # "found", "unclear" or "not found"
    author_id: str | None
    candidates: list[Possibility]  # the likeliest first


@dataclass(repr=False)
class Roster:
    """A staff list with each person's papers."""

    people: list[StaffMember]
    rows: list[tuple[str, str, str, str | None, int | None, float]]  # under `COLUMNS`

    def __repr__(self) -> str:
        found = sum(person.status == "found" for person in self.people)
        return f"<Roster: {found:,} of {len(self.people):,} people found, {len(self.rows):,} rows>"

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each paper of each person found. Raises `GraphresError` without pandas."""
        return frame(self.rows, COLUMNS).astype({"year": "Int64"})

    def export(self, path: str | Path) -> None:
        """Write CSV, JSON Lines, or a workbook that also lists the people and their candidates.

        Raises:
            InputError: The extension is none of those, or the path cannot be a file.
            StoreError: Writing failed.
        """
        format = format_of(path)
        papers = Table(COLUMNS, self.rows)
        columns = "staff_id", "name", "status", "author_id", "candidates"
        people = Table(
            columns,
            [(p.id, p.name, p.status, p.author_id, describe(p.candidates)) for p in self.people],
        )
        contents = {"Papers": papers, "People": people} if format.takes == "tables" else papers
        with writers.output(path) as file:
            format.write(contents, file)


def format_of(path: str | Path) -> Format:
    format = writers.format_of(path)
    if format.takes not in ("table", "tables"):
        raise InputError(f"{path}: a roster is a table. Use .csv, .jsonl or .xlsx.")
    return format


def describe(candidates: list[Possibility]) -> str:
    return "; ".join(
        f"{c.author.id} {c.author.name} (papers: {c.author.papers}, {', '.join(c.reasons)})"
        for c in candidates
    )


def roster(graph: Graph, staff: Mapping[str, Mention]) -> Roster:
    people = []
    identified = identify(graph, [Description(person) for person in staff.values()])
    for id, one in zip(staff, identified, strict=True):
        top = one.candidates[0].probability if one.candidates else 0
        # Among many namesakes each is unlikely, and yet the person is not absent.
        near = [c for c in one.candidates if c.probability >= min(_PLAUSIBLE, top / CLEAR_LEAD)]
        status = "found" if one.author_id else "unclear" if near else "not found"
        people.append(StaffMember(id, one.name, status, one.author_id, near))
    _withdraw_contested(people)

    papers: dict[str | None, list[dict[str, Any]]] = defaultdict(list)
    for row in graph.pages("people_papers", sorted({p.author_id for p in people if p.author_id})):
        papers[row["author"]].append(row)
    rows = []
    for person in people:
        for row in sorted(papers[person.author_id], key=lambda r: (-(r["year"] or 0), r["paper"])):
            sure = round(person.candidates[0].probability * row["confidence"], 3)
            rows.append((person.id, row["author"], row["paper"], row["title"], row["year"], sure))
    return Roster(people, rows)


def _withdraw_contested(people: list[StaffMember]) -> None:
    """An author whom two people of the list fit goes to neither, unless one fits clearly better."""
    rivals = defaultdict(list)
    for person in people:
        if person.author_id:
            sure = person.candidates[0].probability
            rivals[person.author_id].append((sure / max(1 - sure, 1e-9), person))
    for claims in rivals.values():
        for odds, person in claims:
            if any(other is not person and theirs * CLEAR_LEAD > odds for theirs, other in claims):
                person.status = "unclear"
                person.author_id = None
                person.candidates[0].reasons.append("also fits another person of the list")
