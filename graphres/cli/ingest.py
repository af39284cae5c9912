"""Commands that bring papers in and results out."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from graphres import writers
from graphres.cli import options as o
from graphres.cli import terminal
from graphres.cli.terminal import opened, progress, say, say_json, tell
from graphres.errors import InputError
from graphres.messages import command, count
from graphres.records import Doubt

if TYPE_CHECKING:
    from graphres.library.api import Library
    from graphres.library.results import Result
    from graphres.library.views import AuthorSummary, Explanation, Loaded, Resolved

_AUTHORS_SHOWN = 10
_SPELLINGS_SHOWN = 4
_CONFLICTS_SHOWN = 5

Export = Callable[
    ["Result", terminal.Progress], float
]  # writes the result, and gives the seconds taken


def run(
    files: o.Files,
    out: Annotated[
        str | None,
        Option("--out", "-o", metavar="F", help="Write the result here, as `export` does."),
    ] = None,
    table: o.Table = None,
    format: o.Format = None,
    min_papers: o.MinPapers = 1,
    no_graph: o.NoGraph = False,
    column: o.Columns = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    model: o.Model = None,
    method: o.Method = None,
    fusion: o.Fusion = None,
    strictness: o.Strictness = None,
    claims: o.Claims = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Load papers, resolve their authors, and summarise."""
    if (table or format) and not out and json:
        raise InputError("--table and --format need --out beside --json.")
    to_terminal = (no_graph or table or format) and not json
    export: Export | None = None
    if path := o.output(out or ("-" if to_terminal else ""), json):
        writers.format_of(path, format, table, min_papers)
        export = partial(_export, path, format, table, min_papers)
    given = {
        **{"columns": o.assignments(column, "--column"), "encoding": encoding, "strict": strict},
        **{"model": model, "method": method, "fusion": fusion, "strictness": strictness},
        **{"claims": claims, "jobs": jobs, "scheduler": scheduler},
    }
    if no_graph:
        summary, lines = _run_in_memory(files, export, given)
        hint = "To see the reasons and correct the authors, run it again without --no-graph."
    else:
        summary, lines = _run_in_library(files, export, library, given)
        hint = _next_step(summary["questions"], bool(path), library)
    if json:
        say_json(summary)
    else:
        wrote = [f"Wrote {path}."] * (path not in ("", "-"))
        (tell if path == "-" else say)(*lines, *wrote, hint)


def _export(
    path: str,
    format: str | None,
    table: str | None,
    min_papers: int,
    result: "Result",
    report: terminal.Progress,
) -> float:
    from graphres.library.results import assignment_of

    began = perf_counter()
    report("export", 0, 0)
    if found := assignment_of(result):
        found.on_rows = partial(report, "export")
    result.export(path, format, table=table, min_papers=min_papers)
    return round(perf_counter() - began, 3)


