"""`graphres train`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import opened, progress, say
from graphres.errors import InputError


def train(
    out: Annotated[Path, Option("--out", "-o", metavar="MODEL", help="The folder to write.")],
    dirs: Annotated[
        list[Path] | None, Argument(metavar="DIR...", help="Folders with papers.* and truth.csv.")
    ] = None,
    decisions: Annotated[
        bool, Option("--decisions", help="Also learn from the library's decisions and claims.")
    ] = False,
    method: o.Method = None,
    library: o.LibraryPath = None,
) -> None:
    """Fit a model to labelled papers, for `--model`."""
    from graphres import methods

    folders = list(dirs or ())
    if not folders and not decisions:
        raise InputError("Name a labelled folder, or give --decisions.")
    with TemporaryDirectory() as scratch:
        if decisions:
            folders.append(Path(scratch) / "decisions")
            with opened(library) as (open_library, _):
                open_library.export_labels(folders[-1])
        with progress() as report:
            methods.train(method or "ensemble", folders, out, progress=report)
    say(f"Wrote {out}. Use it with --model {out}.")
