"""Take an answer: keep it for the estimate, and correct the library."""

from collections.abc import Iterable
from dataclasses import replace

from graphres.errors import ContradictionError, InputError, NotFoundError
from graphres.library.audit import estimates, stored
from graphres.library.audit.corrections import Corrector, shown_papers
from graphres.library.audit.stored import Answered, Drawn, StoredAudit
from graphres.library.curation.curator import Curator
from graphres.library.timing import now
from graphres.library.views import AuditAnswer, AuditOutcome, AuditQuestion
from graphres.messages import count
from graphres.store.graph import Graph
from graphres.store.writer import Writer


def answer(writer: Writer, id: str, given: AuditAnswer, by: str | None) -> AuditOutcome:
    graph = writer.graph
    audit, drawn = stored.find(graph, id)
    if earlier := audit.answer_to(drawn):
        raise ContradictionError(f"{id} was answered by {earlier.answer.by}. Undo that first.")
    (question,) = stored.questions(graph, audit, [drawn])
    answered = checked(question, given)
    _refuse_unknown(graph, question, answered.answer)
    curator = Curator(writer, by, f"{id}: {given.note}" if given.note else id)
    corrector = Corrector(curator, question)
    # The answer is stored last, so one that is cut short leaves its question open.
    corrector.correct(answered.answer)
    made = [each.decision.id for each in corrector.outcomes if each.decision]
    answered.answer.decisions = [*_in_force(audit, drawn), *made]
    answered.answer.by = curator.by or ""
    answered.answer.at = now()
    stored.set_answer(writer, drawn, answered)
    status = estimates.status(graph, audit.sample.id)
    return AuditOutcome(status, corrector.outcomes, corrector.notes)


def withdraw(writer: Writer, id: str, by: str | None) -> AuditOutcome:
    audit, drawn = stored.find(writer.graph, id)
    curator = Curator(writer, by)
    outcomes = [curator.undo(decision) for decision in reversed(_in_force(audit, drawn))]
    notes = []
    if drawn.answered:
        stored.set_answer(writer, drawn, None)
    else:
        notes.append(f"{id} has no answer.")
    return AuditOutcome(estimates.status(writer.graph, audit.sample.id), outcomes, notes)


def _in_force(audit: StoredAudit, drawn: Drawn) -> list[str]:
    made = drawn.answered.answer.decisions if drawn.answered else []
    return [decision for decision in made if decision in audit.decisions_since]


def checked(question: AuditQuestion, given: AuditAnswer) -> Answered:
    """The answer, with each mention once and a namesake's id replaced by its mentions."""
    own = {paper.mention for paper in question.author.papers}
    namesakes = {other.id: other for other in question.namesakes}

    def mentions(named: Iterable[str]) -> list[str]:
        spelt_out = []
        for text in named:
            other = namesakes.get(text)
            spelt_out += [paper.mention for paper in other.papers] if other else [text]
        return list(dict.fromkeys(spelt_out))

    wrong = mentions(given.wrong)
    missing = mentions(given.missing)
    unsure = mentions(given.unsure)
    if question.anchor in (*wrong, *unsure):
        raise InputError(
            f"{question.id} asks about the person behind {question.anchor}, so that mention is "
            "right. If it is the odd one out, name the author's other mentions as wrong."
        )
    if foreign := set(wrong) - own:
        raise InputError(f"{min(foreign)} was not among the mentions of {question.author.name}.")
    if held := own.intersection(missing):
        raise InputError(f"{min(held)} is not missing: {question.author.name} had it.")
    if both := set(unsure).intersection([*wrong, *missing]):
        raise InputError(f"{min(both)} is named as unsure, and as wrong or missing too.")
    if not 0 <= given.unread <= len(question.namesakes):
        listed = count(len(question.namesakes), "namesake")
        raise InputError(f"{question.id} lists {listed}, so {given.unread} cannot be unread.")
    cleaned = replace(given, wrong=wrong, missing=missing, unsure=unsure)
    return Answered(cleaned, unsure_of_own=len(own.intersection(unsure)))


def _refuse_unknown(graph: Graph, question: AuditQuestion, given: AuditAnswer) -> None:
    """An answer may name mentions that the question does not list, as under a former name."""
    unlisted = {*given.missing, *given.unsure} - shown_papers(question).keys()
    if unknown := unlisted - {row["id"] for row in graph.pages("mentions", unlisted)}:
        raise NotFoundError(
            f"{min(unknown)!r} is neither a namesake in {question.id} nor a mention "
            "(PAPER:POSITION) of the library."
        )
