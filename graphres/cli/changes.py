"""`graphres changes`: what a run did to the authors."""

from itertools import groupby
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres import writers
from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json, table

if TYPE_CHECKING:
    from graphres.library.queries.changes import Told

_HEADINGS = {
    "joined": "Joined",
    "parted": "Parted",
    "new": "New",
    "gained": "Gained papers",
    "lost": "Lost papers",
    "renamed": "Shown under another name",
}


def changes(
    run: Annotated[str | None, Argument(help="A run's id. Default: the last run.")] = None,
    runs: Annotated[bool, Option("--runs", help="List the runs instead.")] = False,
    out: Annotated[
        str | None, Option("--out", "-o", metavar="F", help="Write all: .csv, .jsonl or .xlsx.")
    ] = None,
    limit: Annotated[int, Option("--limit", min=0, help="The most to tell of each kind.")] = 50,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Tell who is new, who gained papers, and who was joined or parted in a run, and why."""
    if out:
        writers.table_format(o.output(out, json))
    with opened(library) as (store, _):
        if runs:
            listed = store.runs()
            rows = [
                (r.id, r.started, r.full, r.considered, sum(r.changes.values())) for r in listed
            ]
            lines = table(("run", "started", "full", "mentions weighed", "authors changed"), rows)
        elif out:
            store.export_changes(out, run)
            lines = [] if out == "-" else [f"Wrote {out}."]
        else:
            lines = [] if json else _lines(store.describe_changes(run), limit)
        data = (listed if runs else store.changes(run)) if json else None
    say_json(data) if json else say(*lines)


def _lines(told: "list[Told]", limit: int) -> list[str]:
    lines = []
    for topic, same in groupby(told, lambda row: row.change):
        rows = list(same)
        lines += ["", f"{_HEADINGS[topic]}: {len(rows):,}"]
        lines += (f"  {row.summary}" for row in rows[:limit])
        if len(rows) > limit:
            lines.append(f"  ... and {len(rows) - limit:,} more. --out changes.xlsx writes all.")
    return lines[1:] or ["No author changed."]
