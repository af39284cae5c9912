"""Commands that bring papers in and results out."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Argument, Option

from graphres import writers
from graphres.cli import options as o
from graphres.cli import terminal
from graphres.cli.loads import correction_lines
from graphres.cli.terminal import opened, progress, say, say_json, tell
from graphres.errors import InputError
from graphres.messages import command, count
from graphres.progress import Progress
from graphres.records import Doubt

if TYPE_CHECKING:
    from graphres.library.api import Library
    from graphres.library.results import Result
    from graphres.library.views import AuthorSummary, Explanation, Loaded, Resolved

_AUTHORS_SHOWN = 10
_SPELLINGS_SHOWN = 4
_CONFLICTS_SHOWN = 5


class _Output(NamedTuple):
    """Where and how to write the result."""

    path: str
    format: str | None
    table: str | None
    min_papers: int
    years: str | None
    types: list[str] | None
    with_parents: bool
    notes: list[str]  # on what the filter left out, once it is written

    def lists_questions(self) -> bool:
        """Raises `InputError` if the choices do not suit each other."""
        from graphres.readers.filters import PaperFilter

        chosen = writers.format_of(self.path, self.format, self.table, self.min_papers)
        PaperFilter.of(self.years, self.types)
        return chosen.lists_questions(self.table)

    def write(self, result: "Result", report: Progress) -> float:
        """Returns the seconds taken."""
        began = perf_counter()
        report("export", 0, 0)
        if not result._holds_objects():
            result._arrays.on_progress = partial(report, "export")
        if self.with_parents:
            result = result.with_parents()
        self.notes.extend(
            result.export(
                self.path,
                self.format,
                years=self.years,
                types=self.types,
                table=self.table,
                min_papers=self.min_papers,
            )
        )
        return round(perf_counter() - began, 3)


class _Summary(NamedTuple):
    values: dict[str, Any]  # for --json
    lines: list[str]


def run(
    files: o.Files,
    out: Annotated[
        str | None,
        Option("--out", "-o", metavar="F", help="Write the result here, as `export` does."),
    ] = None,
    table: o.Table = None,
    format: o.Format = None,
    min_papers: o.MinPapers = 1,
    years: o.Years = None,
    type: o.Types = None,
    with_parents: o.WithParents = False,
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
    path = o.output(out or ("-" if to_terminal else ""), json)
    if (years or type) and not path:
        raise InputError("--years and --type narrow what is written, and need --out.")
    output = (
        _Output(path, format, table, min_papers, years, type, with_parents, []) if path else None
    )
    needs_questions = output is not None and output.lists_questions()
    given = {
        "columns": o.assignments(column, "--column"),
        "encoding": encoding,
        "strict": strict,
        "model": model,
        "method": method,
        "fusion": fusion,
        "strictness": strictness,
        "claims": claims,
        "jobs": jobs,
        "scheduler": scheduler,
    }
    if no_graph:
        summary = _run_in_memory(files, output, given | {"questions": needs_questions})
        hint = "To see the reasons and correct the authors, run it again without --no-graph."
    else:
        summary = _run_in_library(files, output, library, given)
        hint = _next_step(summary.values["questions"], bool(path), library)
    if output:
        summary.lines.extend(output.notes)
        summary.values["notes"] = [*summary.values["notes"], *output.notes]
    if json:
        say_json(summary.values)
    elif path == "-":
        tell(*summary.lines, hint)
    elif path:
        say(*summary.lines, f"Wrote {path}.", hint)
    else:
        say(*summary.lines, hint)


def _run_in_memory(files: list[str], output: _Output | None, given: dict[str, Any]) -> _Summary:
    from graphres.library.in_memory import resolve

    with progress() as report:
        result = resolve(files, progress=report, **given)
        assignment = result._assignment()
        seconds = result.seconds | {"export": output.write(result, report) if output else 0.0}
    assert result.report
    mentions = len(assignment.author)
    authors = len(assignment.ids)
    values = {
        "report": result.report.to_dict(),
        "mentions": mentions,
        "authors": authors,
        "conflicts": list(result.conflicts),
        "notes": result.notes,
        "seconds": seconds,
    }
    lines = [
        *result.report.lines(),
        _sizes(mentions, authors),
        *result.notes,
        *_conflicts(result.conflicts),
        *_top_authors(assignment.most_prolific(_AUTHORS_SHOWN)),
    ]
    return _Summary(values, lines)


def _run_in_library(
    files: list[str], output: _Output | None, path: Path | None, given: dict[str, Any]
) -> _Summary:
    with opened(path, create=True, resolves=True) as (library, report):
        loaded, resolved = library.run(files, progress=report, **given)
        seconds = loaded.seconds | resolved.seconds | {"export": 0.0}
        with ThreadPoolExecutor(1) as beside:  # a server just started plans its statements slowly
            searching = beside.submit(library.search, limit=_AUTHORS_SHOWN)
            if output:
                report("export", 0, 0)
                seconds["export"] = output.write(library.result(), report)
            questions = library.review_status().questions
            top = searching.result().authors
    values = _plain(loaded) | asdict(resolved) | {"seconds": seconds, "questions": questions}
    values["notes"] = loaded.notes + resolved.notes
    return _Summary(values, [*run_lines(loaded, resolved), *_top_authors(top)])


def run_lines(loaded: "Loaded", resolved: "Resolved") -> list[str]:
    return [*_loaded(loaded), *_resolved(resolved)]


def _top_authors(authors: Sequence["AuthorSummary"]) -> list[str]:
    def spellings(aliases: list[str]) -> list[str]:
        more = len(aliases) - _SPELLINGS_SHOWN
        return [*aliases[:_SPELLINGS_SHOWN], f"{more} more"] if more > 0 else aliases

    if not authors:
        return []
    rows = [(a.id, a.name, a.papers, spellings(a.aliases)) for a in authors]
    return ["", *terminal.table(("id", "author", "papers", "written as"), rows), ""]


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
    with opened(library, create=True) as (store, report):
        loaded = store.load(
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
    with opened(library) as (store, report):
        resolved = store.resolve(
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
    with opened(library) as (store, _):
        removed = store.remove(papers)
    if json:
        return say_json(removed)
    step = command("resolve", library=library)
    say(f"Removed {count(len(removed.papers), 'paper')}. `{step}` weighs what is left.")
    tell(*(f"No paper has the id or DOI {id!r}." for id in removed.unknown))


def demo(library: o.LibraryPath = None) -> None:
    """Resolve a small invented bibliography, in ./graphres-demo."""
    from importlib.resources import files

    from graphres.cli.browse import explanation_lines

    path = library or Path(os.environ.get("GRAPHRES_LIBRARY") or "graphres-demo")
    data = files("graphres").joinpath("demo.bib").read_bytes()
    with opened(path, create=True, resolves=True) as (store, report):
        others = "MATCH (p:Paper) WHERE NOT 'demo.bib' IN coalesce(p.sources, []) RETURN 1 LIMIT 1"
        if store.query(others):
            raise InputError("The library holds your own papers. Run the demo in an empty one.")
        loaded, resolved = store.run(data, name="demo.bib", progress=report)
        with ThreadPoolExecutor(1) as beside:  # a server just started plans its statements slowly
            formed = beside.submit(_most_prolific, store)
            namesakes = [author.id for author in store.search("Falkner, Jorin").authors[:2]]
            compared = store.explain(*namesakes)
            authors, explained = formed.result()
        page = path / "report.html"
        path.mkdir(parents=True, exist_ok=True)  # on the user's own server there is none yet
        staff = files("graphres").joinpath("demo-staff.csv").read_bytes()
        store.report(page, staff=staff, title="Publications of an invented institute")
    say(*run_lines(loaded, resolved), *_top_authors(authors))
    for explanation in (explained, compared):
        say(*explanation_lines(explanation), "")
    steps = ("show", authors[0].id), ("review",), ("export", "authors.xlsx")
    say(f"Wrote {page}, a report on an invented staff list. Open it in a browser.")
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
    summary = ", ".join(outcomes) + (f" This is {loaded.load}." if loaded.load else "")
    corrections = correction_lines(loaded.corrections, len(loaded.corrections))
    return [*loaded.report.lines(), summary, *corrections, *loaded.notes]


def _sizes(mentions: int, authors: int) -> str:
    return f"{count(mentions, 'mention is', 'mentions are')} {count(authors, 'author')}."


def _resolved(resolved: "Resolved") -> list[str]:
    lines = [_sizes(resolved.mentions, resolved.authors)]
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
    if len(conflicts) > _CONFLICTS_SHOWN:
        lines.append("  ... --json lists them all")
    return [f"{count(len(conflicts), 'identifier conflict')} to review:", *lines]
