"""What there is for a run on a stored library to do."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from graphres.library.curation import teaching
from graphres.library.index.cache import IndexCache
from graphres.library.inputs import place_claims
from graphres.library.runs import record
from graphres.library.runs.pipeline import RunRequest
from graphres.library.updates.diff import Statements
from graphres.messages import count
from graphres.store.graph import Graph


class Pending(NamedTuple):
    """The ids of the papers, authors and decisions that wait for a run."""

    papers: list[str]
    authors: list[str]
    decisions: list[str]


class Due(NamedTuple):
    state: Mapping[str, Any]
    mentions: int
    authors: int
    pending: Pending
    claims: dict[str, str | None]  # those that change; None withdraws one
    answers: int
    full: bool
    notes: list[str]

    @classmethod
    def of(cls, graph: Graph, indexes: IndexCache, request: RunRequest) -> Self:
        state = graph.state()
        counts = graph.row("counts")
        papers = indexes.current(graph, encoded=False).papers() if request.claims else ()
        placed, notes = place_claims(request.claims, papers)
        stored = dict(graph.value("claims")) if placed else {}
        claims = {m: person or None for m, person in placed.items() if stored.get(m, "") != person}
        has_other_options = state.get("fingerprint") != request.options.fingerprint()
        answers = teaching.count_answers(graph) if request.options.method == "ensemble" else 0
        recalibrates = request.recalibrate and teaching.is_due(answers, state)
        if recalibrates:
            fitted = f"The calibration was fitted anew to {count(answers, 'answer')}."
            notes.append(f"{fitted} `graphres changes` lists what moved.")
        return cls(
            state=state,
            mentions=counts["mentions"],
            authors=counts["authors"],
            pending=Pending(**graph.row("pending")),
            claims=claims,
            answers=answers,
            full=request.full or bool(claims) or has_other_options or recalibrates,
            notes=notes,
        )

    def is_idle(self) -> bool:
        return not self.mentions or not (self.full or self.pending.papers or self.pending.authors)

    def settling(self) -> list[Statements]:
        """The batches after which nothing waits."""
        kinds = self.pending._asdict().items()
        return [batch for kind, ids in kinds for batch in record.settle(kind, ids)]
