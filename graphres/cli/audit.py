"""`graphres audit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from graphres.cli import audit_dialogue
from graphres.cli import options as o
from graphres.cli.terminal import opened, say, say_json, table
from graphres.errors import InputError
from graphres.messages import command, count

if TYPE_CHECKING:
    from graphres.library.views import Audit

_FIGURES = {
    "precision": ("Precision", "of an author's papers are the person's own"),
    "recall": ("Recall", "of a person's papers are under their author"),
    "wholly_right": ("Wholly right", "of authors have no wrong and no missing paper"),
}


def _named(flag: str, about: str) -> object:
    return Option(flag, metavar="MENTION", help=f"With --answer: {about} May be repeated.")


def audit(
    sample: Annotated[
        int | None, Option("--sample", metavar="N", help="Begin an audit: draw N authors.")
    ] = None,
    seed: Annotated[int | None, Option("--seed", help="To draw the same sample again.")] = None,
    ask: Annotated[bool, Option("--ask", help="Answer the open questions, one by one.")] = False,
    questions: Annotated[bool, Option("--questions", help="List the open questions.")] = False,
    answer: Annotated[
        str | None,
        Option(
            "--answer", metavar="QUESTION", help="Answer one. Alone, it says that all is right."
        ),
    ] = None,
    wrong: Annotated[list[str] | None, _named("--wrong", "someone else's.")] = None,
    missing: Annotated[list[str] | None, _named("--missing", "this person's too.")] = None,
    unsure: Annotated[list[str] | None, _named("--unsure", "you cannot tell.")] = None,
    undo: Annotated[
        str | None, Option("--undo", metavar="QUESTION", help="Withdraw an answer.")
    ] = None,
    id: Annotated[
        str | None, Option("--id", metavar="AUDIT", help="An earlier audit. Default: the latest.")
    ] = None,
    limit: o.Limit = 20,
    by: o.By = None,
    note: o.Note = "",
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Estimate how right the authors are, from a sample that you check."""
    if sum([ask, questions, answer is not None, undo is not None]) > 1:
        raise InputError("Give only one of --ask, --questions, --answer and --undo.")
    if (answer, undo) != (None, None) and (sample, seed, id) != (None, None, None):
        raise InputError("--answer and --undo do not go with --sample, --seed or --id.")
    if (wrong or missing or unsure or note) and answer is None:
        raise InputError("--wrong, --missing, --unsure and --note need --answer QUESTION.")
    if ask and json:
        raise InputError("--ask and --json cannot both have standard output.")
    outcome = None
    with opened(library) as (open_library, _):
        if answer is not None:
            outcome = open_library.answer_audit(
                answer,
                wrong=wrong or (),
                missing=missing or (),
                unsure=unsure or (),
                by=by,
                note=note,
            )
        elif undo is not None:
            outcome = open_library.undo_audit_answer(undo, by=by)
        status = outcome.audit if outcome else open_library.audit(sample, seed=seed, id=id)
        listed = open_library.audit_questions(id=status.id, limit=limit) if questions else []
    if json:
        return say_json(listed if questions else outcome or status)
    if ask:
        with open_library:  # again, and without a progress display, which would hide the prompt
            status = audit_dialogue.converse(open_library, status, by)
    for question in listed:
        say(*audit_dialogue.question_lines(question), "")
    if outcome:
        say(*audit_dialogue.outcome_lines(outcome))
    say(*_status_lines(status), *_next_step(status, library, id))


def _status_lines(status: "Audit") -> list[str]:
    lines = [
        f"{status.id}, drawn on {status.at[:10]}: {status.sample:,} of "
        f"{count(status.authors, 'author')}. {status.questions - status.open:,} of "
        f"{count(status.questions, 'question')} answered."
    ]
    if unasked := status.sample - status.questions:
        lines.append(f"With one paper and no namesake, and so taken to be right: {unasked:,}.")
    if not status.counted:
        return [*lines, "There is no estimate until the first question is answered."]
    rows = []
    for key, (label, meaning) in _FIGURES.items():
        figure = getattr(status, key)
        rows.append(
            (label, f"{figure.value:.1%}", f"{figure.low:.1%} to {figure.high:.1%}", meaning)
        )
    lines += ["", *table(("", "estimate", f"{status.level:.0%} interval", ""), rows), ""]
    lines.append(f"From {count(status.counted, 'author')}, {status.faulty:,} with a fault.")
    if status.decisions_since:
        decisions = count(status.decisions_since, "decision")
        lines.append(f"The figures are of the library as it was drawn, before {decisions} since.")
    lines += status.cautions
    if status.stale:
        lines.append(" ".join(["Stale:", *status.stale, "Draw a new sample to measure it now."]))
    return lines


def _next_step(status: "Audit", library: Path | None, id: str | None) -> list[str]:
    if not status.open:
        return []
    which = ("--id", id) if id else ()
    ask = command("audit", *which, "--ask", library=library)
    return [f"Answer with `{ask}`. You can stop at any time, and go on later."]
