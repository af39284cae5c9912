"""The command that lists the questions for a curator."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json
from graphres.messages import command, count

if TYPE_CHECKING:
    from graphres.library.views import Question, ReviewStatus


def review(
    kind: Annotated[str | None, Option("--kind", help="merge, split, misfit or conflict.")] = None,
    name: Annotated[str, Option("--name", help="Only authors with this name or its start.")] = "",
    institution: Annotated[
        str, Option("--institution", help="Only authors with these words in an affiliation.")
    ] = "",
    staff: Annotated[
        Path | None, Option("--staff", metavar="F", help="Only the people of this staff list.")
    ] = None,
    sort: Annotated[
        str, Option("--sort", help="gain, or papers for the most prolific authors first.")
    ] = "gain",
    limit: o.Limit = 20,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """List the questions most worth a curator's time."""
    filters: dict = {"kind": kind, "name": name, "institution": institution, "staff": staff}
    with opened(library) as (open_library, _):
        questions = open_library.review(**filters, sort=sort, limit=limit)
        status = open_library.review_status(**filters)
        papers = open_library.duplicates(limit=0).total
    if json:
        return say_json(questions)
    for number, question in enumerate(questions, 1):
        say(*_question_lines(number, question), "")
    say(*_status_lines(status, len(questions)))
    if questions:
        look = command("explain", "A", "B", library=library)
        say(f"Look with `{look}`. Answer with `merge A B`, `differ A B` or `skip A B`.")
    if papers:
        listing = command("duplicates", library=library)
        say(f"{count(papers, 'pair')} of papers may be duplicates: `{listing}`.")


def _question_lines(number: int, question: "Question") -> list[str]:
    authors = {author.id: author for author in question.authors}.values()
    who = " and ".join(f"{a.name} ({count(a.papers, 'paper')})" for a in authors)
    kind = "misfit" if question.misfit else question.kind
    facts = {
        "A B": f"{question.a} {question.b}",
        "Unlike the others in": ", ".join(question.misfit),
        "Kept apart": question.constraint,
        "Joined": question.rule,
        "For": " | ".join(question.reasons),
        "Against": " | ".join(question.against),
    }
    head = f"{number:3}. {kind}: {who}, one person with probability {question.probability:.2f}"
    return [head, *(f"     {label}: {value}" for label, value in facts.items() if value)]


def _status_lines(status: "ReviewStatus", shown: int) -> list[str]:
    skipped = f" {status.skipped:,} skipped." if status.skipped else ""
    if not status.questions:
        return [f"No questions are open.{skipped}"]
    return [
        f"{shown:,} of {count(status.questions, 'open question')}.{skipped}",
        f"About {status.mistakes:,.0f} are expected to show a mistake, "
        f"which cost {status.error:.2%} of B-cubed F1 together.",
    ]
