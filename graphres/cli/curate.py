"""Commands that correct the library."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.browse import change_lines
from graphres.cli.terminal import count, opened, say, say_json, table, tell
from graphres.errors import InputError
from graphres.messages import command
from graphres.records import Decision, locate

if TYPE_CHECKING:
    from graphres.library.api import Library
    from graphres.library.views import Outcome, PaperView

Mentions = Annotated[list[str], Argument(metavar="MENTION...", help="As PAPER:POSITION.")]
Record = Annotated[str, Argument(help="A paper's id or DOI, or the id of one of its records.")]


def merge(
    a: o.Who,
    b: o.Who,
    more: Annotated[list[str] | None, Argument(help="Further authors.", show_default=False)] = None,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two or more authors are one person. It warns if the evidence is strongly against that."""
    with opened(library) as (open_library, _):
        warnings = [] if json else _objections(open_library, a, [b, *(more or ())])
        outcome = open_library.merge(a, b, *more or (), by=by, note=note)
    tell(*warnings)
    report_outcome(outcome, library, json)


def _objections(library: "Library", first: str, others: list[str]) -> list[str]:
    """They stop nothing, since scripts merge too, and the command prints its own undo."""
    warnings = []
    for other in others:
        with suppress(InputError):  # the merge reports a bad name, and needs no model
            objection = library.explain(first, other).objection
            if objection:
                warnings.append(
                    f"Warning: the evidence is against {first} and {other}: {objection}."
                )
    return warnings


