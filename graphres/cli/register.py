"""`graphres register`: the Research Organization Registry (ROR) on this machine."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from graphres.cli import options as o
from graphres.cli.terminal import count, progress, say, say_json

app = Typer(help="Install and inspect ROR's register of institutions.", rich_markup_mode=None)

Dump = Annotated[
    Path | None,
    Option("--from", metavar="DUMP", help="ROR's zip or JSON file, in place of a download."),
]


@app.command()
def update(dump: Dump = None, json: o.Json = False) -> None:
    """Download ROR's latest data dump from Zenodo, and install it for this user."""
    from graphres import register

    with progress() as report:
        installed = register.update(dump, report)
    if json:
        say_json(installed)
        return
    say(f"Installed ROR {installed.release}: {count(installed.organisations, 'organisation')}.")
    if installed.in_use:
        say("A library uses it from its next `graphres resolve`.")
    else:
        say("It is not used while GRAPHRES_REGISTER is set.")


@app.command()
def status(json: o.Json = False) -> None:
    """Tell which register is in use."""
    from graphres import register

    with progress() as report:
        current = register.status(report)
    if json:
        say_json(current)
    elif current.in_use:
        say(
            f"ROR {current.release} is in use: {count(current.organisations, 'organisation')}.",
            f"  Chosen by  {current.chosen_by}",
            f"  Source     {current.source}",
            f"  SHA-256    {current.checksum}",
            f"  Indexed    {current.installed}",
            f"  Kept in    {current.path}",
        )
    elif current.chosen_by:
        say("No register is in use, since GRAPHRES_REGISTER is `none`.")
    else:
        say("No register is installed. `graphres register update` downloads ROR's.")
