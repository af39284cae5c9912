"""What a run takes from a curator's answers beyond their own pairs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from graphres.records import Decision
from graphres.resolver.protocol import LEAST_ANSWERS
from graphres.store.decision_store import has_any
from graphres.store.graph import Graph

_ANSWERS = {"merge": True, "differ": False, "split": False}
_GROWTH = 0.25  # of the answers, from which the calibration is fitted again


def answers(decisions: Iterable[Decision]) -> list[tuple[str, str, bool]]:
    """The decisions that named two mentions, as the answer to a question does."""
    return [
        (d.pair[0], d.pair[1], _ANSWERS[d.kind]) for d in decisions if d.pair and d.kind in _ANSWERS
    ]


def count_answers(graph: Graph) -> int:
    return graph.value("answer_count", kinds=list(_ANSWERS)) if has_any(graph) else 0


def is_due(now: int, state: Mapping[str, Any]) -> bool:
    """Whether the answers differ enough from the last full run's to be worth another."""
    then = state.get("answers", 0)
    if then < LEAST_ANSWERS or now < LEAST_ANSWERS:
        return max(then, now) >= LEAST_ANSWERS
    return bool(abs(now - then) >= max(LEAST_ANSWERS, _GROWTH * then))


def coauthors_in_doubt(graph: Graph, regrouped: Sequence[str]) -> list[str]:
    """The authors in questions whose two sides have both written with regrouped authors."""
    return graph.column("coauthors_in_doubt", rows=regrouped) if regrouped else []
