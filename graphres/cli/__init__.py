"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from graphres.cli import db, maintenance, register
from graphres.cli.options import LibraryPath
from graphres.errors import GraphresError, InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

_COMMANDS = {  # by module, in the order of `--help`
    "ingest": ["demo", "run", "load", "resolve", "remove"],
    "fetch": ["fetch"],
    "loads": ["loads", "unload"],
    "results": ["export", "roster"],
    "report": ["report"],
    "rewrite": ["rewrite"],
    "browse": ["show", "search", "explain", "match", "query"],
    "changes": ["changes"],
    "review": ["review"],
    "audit": ["audit"],
    "curate": [
        *("merge", "split", "move", "differ", "rename", "assign", "skip"),
        *("duplicates", "same_paper", "different_papers", "undo", "decisions"),
    ],
    "institutions": ["institutions", "same_institution", "different_institutions"],
    "maintenance": ["check"],
    **{f"research.{name}": [name] for name in ("train", "evaluate", "generate", "compare")},
    "serve": ["serve", "shortcut"],
    "doctor": ["doctor"],
}
for module, names in _COMMANDS.items():
    for name in names:
        app.command()(getattr(import_module(f"{__name__}.{module}"), name))
db.app.command()(maintenance.backup)
db.app.command()(maintenance.restore)
app.add_typer(db.app, name="db")
app.add_typer(register.app, name="register")


@app.callback(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
def _before(
    context: typer.Context,
    library: LibraryPath = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Tell which author names in bibliographic records are the same person.

    Try `graphres demo`, then `graphres run YOUR_EXPORT --out authors.csv`.
    """
    if version:
        import graphres

        print(graphres.__version__)
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())
    if context.invoked_subcommand != "serve":
        # Papers hold no cycles, and each full collection would walk millions of objects.
        gc.set_threshold(100_000, 50, 1000)
    if library:
        os.environ["GRAPHRES_LIBRARY"] = str(library)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command. Bad input exits 2 and any other failure 1, each with one line."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # names outlast a narrow locale
    atexit.register(gc.freeze)  # or the interpreter's last collections walk every object again
    try:
        # On Windows typer would expand wildcards and variables in Cypher and notes too.
        sys.exit(
            app(arguments, prog_name="graphres", standalone_mode=False, windows_expand_args=False)
            or 0
        )
    except typer.TyperException as error:
        message = error.format_message() if hasattr(error, "format_message") else str(error)
        _fail(f"{message} See `graphres --help`.", 2)
    except GraphresError as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 1)


def _fail(message: str, code: int) -> NoReturn:
    from graphres.cli.terminal import tell

    tell(f"graphres: {' '.join(message.split())}")
    sys.exit(code)
