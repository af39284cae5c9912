"""`graphres fetch`: records from OpenAlex, for those who have no export."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from graphres.cli import options as o
from graphres.cli.terminal import progress, say, say_json, tell
from graphres.messages import command, count
from graphres.progress import Progress

if TYPE_CHECKING:
    from graphres.fetching import FetchPlan


def fetch(
    out: Annotated[Path, Option("--out", "-o", metavar="F.jsonl.gz", help="The file to write.")],
    institution: Annotated[
        str | None, Option("--institution", help="A ROR id, or a name that the register knows.")
    ] = None,
    author: Annotated[str | None, Option("--author", metavar="ORCID", help="One person.")] = None,
    search: Annotated[
        str | None, Option("--search", help="Words in titles, abstracts and full texts.")
    ] = None,
    dois: Annotated[
        Path | None, Option("--dois", metavar="FILE", help="DOIs, one a line or in a column.")
    ] = None,
    children: Annotated[
        bool, Option("--children/--no-children", help="Count an institution's units as it.")
    ] = True,
    years: o.Years = None,
    type: o.Types = None,
    yes: Annotated[bool, Option("--yes", help="Do not ask before a very large fetch.")] = False,
    accept_missing: Annotated[
        bool, Option("--accept-missing", help="Go on if fewer works come than OpenAlex counts.")
    ] = False,
    json: o.Json = False,
) -> None:
    """Fetch records from OpenAlex into a file that `run` reads.

    The key is read from OPENALEX_API_KEY. An interrupted fetch is resumed by the same command.
    """
    from graphres.library.api import Library

    with ExitStack() as stack:
        displays: list[Progress] = []  # begun only after the question, which a bar would hide

        def confirm(plan: "FetchPlan") -> bool:
            tell(*plan.lines())
            if plan.is_large and not yes and not _asked():
                return False
            displays.append(stack.enter_context(progress()))
            return True

        fetched = Library.fetch(
            out,
            institution=institution,
            author=author,
            search=search,
            dois=dois,
            children=children,
            years=years,
            types=type,
            accept_missing=accept_missing,
            confirm=confirm,
            progress=lambda stage, done, total: displays[0](stage, done, total),
        )
    if json:
        say_json(fetched)
        return
    tell(*(f"Warning: {warning}" for warning in fetched.warnings))
    if fetched.unknown_dois:
        say("Not found:", *(f"  {doi}" for doi in fetched.unknown_dois))
    wrote = f"Wrote {count(fetched.works, 'work')} to {out}"
    if fetched.from_crossref:
        wrote += f", {fetched.from_crossref:,} of them from Crossref"
    say(f"{wrote}. Next: `{command('run', str(out))}`.")


def _asked() -> bool:
    return sys.stdin.isatty() and typer.confirm("Fetch them all?", err=True)
