"""What commands print: results to standard output, progress and remarks to standard error."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from threading import Event, Thread
from typing import TYPE_CHECKING, Any

from graphres.messages import CONTROL, DEFAULT_LIBRARY, command, printable
from graphres.messages import count as count
from graphres.progress import Progress

if TYPE_CHECKING:
    from graphres.library.api import Library


# JSON escapes the controls below the space by itself.
_RAW_IN_JSON = re.compile(f"(?!\n){CONTROL.pattern}")
_QUIET_SECONDS = 2  # between lines of progress, where there is no terminal to draw a bar in


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line))


def tell(*lines: str) -> None:
    sys.stdout.flush()
    for line in lines:
        print(printable(line), file=sys.stderr)


def say_json(value: Any) -> None:
    import orjson

    options = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
    sys.stdout.flush()
    text = orjson.dumps(value, option=options).decode()
    sys.stdout.buffer.write(_RAW_IN_JSON.sub(lambda m: f"\\u{ord(m[0]):04x}", text).encode())
    sys.stdout.buffer.flush()


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    """Aligned lines. In a terminal the longest columns are cut to fit it."""
    from rich.cells import cell_len, set_cell_size

    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    room = shutil.get_terminal_size().columns - 2 * len(widths) if sys.stdout.isatty() else 10**9
    # What has no spaces is an id, and is of no use when cut.
    prose = [i for i in range(len(widths)) if any(" " in row[i] for row in cells[1:])]
    while (
        sum(widths) > room and prose and widths[widest := max(prose, key=widths.__getitem__)] > 16
    ):
        widths[widest] -= 1

    def fit(text: str, width: int) -> str:
        cut = cell_len(text) > width
        return set_cell_size(text, width - cut) + "…" * cut

    return ["  ".join(map(fit, row, widths)).rstrip() for row in cells]


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value:.3f}"
    return "" if value is None else " ".join(printable(str(value)).split())


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar in a terminal; elsewhere a line now and then, once the work turns out to be long."""
    if not sys.stderr.isatty():
        with _lines() as lines:
            yield lines
        return
    from rich import progress as bars
    from rich.console import Console

    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn()
    timing = bars.TaskProgressColumn(), bars.TimeElapsedColumn()
    console = Console(stderr=True)
    with bars.Progress(
        *columns, *timing, console=console, transient=True, redirect_stdout=False
    ) as bar:
        current: dict[str, bars.TaskID] = {}

        def report(stage: str, done: int, total: int) -> None:
            if stage not in current:
                for task in current.values():
                    bar.remove_task(task)
                current.clear()
                current[stage] = bar.add_task(stage, total=None)
            label = stage[:1].upper() + stage[1:] + (f" {done:,}" if done and not total else "")
            bar.update(
                current[stage], description=printable(label), completed=done, total=total or None
            )

        yield report


@contextmanager
def _lines() -> Iterator[Progress]:
    latest, told, ended = "", "", Event()

    def report(stage: str, done: int, total: int) -> None:
        nonlocal latest, told
        how_far = f" {done / total:.0%}" if done and total else f" {done:,}" if done else ""
        latest = "" if done == total > 0 else f"{stage[:1].upper()}{stage[1:]}...{how_far}"
        if stage.endswith("Neo4j") and not done:
            tell(told := latest)

    def watch() -> None:  # so a stage is named even if it never reports again
        nonlocal told
        while not ended.wait(_QUIET_SECONDS):
            if (line := latest) not in ("", told):
                tell(told := line)

    (watcher := Thread(target=watch, daemon=True)).start()
    try:
        yield report
    finally:
        ended.set()
        watcher.join()


@contextmanager
def opened(
    path: Path | None, create: bool = False, resolves: bool = False
) -> Iterator[tuple["Library", Progress]]:
    """The library, with a progress display that ends before results are printed.

    For a command that `resolves`, the resolver is loaded while the server starts and answers.
    """
    _import_driver()
    from graphres.library.api import Library
    from graphres.store import server

    def starting(stage: str, done: int, total: int) -> None:
        if stage == "Starting Neo4j":  # any sooner, it would hold up the check of the jars
            preload()
        report(stage, done, total)

    with (
        _preloading(resolves) as preload,
        progress() as report,
        Library(path, create=create, progress=starting) as library,
    ):
        if (was_running := server.status(library.path)) or not server.is_managed():
            preload()
        yield library, report
    if server.is_managed() and (create or not was_running) and server.status(library.path):
        left_running(library.path)


@contextmanager
def _preloading(wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that begins to load the resolver, once."""

    def preload() -> None:
        import_module("graphres.resolver.pipeline").preload()

    thread = Thread(target=preload, daemon=True)
    try:
        yield lambda: thread.start() if wanted and thread.ident is None else None
    finally:
        if thread.ident and not isinstance(sys.exception(), KeyboardInterrupt):
            thread.join()  # Python must not exit beneath the compiler


def library_path(given: Path | None) -> Path:
    return Path(given or os.environ.get("GRAPHRES_LIBRARY") or DEFAULT_LIBRARY)


def left_running(path: Path) -> None:
    tell(f"Neo4j is left running. Stop it with `{command('db', 'stop', library=path)}`.")


def _import_driver() -> None:
    """The driver imports pandas if it can, which costs every command a second for nothing."""
    if "pandas" not in sys.modules:
        sys.modules["pandas"] = None  # type: ignore[assignment]
        try:
            import_module("neo4j")
        finally:
            del sys.modules["pandas"]
