"""An audit's questions at the terminal: first the author's papers, then its namesakes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from graphres.cli.terminal import say
from graphres.errors import ContradictionError, InputError, NotFoundError
from graphres.messages import count

if TYPE_CHECKING:
    from graphres.library.api import Library
    from graphres.library.views import Audit, AuditAuthor, AuditOutcome, AuditPaper, AuditQuestion

_PAGE = 10  # namesakes
_GLIMPSE = 2  # papers of a namesake that are shown unasked
_RANGE = re.compile(r"(\d{1,5})-(\d{1,5})")
_HELP = (
    "Type numbers, as in `2 5-7`, or `all`. Enter alone means none.",
    "Put ? after what you cannot tell: `2 4?`, `all?`. `undo` goes back, and `quit` stops.",
)
_NAMESAKE_HELP = (
    "For namesakes, `3` is all of one's papers and `3.2` its second. `show 3` lists them all.",
    "`+PAPER:POSITION` adds a paper that is not listed. `stop` leaves further namesakes unread.",
)


class _QuitError(Exception):
    pass


class _UndoError(Exception):
    pass


@dataclass
class _Picked:
    """The mentions that a reply names."""

    sure: list[str] = field(default_factory=list)
    unsure: list[str] = field(default_factory=list)
    stops: bool = False


def converse(library: "Library", status: "Audit", by: str | None) -> "Audit":
    """Ask until no question is open or the user stops. Each answer is stored at once."""
    if status.open:
        say(*_HELP, *_NAMESAKE_HELP)
    while status.open:
        (question,) = library.audit_questions(id=status.id, limit=1)
        number = status.questions - status.open + 1
        say("", f"Question {number} of {status.questions} ({question.id}): {question.author.name}")
        try:
            outcome = _ask(library, question, by)
        except _QuitError:
            say("")
            break
        except (ContradictionError, InputError, NotFoundError) as error:
            say(str(error))
            status = library.audit(id=status.id)
            continue
        if outcome:
            say(*outcome_lines(outcome))
            status = outcome.audit
    say("")
    return status


def _ask(library: "Library", question: "AuditQuestion", by: str | None) -> "AuditOutcome | None":
    """None if the question is to be asked again."""
    try:
        wrong = _ask_for_wrong(question)
    except _UndoError:
        return _undo_last(library, question, by)
    try:
        missing, unread = _ask_for_missing(question)
    except _UndoError:
        return None if len(question.author.papers) > 1 else _undo_last(library, question, by)
    return library.answer_audit(
        question.id,
        wrong=wrong.sure,
        missing=missing.sure,
        unsure=wrong.unsure + missing.unsure,
        unread=unread,
        by=by,
    )


def _undo_last(
    library: "Library", question: "AuditQuestion", by: str | None
) -> "AuditOutcome | None":
    audit = library.audit(id=question.id.rpartition(".")[0])
    answered = audit.questions - audit.open
    if not answered:
        say("There is no answer to undo.")
        return None
    (last,) = library.audit_questions(id=audit.id, answered=True, offset=answered - 1, limit=1)
    return library.undo_audit_answer(last.id, by=by)


def _ask_for_wrong(question: "AuditQuestion") -> _Picked:
    anchor, others = _anchor_and_others(question)
    say("The person who wrote", *_paper_lines("*", anchor))
    if not others:
        return _Picked()
    say("is said to have written")
    choices = {str(number): [paper.mention] for number, paper in enumerate(others, 1)}
    for label, paper in zip(choices, others, strict=True):
        say(*_paper_lines(label, paper))
    return _reply("Which of these are by someone else?", choices, list(choices))


def _ask_for_missing(question: "AuditQuestion") -> tuple[_Picked, int]:
    """Also how many namesakes were left unread."""
    namesakes = {str(number): other for number, other in enumerate(question.namesakes, 1)}
    choices = {}
    for label, other in namesakes.items():
        choices[label] = [paper.mention for paper in other.papers]
        choices |= {f"{label}.{k}": [mention] for k, mention in enumerate(choices[label], 1)}

    def show(label: str) -> None:
        if label not in namesakes:
            raise InputError(f"There is no namesake {label}.")
        say(*_namesake_lines(label, namesakes[label], most=None))

    picked = _Picked()
    labels = list(namesakes)
    for start in range(0, len(labels), _PAGE):
        page = labels[start : start + _PAGE]
        part = f", {page[0]} to {page[-1]} of {len(labels)}" if len(labels) > _PAGE else ""
        say(f"Other authors of a like name{part}:")
        for label in page:
            say(*_namesake_lines(label, namesakes[label], most=_GLIMPSE))
        reply = _reply("Which of these are the same person as * ?", choices, page, show)
        picked.sure += reply.sure
        picked.unsure += reply.unsure
        if reply.stops:
            return picked, len(labels) - start - len(page)
    return picked, 0


def _reply(
    prompt: str,
    choices: Mapping[str, list[str]],
    shown: Sequence[str],
    show: Callable[[str], None] | None = None,
) -> _Picked:
    """Ask until the reply makes sense. `show` is given where namesakes are in question."""
    while True:
        try:
            words = input(f"{prompt} [none] ").replace(",", " ").split()
        except (EOFError, KeyboardInterrupt):
            raise _QuitError from None
        first = words[0].lower() if words else ""
        if first in ("quit", "q"):
            raise _QuitError
        if first in ("undo", "u"):
            raise _UndoError
        try:
            if show and first == "show":
                for label in words[1:] or shown:
                    show(label)
            else:
                return _picked(words, choices, shown, of_namesakes=bool(show))
        except InputError as error:
            say(str(error), *_HELP, *(_NAMESAKE_HELP if show else ()))


def _picked(
    words: Iterable[str], choices: Mapping[str, list[str]], shown: Sequence[str], of_namesakes: bool
) -> _Picked:
    picked = _Picked()
    for word in words:
        text = word.removesuffix("?")
        mentions = picked.sure if text == word else picked.unsure
        if of_namesakes and word.lower() == "stop":
            picked.stops = True
        elif of_namesakes and text.startswith("+"):
            mentions.append(text[1:])
        elif word.lower() != "none":
            labels = _labels(text, shown)
            if not labels or not choices.keys() >= set(labels):
                raise InputError(f"{word!r} is not one of the choices.")
            mentions += [mention for label in labels for mention in choices[label]]
    # "all 3?" and "3 3.2?" make an exception of the second.
    picked.sure = [mention for mention in picked.sure if mention not in picked.unsure]
    return picked


def _labels(text: str, shown: Sequence[str]) -> Sequence[str]:
    if text.lower() == "all":
        return shown
    if ends := _RANGE.fullmatch(text):
        return [str(number) for number in range(int(ends[1]), int(ends[2]) + 1)]
    return [text]


def _anchor_and_others(question: "AuditQuestion") -> tuple["AuditPaper", list["AuditPaper"]]:
    papers = question.author.papers
    anchor = next(paper for paper in papers if paper.mention == question.anchor)
    return anchor, [paper for paper in papers if paper is not anchor]


def _paper_lines(label: str, paper: "AuditPaper") -> list[str]:
    source = ", ".join(str(part) for part in (paper.year, paper.venue, paper.doi) if part)
    person = [paper.name, *paper.affiliations[:1], paper.orcid, paper.email]
    lines = [
        f"{label:>5}  {paper.title or '(no title)'}" + (f" ({source})" if source else ""),
        f"       as {' | '.join(filter(None, person))}",
    ]
    if paper.coauthors:
        lines.append(f"       with {'; '.join(paper.coauthors)}")
    return lines


def _namesake_lines(label: str, author: "AuditAuthor", most: int | None) -> list[str]:
    papers = list(enumerate(author.papers, 1))
    if len(papers) == 1:
        return _paper_lines(label, author.papers[0])
    lines = [f"{label:>5}  {author.name}, {count(len(papers), 'paper')}"]
    if most is not None and len(papers) > most:
        lines[0] += f": the first and the last (`show {label}` for all)"
        papers = [papers[0], papers[-1]]
    for number, paper in papers:
        lines += [f"    {line}" for line in _paper_lines(f"{label}.{number}", paper)]
    return lines


def question_lines(question: "AuditQuestion") -> list[str]:
    """A whole question, with the ids that `--answer` takes."""
    anchor, others = _anchor_and_others(question)
    lines = [f"{question.id}: {question.author.name}, the person who wrote"]
    lines += _paper_lines(anchor.mention, anchor)
    if others:
        lines.append("Is one of these --wrong?")
        lines += [line for paper in others for line in _paper_lines(paper.mention, paper)]
    for other in question.namesakes:
        lines.append(f"Is {other.id} ({other.name}) --missing, or one of its papers?")
        lines += [line for paper in other.papers for line in _paper_lines(paper.mention, paper)]
    return lines


def outcome_lines(outcome: "AuditOutcome") -> list[str]:
    lines = []
    for each in outcome.corrections:
        if decision := each.decision:
            done = "Undone" if decision.undone_at else "Corrected by"
            authors = "; ".join(f"{a.name} ({count(a.papers, 'paper')})" for a in each.authors)
            lines.append(f"{done} {decision.kind} {decision.id}. Now: {authors}.")
        if each.note:
            lines.append(each.note)
    return [*lines, *outcome.notes]
