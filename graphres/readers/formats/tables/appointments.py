"""Where and when the people of a staff list are employed."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from graphres.readers import fields
from graphres.readers.source import Unreadable
from graphres.records import Mention

# The headers that each field goes by, likeliest first.
HEADERS = {
    "department": """department, dept, unit, division, abteilung, departement, departamento,
        institute, school, faculty""",
    "joined": """joined, date joined, joining date, date of joining, start, start date, start year,
        started, hired, hire date, employed from, from, since, eintritt""",
    "left": """left, date left, leaving date, date of leaving, end, end date, end year, ended,
        termination date, employed until, until, to, austritt""",
}
_OPEN = {"", "-", "–", "—", "n/a", "na", "none", "null", "present", "current", "ongoing", "now"}
_NEVER = re.compile(r"\b(?:9999|2999)\b")  # how personnel systems write an open end


class Appointment(NamedTuple):
    """One row of a staff list. Papers have only a year, so dates are kept as years."""

    department: str  # empty if the list names none
    joined: int | None
    left: int | None

    def covers(self, year: int | None) -> bool:
        """A paper without a year can be placed only in an appointment without dates."""
        if not year:
            return self.joined is None and self.left is None
        return (self.joined or year) <= year <= (self.left or year)


@dataclass(slots=True)
class StaffEntry(Mention):
    """A person as a staff list describes them, in one row or several."""

    appointments: tuple[Appointment, ...] = ()


def of_row(departments: str, joined: str, left: str) -> tuple[Appointment, ...]:
    """
    >>> of_row("Peat; Fungi", "01.03.2019", "31.12.9999")[1]
    Appointment(department='Fungi', joined=2019, left=None)
    """
    first = _year(joined)
    last = _year(left)
    if first and last and last < first:
        raise Unreadable(f"the person leaves in {last}, before joining in {first}")
    names = fields.texts(departments.split(";")) or ("",)
    return tuple(Appointment(name, first, last) for name in names)


def _year(date: str) -> int | None:
    if date.strip().lower() in _OPEN or _NEVER.search(date):
        return None
    year = fields.year(date)
    if year is None:
        raise Unreadable(f"{date[:40]!r} is not a date with a year of four digits")
    return year