def split(
    mentions: Mentions,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Move mentions into an author of their own."""
    with opened(library) as (open_library, _):
        outcome = open_library.split(mentions, by=by, note=note)
    report_outcome(outcome, library, json)


def differ(
    a: o.Who,
    b: o.Who,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two authors or mentions are different people.

    If two mentions are one author, it is split at the weakest merge between them.
    """
    with opened(library) as (open_library, _):
        outcome = open_library.differ(a, b, by=by, note=note)
    report_outcome(outcome, library, json)


def rename(
    author: o.Who,
    name: str,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Choose the name to show for an author."""
    with opened(library) as (open_library, _):
        outcome = open_library.rename(author, name, by=by, note=note)
    report_outcome(outcome, library, json)


def assign(
    person: Annotated[str, Argument(metavar="STAFF_ID", help="Their id on the list, or name.")],
    author: o.Who,
    wrong: Annotated[bool, Option("--not", help="The person is not this author.")] = False,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Say which author a person of your staff lists is, this year and later."""
    with opened(library) as (open_library, _):
        outcome = open_library.assign(person, author, wrong=wrong, by=by, note=note)
    report_outcome(outcome, library, json)


def move(
    mentions: Mentions,
    to: Annotated[str, Option("--to", metavar="AUTHOR", help="An id, a mention or a name.")],
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Move mentions to another author."""
    with opened(library) as (open_library, _):
        warnings = (
            [] if json else _objections(open_library, to, _beside(open_library, mentions, to))
        )
        outcome = open_library.move(mentions, to, by=by, note=note)
    tell(*warnings)
    report_outcome(outcome, library, json)


def _beside(library: "Library", mentions: list[str], author: str) -> list[str]:
    """Those of the mentions whose papers already name the author.

    The evidence is against the authors of most moves being one, so only these are worth a warning.
    """
    shared = []
    with suppress(InputError):  # the move reports a bad name
        own = {locate(paper.mention)[0] for paper in library.author(author).papers}
        shared = [m for m in mentions if library.paper(m.rpartition(":")[0]).id in own]
    return shared


def skip(
    a: o.Who,
    b: o.Who,
    papers: Annotated[bool, Option("--papers", help="A and B are near duplicates.")] = False,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Take a question out of the queue, unanswered."""
    with opened(library) as (open_library, _):
        outcome = (open_library.skip_papers if papers else open_library.skip)(
            a, b, by=by, note=note
        )
    report_outcome(outcome, library, json)


def duplicates(limit: o.Limit = 20, library: o.LibraryPath = None, json: o.Json = False) -> None:
    """List the pairs of papers that may be one."""
    with opened(library) as (open_library, _):
        page = open_library.duplicates(limit=limit)
    if json:
        return say_json(page)
    for pair in page.duplicates:
        say(f"{pair.reason.capitalize()}:", *_paper_lines(pair.a), *_paper_lines(pair.b))
    if not page.total:
        return say("No papers look like duplicates.")
    answer = command("same-paper", "A", "B", library=library)
    shown = f"{len(page.duplicates):,} of {count(page.total, 'pair')}"
    say(f"{shown}. Answer with `{answer}`, or with `different-papers`.")


def _paper_lines(paper: "PaperView") -> list[str]:
    people = [mention.name for mention in paper.mentions]
    byline = "; ".join(people[:5]) + f" and {len(people) - 5:,} more" * (len(people) > 5)
    facts = byline, paper.venue, paper.year, ", ".join(paper.sources)
    return [f"  {paper.id}: {paper.title}", "    " + " | ".join(map(str, filter(None, facts)))]


def same_paper(
    a: Record,
    b: Record,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two papers are one. It keeps the id of the first."""
    with opened(library) as (open_library, _):
        outcome = open_library.same_paper(a, b, by=by, note=note)
    report_outcome(outcome, library, json)


def different_papers(
    a: Record,
    b: Record,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two records are two papers. If they were joined, they part."""
    with opened(library) as (open_library, _):
        outcome = open_library.different_papers(a, b, by=by, note=note)
    report_outcome(outcome, library, json)


def undo(
    decision: str, by: o.By = None, library: o.LibraryPath = None, json: o.Json = False
) -> None:
    """Withdraw a decision."""
    with opened(library) as (open_library, _):
        outcome = open_library.undo(decision, by=by)
    report_outcome(outcome, library, json)


def report_outcome(outcome: "Outcome", library: Path | None, json: bool) -> None:
    decision = outcome.decision
    if json:
        return say_json({"id": decision and decision.id} | asdict(outcome))
    say(*change_lines(outcome.changes), *filter(None, [outcome.note]))
    if decision and decision.undone_at:
        say(f"Undid {decision.id}.")
    elif decision:
        withdraw = command("undo", decision.id, library=library)
        say(f"Recorded as {decision.id}. `{withdraw}` withdraws it.")


def decisions(
    undone: Annotated[bool, Option("--all", help="List the undone ones too.")] = False,
    export: Annotated[
        str | None, Option("--export", metavar="F", help="Write them to a file.")
    ] = None,
    source: Annotated[
        Path | None, Option("--import", metavar="F", help="Apply those of an exported file.")
    ] = None,
    labels: Annotated[
        Path | None, Option("--labels", metavar="DIR", help="Write them as a folder for `train`.")
    ] = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """List, export or import decisions."""
    if sum(map(bool, (export, source, labels))) > 1:
        raise InputError("Give only one of --export, --import and --labels.")
    with opened(library) as (open_library, _):
        listed = (
            open_library.import_decisions(source)
            if source
            else open_library.decisions(undone=undone)
        )
        if export:
            open_library.export_decisions(export)
        labelled = open_library.export_labels(labels) if labels else 0
    if export == "-":
        return
    if json:
        say_json(listed)
    elif export:
        say(f"Wrote {export}.")
    elif labels:
        say(f"Wrote {labels}, with {count(labelled, 'labelled mention')}.")
    elif source:
        say(f"Imported {count(len(listed), 'new decision')}.", *_waiting(listed))
    else:
        header = "id", "kind", "by", "at", "about", "note"
        say(*table(header, map(_row, listed)) if listed else ["No decisions."], *_waiting(listed))


def _waiting(decisions: list[Decision]) -> list[str]:
    return [f"{d.id} is waiting: {d.waiting}." for d in decisions if d.waiting]


def _row(d: Decision) -> tuple[str, ...]:
    sides = [(d.names[0], d.first), *([(d.names[len(d.first)], d.second)] if d.second else [])]
    about = " and ".join(f"{name} ({count(len(side), 'mention')})" for name, side in sides)
    if not d.authors:
        about = f"{d.first[0]} and {d.second[0]}: {d.names[0]}"
    if "institution" in d.kind:
        about = " and ".join(dict.fromkeys(d.names))
    kind: str = d.kind
    if d.undone_at:
        kind += ", undone"
    elif d.waiting:
        kind += ", waiting"
    return d.id, kind, d.by, d.at, about + (f" as {d.name}" if d.name else ""), d.note
