"""What a run writes beside its authors: its own node, its doubts and the corpus statistics."""

from base64 import b64encode
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, fields
from functools import cached_property
from importlib.metadata import version
from typing import Any

import orjson

from graphres.library.runs.pipeline import Evidence, Findings, Reasons, RunRequest
from graphres.library.timing import now
from graphres.library.updates.diff import Statements
from graphres.library.views import Change
from graphres.records import Doubt
from graphres.store.graph import Graph, chunks
from graphres.store.writer import set_state

MOST_DOUBTS = 10_000  # kept of one run
_DOUBT_FIELDS = [each.name for each in fields(Doubt)]  # as the statement `doubts` lists them


@dataclass
class RunRecord:
    number: int
    request: RunRequest
    findings: Findings
    considered: int  # mentions

    @property
    def id(self) -> str:
        return f"run-{self.number}"

    @property
    def options(self) -> str:
        return orjson.dumps(self.request.options).decode()

    @property
    def reasons(self) -> Reasons:
        assert self.findings.reasons  # a run into a library always asks for them
        return self.findings.reasons

    @cached_property
    def fingerprint(self) -> str:
        return self.request.options.fingerprint()

    def take_evidence(self) -> Evidence:
        """Hand over the run's corpus, which is most of its memory."""
        evidence = self.findings.evidence
        assert evidence
        self.findings.evidence = None
        return evidence

    def begin(self) -> Statements:
        node = {
            "id": self.id,
            "number": self.number,
            "started": self.request.started,
            "version": version("graphres"),
            "model": self.findings.model,
            "settings": self.options,
            "full": self.request.full,
            "considered": self.considered,
        }
        state = set_state(runs=self.number, options=self.options, fingerprint=self.fingerprint)
        return [("add_run", {"values": node}), state]

    def finish(self, changes_by_kind: Mapping[str, int]) -> Statements:
        return [("finish_run", {"id": self.id, "changes": orjson.dumps(changes_by_kind).decode()})]

    def doubts_within(self, focus: Set[str], held: Set[str]) -> Statements:
        """Replace the doubts about a part of the library.

        The merges among `held` mentions were not weighed again, so the doubts about those stand.
        """
        return [
            ("drop_doubts_within", {"rows": sorted(focus - held)}),
            ("drop_doubts_between", {"rows": sorted(held | focus) if held else []}),
            self._add_doubts(),
        ]

    def whole_library(self, stored: Graph | None = None) -> Statements:
        """The doubts and statistics of a run that saw everything, unless they are `stored`."""
        statements = [set_state(size=len(self.findings.mentions), background=f"{self.id} {now()}")]
        if stored is None:
            statements.append(self._add_doubts())
        elif orjson.dumps(stored.value("doubts")) != orjson.dumps(self._listed_doubts()):
            statements += [("drop_doubts", {}), self._add_doubts()]
        data = b64encode(self.reasons.statistics or b"").decode()
        if stored is None or stored.value("background") != data:
            statements.append(("set_background", {"data": data}))
        return statements

    def _doubts(self) -> list[dict[str, Any]]:
        return [
            {name: getattr(doubt, name) for name in _DOUBT_FIELDS}
            | {"probability": float(doubt.probability), "gain": float(doubt.gain)}
            for doubt in self.reasons.doubts[:MOST_DOUBTS]
        ]

    def _listed_doubts(self) -> list[list[Any]]:
        return [list(doubt.values()) for doubt in self._doubts()]

    def _add_doubts(self) -> tuple[str, dict[str, Any]]:
        rows = [
            doubt | {"id": f"{self.id} {rank:05}", "misfit": doubt["misfit"] or None}
            for rank, doubt in enumerate(self._doubts())
        ]
        return "add_doubts", {"rows": rows}


def changes_node(run: str, page: int, changes: Sequence[Change]) -> dict[str, Any]:
    """One page of what a run did to authors. Pages are listed in order of number."""
    return {"id": f"{run} {page:06}", "run": run, "data": orjson.dumps(changes).decode()}


def first_record(findings: Findings, request: RunRequest) -> RunRecord:
    return RunRecord(1, request, findings, len(findings.mentions))


def set_claims(persons: Mapping[str, str | None]) -> Statements:
    """None withdraws a mention's claim."""
    return [("set_claims", {"rows": list(persons.items())})]


def settle(kind: str, ids: Sequence[str]) -> list[Statements]:
    """Note that these "papers", "authors" or "decisions" no longer wait for a run."""
    return [[(f"settle_{kind}", {"rows": page})] for page in chunks(ids, 20_000)]