def _run_in_memory(
    files: list[str], export: Export | None, given: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    from graphres.library.in_memory import resolve
    from graphres.library.results import assignment_of

    with progress() as report:
        result = resolve(files, progress=report, **given)
        seconds = result.seconds | {"export": export(result, report) if export else 0.0}
    assert result.report
    found = assignment_of(result)
    assert found
    mentions, authors = len(found.author), len(found.ids)
    summary = {
        "report": result.report.to_dict(),
        "mentions": mentions,
        "authors": authors,
        "conflicts": list(result.conflicts),
        "notes": result.notes,
        "seconds": seconds,
    }
    lines = [*result.report.lines(), _found(mentions, authors), *result.notes]
    top = _top_authors(found.most_prolific(_AUTHORS_SHOWN))
    return summary, [*lines, *_conflicts(result.conflicts), *top]


def _run_in_library(
    files: list[str], export: Export | None, path: Path | None, given: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    with opened(path, create=True, resolves=True) as (library, report):
        loaded, resolved = library.run(files, progress=report, **given)
        seconds = loaded.seconds | resolved.seconds | {"export": 0.0}
        if export:
            report("export", 0, 0)
            seconds["export"] = export(library.result(), report)
        top = library.search(limit=_AUTHORS_SHOWN).authors
        questions = library.review_status().questions
    summary = _plain(loaded) | asdict(resolved) | {"seconds": seconds, "questions": questions}
    summary["notes"] = loaded.notes + resolved.notes
    return summary, [*_loaded(loaded), *_resolved(resolved), *_top_authors(top)]


def _top_authors(authors: Sequence["AuthorSummary"]) -> list[str]:
    def spellings(aliases: list[str]) -> list[str]:
        more = len(aliases) - _SPELLINGS_SHOWN
        return aliases[:_SPELLINGS_SHOWN] + [f"{more} more"] * (more > 0)

    rows = [(a.id, a.name, a.papers, spellings(a.aliases)) for a in authors]
    return ["", *terminal.table(("id", "author", "papers", "written as"), rows), ""] * bool(rows)


def _next_step(questions: int, exported: bool, library: Path | None) -> str:
    if questions:
        waiting = count(questions, "question waits", "questions wait")
        step = command("serve", "--open", library=library)
        return f"{waiting}. Next: `{step}`, or `{command('review', library=library)}`."
    words = ("search",) if exported else ("export", "authors.xlsx")
    return f"No questions wait. Next: `{command(*words, library=library)}`."


def load(
    files: o.Files,
    column: o.Columns = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Add papers to the library, or correct them."""
    columns = o.assignments(column, "--column")
    with opened(library, create=True) as (found, report):
        loaded = found.load(
            files, columns=columns, encoding=encoding, strict=strict, progress=report
        )
    say_json(_plain(loaded)) if json else say(*_loaded(loaded))


def resolve(
    full: Annotated[bool, Option("--full", help="Resolve everything anew. Ids are kept.")] = False,
    model: o.Model = None,
    method: o.Method = None,
    fusion: o.Fusion = None,
    strictness: o.Strictness = None,
    claims: o.Claims = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Resolve what is new.

    The model, method, fusion and strictness stay as in the library's last run unless given.
    """
    with opened(library) as (found, report):
        resolved = found.resolve(
            full=full,
            claims=claims,
            model=model,
            method=method,
            fusion=fusion,
            strictness=strictness,
            jobs=jobs,
            scheduler=scheduler,
            progress=report,
        )
    say_json(resolved) if json else say(*_resolved(resolved))


def remove(
    papers: Annotated[list[str], Argument(metavar="PAPER...", help="Ids or DOIs.")],
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Remove papers from the library."""
    with opened(library) as (found, _):
        removed = found.remove(papers)
    if json:
        return say_json(removed)
    step = command("resolve", library=library)
    say(f"Removed {count(len(removed.papers), 'paper')}. `{step}` weighs what is left.")
    tell(*(f"No paper has the id or DOI {id!r}." for id in removed.unknown))


def demo(library: o.LibraryPath = None) -> None:
    """Resolve a small invented bibliography, in ./graphres-demo."""
    from concurrent.futures import ThreadPoolExecutor
    from importlib.resources import files

    from graphres.cli.browse import explanation_lines

    path = library or Path(os.environ.get("GRAPHRES_LIBRARY") or "graphres-demo")
    data = files("graphres").joinpath("demo.bib").read_bytes()
    with opened(path, create=True, resolves=True) as (found, report):
        others = "MATCH (p:Paper) WHERE NOT 'demo.bib' IN coalesce(p.sources, []) RETURN 1 LIMIT 1"
        if found.query(others):
            raise InputError("The library holds your own papers. Run the demo in an empty one.")
        loaded = found.load(data, name="demo.bib", progress=report)
        resolved = found.resolve(progress=report)
        with ThreadPoolExecutor(1) as beside:  # a server just started plans its statements slowly
            formed = beside.submit(_most_prolific, found)
            namesakes = [author.id for author in found.search("Falkner, Jorin").authors[:2]]
            compared, (authors, explained) = found.explain(*namesakes), formed.result()
    say(*_loaded(loaded), *_resolved(resolved), *_top_authors(authors))
    for explanation in (explained, compared):
        say(*explanation_lines(explanation), "")
    steps = ("show", authors[0].id), ("review",), ("export", "authors.xlsx")
    say("Next:", *(f"  {command(*step, library=path)}" for step in steps))
    say("  graphres run YOUR_EXPORT --out authors.xlsx")


def _most_prolific(library: "Library") -> tuple[list["AuthorSummary"], "Explanation"]:
    """The authors with most papers, and how the first was formed."""
    authors = library.search(limit=_AUTHORS_SHOWN).authors
    return authors, library.explain(authors[0].id)


def _plain(loaded: "Loaded") -> dict[str, Any]:
    return asdict(loaded) | {"report": loaded.report.to_dict()}


def _loaded(loaded: "Loaded") -> list[str]:
    outcomes = [
        f"{count(loaded.added, 'paper')} added",
        f"{loaded.corrected:,} corrected",
        f"{count(loaded.duplicates, 'duplicate')} of known papers",
        f"{loaded.unchanged:,} already there.",
    ]
    return [*loaded.report.lines(), ", ".join(outcomes), *loaded.notes]


def _found(mentions: int, authors: int) -> str:
    return f"{count(mentions, 'mention is', 'mentions are')} {count(authors, 'author')}."


def _resolved(resolved: "Resolved") -> list[str]:
    lines = [_found(resolved.mentions, resolved.authors)]
    if resolved.run is None:
        lines.append("Nothing was new to resolve.")
    else:
        changes = ", ".join(f"{n:,} {kind}" for kind, n in sorted(resolved.changes.items()))
        weighed = f"{resolved.run} weighed {count(resolved.considered, 'mention')}"
        lines.append(f"{weighed}. Authors: {changes or 'none changed'}.")
    return [*lines, *resolved.notes, *_conflicts(resolved.conflicts)]


def _conflicts(conflicts: Sequence[Doubt]) -> list[str]:
    if not conflicts:
        return []
    lines = [f"  {c.a} and {c.b}: {'; '.join(c.reasons)}" for c in conflicts[:_CONFLICTS_SHOWN]]
    more = ["  ... --json lists them all"] * (len(conflicts) > _CONFLICTS_SHOWN)
    return [f"{count(len(conflicts), 'identifier conflict')} to review:", *lines, *more]
