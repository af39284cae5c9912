"""Commands that keep a library sound: check, backup and restore."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from graphres.cli import options as o
from graphres.cli.terminal import count, opened, say, say_json
from graphres.messages import command

Backup = Annotated[Path, Argument(metavar="FILE")]


def check(library: o.LibraryPath = None, json: o.Json = False) -> None:
    """Test the library's invariants. Exits 1 if one is broken."""
    with opened(library) as (open_library, _):
        problems = open_library.check()
        cautions = open_library.cautions()
        overview = open_library.overview()
    if json:
        say_json(
            {"ok": not problems, "problems": problems, "cautions": cautions, "library": overview}
        )
    elif problems:
        say(*(f"Broken: {problem}" for problem in problems))
    else:
        say(
            f"The library is sound: {_held(overview.papers, overview.authors, overview.decisions)}."
        )
        if overview.pending:
            say(f"`{command('resolve', library=library)}` has work to do.")
    if not json:
        say(*cautions)
    if problems:
        raise Exit(1)


def backup(file: Backup, library: o.LibraryPath = None, json: o.Json = False) -> None:
    """Write all of the library to one file."""
    with opened(library) as (open_library, report):
        report("back up", 0, 0)
        counts = open_library.backup(file)
    if json:
        say_json(counts)
    else:
        say(f"Wrote {file}: {_counted(counts)}.")


def restore(
    file: Backup,
    replace: Annotated[bool, Option("--replace", help="Discard what the library holds.")] = False,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Fill a new library, on any server, from a backup."""
    with opened(library, create=True) as (open_library, report):
        counts = open_library.restore(file, replace=replace, progress=report)
    if json:
        say_json(counts)
    else:
        say(f"Restored {_counted(counts)}.")


def _counted(counts: dict[str, int]) -> str:
    return _held(counts["Paper"], counts["Author"], counts["Decision"])


def _held(papers: int, authors: int, decisions: int) -> str:
    return f"{count(papers, 'paper')}, {count(authors, 'author')}, {count(decisions, 'decision')}"
