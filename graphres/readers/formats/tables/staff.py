"""A table of people, such as a staff list."""

import io
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from graphres.errors import InputError
from graphres.readers import build, decoding, fields, files, limits
from graphres.readers.deduplication.alignment import words
from graphres.readers.formats.tables import appointments, columns, csv, table
from graphres.readers.formats.tables.appointments import StaffEntry
from graphres.readers.report import FileReport, Skip
from graphres.readers.source import Source, Unreadable

# The headers that each field goes by, likeliest first.
_HEADERS = {
    "id": """staff id, employee id, person id, researcher id, id, staff number, employee number,
        personnel number, staff no, employee no, user id, username""",
    "name": "name, full name, staff name, employee name, researcher, author, person, display name",
    "family": "family name, last name, surname, family, last, nachname, nom, apellidos",
    "given": """given name, given names, first name, first names, forename, forenames, given, first,
        initials, vorname, prenom, nombre""",
    "middle": "middle name, middle names, middle initial",
    "affiliation": """department, dept, unit, institute, school, faculty, affiliation, affiliations,
        institution, organisation, organization, university""",
    "email": "email, email address, emails, mail, work email",
    "orcid": "orcid, orcid id, orcids",
    **appointments.HEADERS,
}
_ALIASES = {field: "".join(headers.split()).split(",") for field, headers in _HEADERS.items()}


class Staff(dict[str, StaffEntry]):
    """People by id, with notes on the cells and rows that were passed over."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: list[str] = []


def read_staff(
    source: Any, *, columns: Mapping[str, str] | None = None, encoding: str | None = None
) -> Staff:
    """The people of a CSV or Excel file or its bytes, a DataFrame or dicts, by id and in order.

    Without an id, the name is the id. A repeated person gains the further row's affiliations;
    a namesake with another ORCID is another person.
    `columns` maps a field to its header. Raises `InputError` with the file and the row at fault.
    """
    chosen = {field.strip().lower(): header for field, header in (columns or {}).items()}
    unknown = chosen.keys() - _HEADERS.keys()
    if unknown:
        raise InputError(f"--column takes one of {', '.join(_HEADERS)}, not {min(unknown)!r}")
    is_file = isinstance(source, str | Path | bytes)
    try:
        with files.explain_damage():
            rows = _file_rows(source, chosen, encoding) if is_file else _object_rows(source)
            return _people(rows, chosen)
    except Unreadable as error:
        raise InputError(
            str(
                Skip(
                    str(source) if isinstance(source, str | Path) else "staff",
                    error.place,
                    str(error),
                )
            )
        ) from error


def _file_rows(
    given: str | Path | bytes, chosen: Mapping[str, str], encoding: str | None
) -> list[table.Cells]:
    if encoding and not decoding.known(encoding):
        raise InputError(f"unknown encoding {encoding!r}: try utf-8 or cp1252")
    rows: list[table.Cells] = []
    if isinstance(given, bytes):
        staff_files = files.unpack(
            files.File("staff", partial(io.BytesIO, given), True), len(given)
        )
    else:
        staff_files = files.find([given])
    for number, file in enumerate(staff_files):
        if number:
            raise Unreadable("it holds several files: name the one with the people")
        column = chosen.get("name") or chosen.get("family")
        named = {"authors": column} if column else {}  # which helps to find the separator
        source = Source(
            FileReport(file.name), file.open, named, encoding and decoding.known(encoding)
        )
        if source.start.startswith(b"PK"):
            from graphres.readers.formats.tables import xlsx

            sheets = (list(rows) for _, rows in xlsx.sheets(source))
            rows = next((sheet for sheet in sheets if _header(sheet, chosen)), [])
        else:
            rows = list(csv.read_rows(source)[0])
        if source.skipped:
            raise Unreadable(source.skipped[0].reason, source.skipped[0].place)
    return rows


def _object_rows(people: Any) -> list[table.Cells]:
    if hasattr(people, "itertuples"):
        people = (people.reset_index() if any(people.index.names) else people).to_dict("records")
    people = list(people) if isinstance(people, Iterable) else [people]
    if not all(isinstance(person, Mapping) for person in people):
        raise Unreadable("expected a file, a DataFrame, or a dict for each person")
    header = list(dict.fromkeys(key for person in people for key in person))
    cells = ([_text(person.get(key)) for key in header] for person in people)
    return [("header", list(map(str, header))), *((f"row {n}", c) for n, c in enumerate(cells, 1))]


def _text(value: Any) -> str:
    return ";".join(map(_text, value)) if isinstance(value, list | tuple) else fields.text(value)


def _header(
    rows: list[table.Cells], chosen: Mapping[str, str]
) -> tuple[int, dict[str, list[int]]] | None:
    """The index of the row that names most fields, and the indexes of each field's columns."""
    layouts = [_layout(cells, chosen) for _, cells in rows[: table.PREAMBLE]]
    usable = [(at, each) for at, each in enumerate(layouts) if each.keys() & {"name", "family"}]
    complete = [(at, each) for at, each in usable if each.keys() >= chosen.keys()]
    return max(complete, key=lambda candidate: len(candidate[1]), default=None)


