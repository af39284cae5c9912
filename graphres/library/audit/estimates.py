"""What an audit's answers say of the library as it was drawn, and whether that still holds."""

from collections.abc import Iterator, Sequence

from graphres.errors import InputError
from graphres.evaluation import survey
from graphres.evaluation.intervals import LEVEL
from graphres.library.audit import stored
from graphres.library.audit.stored import Answered, Drawn, Sample, StoredAudit
from graphres.library.queries import browse
from graphres.library.views import Audit, AuditQuestion
from graphres.messages import count
from graphres.store.graph import Graph

_UNSEEN = (
    "Papers that the library lacks are not counted as missing, nor are those under an unlike "
    "name unless the checker named them."
)


def status(graph: Graph, id: str | None) -> Audit:
    audit = stored.read(graph, id)
    sample = audit.sample
    counted = _counted(audit)
    checks = [check(drawn.size, drawn.share, audit.answer_to(drawn)) for drawn in counted]
    figures = survey.estimate(checks, counted[-1].next_rank) if counted else None
    return Audit(
        id=sample.id,
        at=sample.at,
        seed=sample.seed,
        authors=sample.authors,
        mentions=sample.mentions,
        sample=len(audit.authors),
        questions=sum(drawn.needs_answer for drawn in audit.authors),
        open=sum(map(audit.is_open, audit.authors)),
        counted=len(counted),
        faulty=sum(bool(each.wrong or each.missing) for each in checks),
        precision=figures.precision if figures else None,
        recall=figures.recall if figures else None,
        wholly_right=figures.wholly_right if figures else None,
        level=LEVEL,
        decisions_since=len(audit.decisions_since),
        stale=list(_changes_since(graph, sample)),
        cautions=list(_cautions(audit, counted)),
    )


def questions(
    graph: Graph, id: str | None, answered: bool, offset: int, limit: int
) -> list[AuditQuestion]:
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    audit = stored.read(graph, id)
    asked = [drawn for drawn in audit.authors if drawn.needs_answer]
    wanted = [drawn for drawn in asked if audit.is_open(drawn) != answered]
    return stored.questions(graph, audit, wanted[offset : offset + limit])


def check(size: int, share: float, answered: Answered | None) -> survey.Check:
    """An answer in numbers. An author that needed none is right."""
    if answered is None:
        return survey.Check(size, share)
    return survey.Check(
        size,
        share,
        wrong=len(answered.answer.wrong),
        missing=len(answered.answer.missing),
        maybe_wrong=answered.unsure_of_own,
        maybe_missing=len(answered.answer.unsure) - answered.unsure_of_own,
    )


def _counted(audit: StoredAudit) -> list[Drawn]:
    """The authors up to the last answer before the first open question.

    The easy ones are answered first, or need no answer, so counting any later one would flatter.
    """
    end = 0
    for place, drawn in enumerate(audit.authors):
        if audit.is_open(drawn):
            return audit.authors[:end]
        if drawn.needs_answer:
            end = place + 1
    return audit.authors


def _changes_since(graph: Graph, sample: Sample) -> Iterator[str]:
    if loaded := len(graph.value("papers_loaded_since", tick=sample.tick)):
        yield f"Loads have added or corrected {count(loaded, 'paper')}."
    papers = graph.row("counts")["papers"]
    if papers < sample.papers:
        yield f"The library had {count(sample.papers, 'paper')}, and now has {papers:,}."
    for run in browse.runs(graph)[sample.runs :]:
        if changed := sum(run.changes.values()):
            yield f"{run.id} changed {count(changed, 'author')}."


def _cautions(audit: StoredAudit, counted: Sequence[Drawn]) -> Iterator[str]:
    yield _UNSEEN
    answers = [(drawn, drawn.answered.answer) for drawn in counted if drawn.answered]
    if unsure := sum(bool(answer.unsure) for _, answer in answers):
        yield (
            f"For {count(unsure, 'author')} the checker could not tell. The intervals allow for "
            "either answer, and the estimates lie halfway."
        )
    if cut_short := sum(bool(answer.unread or drawn.unlisted) for drawn, answer in answers):
        yield (
            f"For {count(cut_short, 'author')} not every namesake was looked at, so recall and "
            "the share that is wholly right may be lower."
        )
    if later := sum(bool(audit.answer_to(drawn)) for drawn in audit.authors[len(counted) :]):
        yield f"{count(later, 'answer')} will count once the earlier questions are answered."
