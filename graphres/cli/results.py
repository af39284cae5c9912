"""Commands that take results out: `export` and `roster`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres import writers
from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json, table, tell
from graphres.errors import InputError
from graphres.messages import command, count
from graphres.writers.formats import EXTENSIONS

if TYPE_CHECKING:
    from graphres.library.people.checks import Check
    from graphres.library.people.roster import Roster

_PEOPLE_SHOWN = 20


def export(
    file: Annotated[str, Argument(metavar="F", help=f"{EXTENSIONS}; - for CSV.")],
    table: o.Table = None,
    format: o.Format = None,
    min_papers: o.MinPapers = 1,
    years: o.Years = None,
    type: o.Types = None,
    with_parents: o.WithParents = False,
    library: o.LibraryPath = None,
) -> None:
    """Write the authors as a table, a workbook, a graph or a bibliography."""
    writers.format_of(file, format, table, min_papers)
    writers.check_writable(file)
    with opened(library) as (store, report):
        report("export", 0, 0)
        notes = store.export(
            file,
            format,
            table=table,
            min_papers=min_papers,
            years=years,
            types=type,
            with_parents=with_parents,
        )
        unresolved = store.overview().unresolved
    _warn_unresolved(unresolved, library)
    if file == "-":
        tell(*notes)
    else:
        say(*notes, f"Wrote {file}.")


def roster(
    staff: Annotated[
        Path,
        Argument(metavar="STAFF", help="A table of id, name; perhaps department, dates, ORCID."),
    ],
    out: Annotated[
        str | None,
        Option("--out", "-o", metavar="F", help=".csv, .jsonl or .xlsx. Default: print CSV."),
    ] = None,
    table: Annotated[
        str | None, Option("--table", metavar="NAME", help="papers, people, departments or checks.")
    ] = None,
    years: o.Years = None,
    type: o.Types = None,
    column: o.Columns = None,
    encoding: o.Encoding = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """List and count the papers of each person and department on a staff list."""
    from graphres.library.people.roster import check_table

    out = o.output(out or ("" if json else "-"), json)
    check_table(table)
    if out:
        writers.table_format(out)
        if staff.exists() and Path(out).exists() and staff.samefile(out):
            raise InputError(f"{out} is the staff list itself. Name another file.")
    with opened(library) as (store, _):
        columns = o.assignments(column, "--column")
        listed = store.roster(staff, columns=columns, encoding=encoding, years=years, types=type)
        unresolved = store.overview().unresolved
    if out:
        listed.export(out, table=table)
    _warn_unresolved(unresolved, library)
    if json:
        return say_json(listed)
    lines = _staff_lines(listed, library)
    if out == "-":
        tell(*lines)
    else:
        say(*lines, f"Wrote {out}.")


def _staff_lines(listed: "Roster", library: Path | None) -> list[str]:
    from graphres.library.people.checks import describe

    totals = Counter(person.status for person in listed.people)
    lines = [
        *listed.notes,
        f"{count(len(listed.people), 'person', 'people')}: {totals['found']:,} found, with "
        f"{count(len({row[2] for row in listed.rows}), 'paper')}; "
        f"{totals['unclear']:,} unclear; {totals['not found']:,} not found.",
    ]
    left = [person for person in listed.people if person.status != "found"]
    left.sort(key=lambda person: person.status, reverse=True)
    if left:
        rows = [(p.id, p.name, p.status, describe(p.candidates[:3])) for p in left[:_PEOPLE_SHOWN]]
        lines += ["", *table(("id", "name", "status", "may be"), rows)]
        if len(left) > _PEOPLE_SHOWN:
            lines.append("... an .xlsx file or --json lists them all")
    return [*lines, *staff_advice(listed.checks, library)]


def staff_advice(checks: "Sequence[Check]", library: Path | None) -> list[str]:
    kinds = Counter(check.kind for check in checks)
    if not kinds:
        return []
    counts = ", ".join(f"{kind} ({number:,})" for kind, number in kinds.items())
    lines = ["", f"To look at: {counts}. `roster --table checks` lists them."]
    if kinds["unclear"]:
        assign = command("assign", "STAFF_ID", "AUTHOR", library=library)
        merge = command("merge", "A", "B", library=library)
        lines += [f"Unclear people get no papers. Say who each is with `{assign}`."]
        lines += [f"If two authors are one person, run `{merge}`."]
    return lines


def _warn_unresolved(mentions: int, library: Path | None) -> None:
    if mentions:
        remedy = command("resolve", library=library)
        tell(f"{count(mentions, 'mention')} without an author yet. Run `{remedy}`.")