def guesses(written: list[str]) -> dict[str, str | None]:
    """For every field, the first of the headers as `written` that is taken for it."""
    layout = _layout(written, {})
    return {field: written[layout[field][0]] if field in layout else None for field in _HEADERS}


def _layout(cells: list[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    header = [columns.normal(cell).replace(" ", "") for cell in cells]
    layout = {}
    for field, aliases in _ALIASES.items():
        wanted = [columns.normal(chosen[field]).replace(" ", "")] if field in chosen else aliases
        indexes = [header.index(alias) for alias in wanted if alias in header]
        if indexes:
            layout[field] = indexes if field == "affiliation" else indexes[:1]
    return layout


def _people(rows: list[table.Cells], chosen: Mapping[str, str]) -> Staff:
    rows = [(place, cells) for place, cells in rows if any(map(str.strip, cells))]
    header = _header(rows, chosen)
    if not header:
        wanted = " and ".join(map(repr, chosen.values())) or "of names"
        raise Unreadable(f"it has no column {wanted}: name one with --column name=HEADER")
    people = Staff()
    header_row, layout = header
    width = len(rows[header_row][1])
    for place, cells in rows[header_row + 1 :]:
        try:
            if any(map(str.strip, cells[width:])):
                raise Unreadable("more cells than headers: is a name with a comma not in quotes?")
            id, person, remarks = _person(cells, layout, len(people))
            where = f"line {place}" if isinstance(place, int) else place
            people.notes += [f"{where}: {remark}." for remark in remarks]
            if not person:
                continue
            if not id:
                earlier = people.get(person.name)
                is_other = earlier and earlier.orcid and person.orcid not in (None, earlier.orcid)
                id = f"{person.name} ({person.orcid})" if is_other else person.name
            known = people.setdefault(id, person)
            if known.name != person.name:
                raise Unreadable(f"the id {id!r} is both {known.name!r} and {person.name!r}")
        except Unreadable as error:
            raise Unreadable(str(error), place) from None
        known.affiliations = fields.texts(known.affiliations + person.affiliations)
        known.email = known.email or person.email
        known.orcid = known.orcid or person.orcid
        known.appointments = tuple(dict.fromkeys(known.appointments + person.appointments))
    return people


class _Row(NamedTuple):
    id: str  # "" if the row gives none
    person: StaffEntry | None
    remarks: list[str]


def _person(cells: list[str], layout: dict[str, list[int]], position: int) -> _Row:
    def get(field: str) -> str:
        values = (table.value(cells[at].strip()) for at in layout.get(field, ()) if at < len(cells))
        return fields.text(", ".join(filter(None, values)))

    given = f"{get('given')} {get('middle')}".strip()
    name = _name(get("name"), get("family"), given)[: limits.NAME]
    if not any(map(str.isalpha, name)):
        return _Row("", None, ["the name is empty, so the row was passed over"])
    remarks = []
    orcid = fields.orcid(get("orcid"))
    if get("orcid") and not orcid:
        remarks.append(f"{get('orcid')[:40]!r} is not an ORCID, and was passed over")
    places = fields.texts(get("affiliation").split(";"))
    person = StaffEntry(name, position, places, fields.email(get("email")), orcid)
    person.appointments = appointments.of_row(get("department"), get("joined"), get("left"))
    return _Row(get("id"), person, remarks)


def _name(name: str, family: str, given: str) -> str:
    """Beside a column of one half, "Name" holds the other half, unless it holds both.

    >>> _name("Mina", "Ostrel", ""), _name("de la Ostrel", "", "Mina")
    ('Ostrel, Mina', 'de la Ostrel, Mina')
    >>> _name("M. Ostrel", "Ostrel", "")
    'M. Ostrel'
    """
    if name and bool(family) != bool(given):
        written = set(words(name))
        half = words(family or given)
        is_whole = "," in name or (len(written) > 1 and not written.isdisjoint(half))
        if is_whole:
            return name
        family = family or name
        given = given or name
    parts = build.person(family, given)
    return parts.name if parts.is_person else name or parts.name
