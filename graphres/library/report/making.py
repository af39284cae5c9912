"""Make a report from a library."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from graphres import writers
from graphres.errors import InputError
from graphres.library.report import figures, scope
from graphres.library.report.figures import Figures
from graphres.library.results import Result
from graphres.readers.filters import PaperFilter
from graphres.readers.formats.tables.staff import Staff
from graphres.store.graph import Graph

_LONGEST_TITLE = 300


def check(path: str | Path, title: str | None = None) -> None:
    """Refuse what cannot be done, before the work."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an .html file. Name that first, as in report.html.")
    if title and len(title) > _LONGEST_TITLE:
        raise InputError(f"The title is longer than {_LONGEST_TITLE} characters.")
    writers.check_writable(path)


def count(
    graph: Graph,
    result: Callable[[], Result],
    chosen: PaperFilter,
    institution: str | None,
    staff: Staff | None,
    title: str | None,
) -> Figures:
    home = None if institution is None else scope.institution(graph, institution)
    whole = result()
    with ThreadPoolExecutor(1) as beside:  # mostly Neo4j's work
        known = beside.submit(whole._provenance)
        return figures.count(scope.choose(graph, whole, chosen, home, staff), known.result, title)


def write(report: Figures, path: str | Path) -> None:
    from graphres.library.report import page

    content = page.render(report)
    with writers.output(path) as file:
        file.write(content)
