"""Audits as the graph holds them. They refer to no other node, so nothing later changes them."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import msgspec

from graphres.errors import NotFoundError
from graphres.evaluation.survey import Draw
from graphres.library.views import AuditAnswer, AuditQuestion
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Batch, Writer

_AT_ONCE = 50  # questions in a transaction


@dataclass
class Sample:
    """An `AuditSample` node: a draw, and the state of the library that it was drawn from."""

    id: str
    number: int
    at: str
    seed: int
    tick: int
    runs: int
    papers: int
    mentions: int
    authors: int


@dataclass
class Answered:
    answer: AuditAnswer
    unsure_of_own: int  # how many of `answer.unsure` are the author's


@dataclass
class Drawn:
    """An `AuditedAuthor` node, without its question."""

    id: str
    size: int
    share: float
    next_rank: float | None
    needs_answer: bool
    unlisted: int
    answered: Answered | None


@dataclass
class StoredAudit:
    sample: Sample
    authors: list[Drawn]  # in the order of the draw
    decisions_since: set[str]  # those in force

    def answer_to(self, drawn: Drawn) -> Answered | None:
        """Undoing one of an answer's decisions withdraws the answer too."""
        answered = drawn.answered
        if answered and self.decisions_since.issuperset(answered.answer.decisions):
            return answered
        return None

    def is_open(self, drawn: Drawn) -> bool:
        return drawn.needs_answer and not self.answer_to(drawn)


def samples(graph: Graph) -> list[Sample]:
    """Oldest first."""
    return [Sample(**values) for values in graph.value("audits")]


def read(graph: Graph, id: str | None) -> StoredAudit:
    """The audit of this id, by default the latest."""
    known = {sample.id: sample for sample in samples(graph)}
    if not known:
        raise NotFoundError("The library has no audit. Begin with `graphres audit --sample 100`.")
    sample = known.get(next(reversed(known)) if id is None else id)
    if sample is None:
        raise NotFoundError(f"No audit has the id {id!r}. The library has {', '.join(known)}.")
    authors = []
    for values in graph.value("audited", audit=sample.id):
        text = values.pop("answer")
        answered = msgspec.json.decode(text, type=Answered) if text else None
        authors.append(Drawn(**values, answered=answered))
    return StoredAudit(sample, authors, set(graph.value("audit_decisions", tick=sample.tick)))


def find(graph: Graph, question: str) -> tuple[StoredAudit, Drawn]:
    """The author that a question's id names, with its audit."""
    id = question.rpartition(".")[0]
    if any(sample.id == id for sample in samples(graph)):
        audit = read(graph, id)
        for drawn in audit.authors:
            if drawn.id == question:
                return audit, drawn
    raise NotFoundError(f"No audit has the question {question!r}. Ids look like audit-1.7.")


def questions(graph: Graph, audit: StoredAudit, authors: Sequence[Drawn]) -> list[AuditQuestion]:
    packed = dict(graph.value("audit_questions", rows=[drawn.id for drawn in authors]))
    unpacked = []
    for drawn in authors:
        text = zlib.decompress(b64decode(packed[drawn.id]))
        question = msgspec.json.decode(text, type=AuditQuestion)
        answered = audit.answer_to(drawn)
        question.answer = answered.answer if answered else None
        unpacked.append(question)
    return unpacked


def row(
    sample: Sample, number: int, draw: Draw, question: AuditQuestion, needs_answer: bool
) -> dict[str, Any]:
    """The properties of an `AuditedAuthor`."""
    return {
        "id": question.id,
        "audit": sample.id,
        "number": number,
        "author": question.author.id,
        "size": len(question.author.papers),
        "share": draw.share,
        "next_rank": draw.next_rank,
        "needs_answer": needs_answer,
        "unlisted": question.unlisted,
        "question": b64encode(zlib.compress(msgspec.json.encode(question))).decode(),
    }


def add(writer: Writer, sample: Sample, rows: Sequence[dict[str, Any]]) -> None:
    batches: list[Batch] = [[("add_audited", {"rows": some})] for some in chunks(rows, _AT_ONCE)]
    writer.write_all([*batches, [("add_audit", {"values": asdict(sample)})]])


def set_answer(writer: Writer, drawn: Drawn, answered: Answered | None) -> None:
    text = msgspec.json.encode(answered).decode() if answered else None
    writer.write([("answer_audited", {"id": drawn.id, "answer": text})])
