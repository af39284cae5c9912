"""`graphres report`: one file to hand on."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json
from graphres.messages import count

if TYPE_CHECKING:
    from graphres.library.report.figures import Figures


def report(
    file: Annotated[str, Argument(metavar="F.html", help="The report to write.")],
    exports: Annotated[
        list[str] | None,
        Argument(metavar="[EXPORT...]", help="Files or folders to `run` into the library first."),
    ] = None,
    staff: Annotated[
        Path | None, Option("--staff", metavar="FILE", help="Report on these people's papers.")
    ] = None,
    institution: Annotated[
        str | None, Option("--institution", metavar="NAME", help="Report on its papers.")
    ] = None,
    years: o.Years = None,
    type: o.Types = None,
    title: Annotated[str | None, Option("--title", help="The report's heading.")] = None,
    column: Annotated[
        list[str] | None,
        Option("--column", metavar="FIELD=HEADER", help="Where the staff list has a field."),
    ] = None,
    encoding: Annotated[str | None, Option("--encoding", help="That of the staff list.")] = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Write a report on a field, an institution or its staff, to read or print."""
    from graphres.cli.ingest import run_lines
    from graphres.cli.results import staff_advice

    columns = o.assignments(column, "--column")
    lines = []
    with opened(library, create=bool(exports), resolves=bool(exports)) as (store, progress):
        if exports:
            _check(file, title, years, type, staff, columns, encoding)
            lines = run_lines(*store.run(exports, jobs=None, progress=progress))
        progress("report", 0, 0)
        figures = store.report(
            file,
            staff=staff,
            institution=institution,
            years=years,
            types=type,
            title=title,
            columns=columns,
            encoding=encoding,
        )
    if json:
        return say_json(figures)
    say(*lines, *_summary(figures), *staff_advice(figures.checks, library), f"Wrote {file}.")


def _check(
    file: str,
    title: str | None,
    years: str | None,
    types: list[str] | None,
    staff: Path | None,
    columns: dict[str, str],
    encoding: str | None,
) -> None:
    """Bad input is refused before anything is loaded."""
    from graphres.library.report import making
    from graphres.readers import read_staff
    from graphres.readers.filters import PaperFilter

    making.check(file, title)
    PaperFilter.of(years, types)
    if staff:
        read_staff(staff, columns=columns, encoding=encoding)


def _summary(figures: "Figures") -> list[str]:
    totals = figures.totals
    people = count(totals.people, "person", "people")
    lines = [*figures.staff_notes, *figures.notes]
    lines.append(f"The report has {count(totals.papers, 'paper')} by {people}.")
    if figures.unresolved:
        lines.append(f"{count(figures.unresolved, 'mention')} without an author yet: `resolve`.")
    return lines
