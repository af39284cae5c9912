"""Commands that list a library's loads, and take one back."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json, tell
from graphres.messages import command, count

if TYPE_CHECKING:
    from graphres.library.views import Correction, Load, Unloaded

_SHOWN = 5  # files, papers or corrections
_CHECKSUM_SHOWN = 12  # characters


def loads(library: o.LibraryPath = None, json: o.Json = False) -> None:
    """List the loads, oldest first, and what each did."""
    with opened(library) as (store, _):
        listed = store.loads()
    if json:
        say_json(listed)
    elif not listed:
        say("Nothing has been loaded.")
    else:
        say(*(line for load in listed for line in _load_lines(load)))


def unload(
    load: Annotated[str, Argument(metavar="LOAD", help="An id that `loads` lists.")],
    dry_run: Annotated[
        bool, Option("--dry-run", help="Say which papers it would change, and change nothing.")
    ] = False,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Withdraw a load, as if it had never come. Loading its files again takes that back."""
    with opened(library) as (store, report):
        unloaded = store.unload(load, dry_run=dry_run, progress=report)
    if json:
        return say_json(unloaded)
    say(*_load_lines(unloaded.load), *_unloaded_lines(unloaded))
    if unloaded.done and (unloaded.removed or unloaded.changed):
        step = command("resolve", library=library)
        tell(f"`{step}` weighs what is left. Loading the files again takes this back.")


def correction_lines(corrections: Sequence["Correction"], total: int) -> list[str]:
    """The first few of `total` corrections."""
    lines = [f"  corrected {each.paper}: {', '.join(each.fields)}" for each in corrections[:_SHOWN]]
    return [*lines, f"  ... and {total - _SHOWN:,} more corrected"] if total > _SHOWN else lines


def _load_lines(load: "Load") -> list[str]:
    outcome = (
        f"{count(load.added, 'paper')} added, {load.corrected:,} corrected, "
        f"{count(load.joined, 'record')} joined, {count(load.in_doubt, 'pair')} left in doubt"
    )
    files = [
        f"  {file.name}: {count(file.records, 'record')}"
        + (f", SHA-256 {file.sha256[:_CHECKSUM_SHOWN]}" if file.sha256 else "")
        for file in load.files[:_SHOWN]
    ]
    if len(load.files) > _SHOWN:
        files.append(f"  ... and {count(len(load.files) - _SHOWN, 'more file')}")
    return [
        f"{load.id}  {load.at}  {outcome if load.finished else 'interrupted'}",
        *files,
        *correction_lines(load.corrections, load.corrected),
        *(f"  warning: {warning}" for warning in load.warnings[:_SHOWN]),
    ]


def _unloaded_lines(unloaded: "Unloaded") -> list[str]:
    def some(ids: Sequence[str]) -> str:
        return ", ".join(ids[:_SHOWN]) + (", ..." if len(ids) > _SHOWN else "")

    withdraw, remove, change = (
        ("Withdrew", "Removed", "Changed")
        if unloaded.done
        else ("Would withdraw", "Would remove", "Would change")
    )
    lines = [f"{withdraw} {count(unloaded.records, 'record')}."]
    if unloaded.removed:
        papers = count(len(unloaded.removed), "paper")
        lines.append(f"{remove} {papers} that no other load has: {some(unloaded.removed)}")
    if unloaded.changed:
        papers = count(len(unloaded.changed), "paper")
        lines.append(f"{change} {papers} that it corrected or joined: {some(unloaded.changed)}")
    if not (unloaded.removed or unloaded.changed):
        lines.append("No paper depends on it.")
    return lines
