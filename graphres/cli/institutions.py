"""Commands that list, show and correct institutions."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.curate import report_outcome
from graphres.cli.terminal import opened, say, say_json, table
from graphres.errors import InputError
from graphres.messages import command, count

if TYPE_CHECKING:
    from graphres.library.views import InstitutionSummary, InstitutionView

Which = Annotated[str, Argument(help="An institution's id, ROR id, or any of its spellings.")]


def institutions(
    text: Annotated[str, Argument(help="A name in any spelling, or words of it.")] = "",
    doubts: Annotated[bool, Option("--doubts", help="List the pairs that may be one.")] = False,
    limit: o.Limit = 20,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """List institutions by their papers, or show the one that a text names."""
    with opened(library) as (open_library, _):
        if doubts:
            open_pairs = open_library.institution_doubts(limit=limit)
            if json:
                return say_json(open_pairs)
            rows = [(*_side(each.a), *_side(each.b), each.reason) for each in open_pairs.doubts]
            header = "a", "name", "papers", "b", "name", "papers", "why"
            same = command("same-institution", "A", "B", library=library)
            summary = f"{len(rows):,} of {count(open_pairs.total, 'pair')}."
            advice = f" Answer with `{same}` or `different-institutions`." if rows else ""
            return say(*(table(header, rows) if rows else []), summary + advice)
        page = open_library.institutions(text, limit=limit)
        if json:
            return say_json(page)
        if text:
            with suppress(InputError):  # it names several, or none
                return say(*_described(open_library.institution(text, limit=limit)))
    lines = _listed(page.institutions) if page.institutions else []
    say(*lines, f"{len(page.institutions):,} of {count(page.total, 'institution')}.")


def _side(each: "InstitutionSummary") -> tuple[str, str, int]:
    return each.id, each.name, each.papers


def _listed(summaries: "list[InstitutionSummary]") -> list[str]:
    rows = [(each.id, each.name, each.city, each.country, each.papers) for each in summaries]
    return table(("id", "name", "city", "country", "papers"), rows)


def _described(view: "InstitutionView") -> list[str]:
    own = view.institution
    about = {
        "Place": ", ".join(filter(None, (own.city, own.country))),
        "ROR": own.ror,
        "Written as": "; ".join(view.spellings),
        "Part of": "; ".join(each.name for each in view.parents),
        "Units": "; ".join(each.name for each in view.units),
    }
    totals = f"{count(own.papers, 'paper')}, {count(view.author_count, 'author')}"
    lines = [f"{own.name} ({own.id}): {totals}"]
    lines += [f"{label}: {text}" for label, text in about.items() if text]
    if view.authors:
        rows = [(a.id, a.name, a.papers, a.first_year, a.last_year) for a in view.authors]
        lines += ["", *table(("id", "author", "papers", "from", "to"), rows)]
    if view.partners:
        lines += ["", *table(("id", "partner", "shared papers"), map(_side, view.partners))]
    return lines


def same_institution(
    a: Which,
    b: Which,
    more: Annotated[list[str] | None, Argument(help="Further ones.", show_default=False)] = None,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two or more institutions are one. It keeps the id and name of the first."""
    with opened(library) as (open_library, _):
        outcome = open_library.same_institution(a, b, *more or (), by=by, note=note)
    if not json:
        say(*_listed(outcome.institutions))
    report_outcome(outcome, library, json)


def different_institutions(
    a: Which,
    b: Which,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Two institutions are not one. Given two spellings of one, it is parted."""
    with opened(library) as (open_library, _):
        outcome = open_library.different_institutions(a, b, by=by, note=note)
    if not json:
        say(*_listed(outcome.institutions))
    report_outcome(outcome, library, json)
