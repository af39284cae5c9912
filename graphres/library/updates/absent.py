"""Mentions as a user saw them, which the library no longer has in that form.

Until its paper changes, a mention is itself what the user saw. From then on an `Absent` node keeps
its description, and decisions, claims and retired ids refer to that node. So no paper that takes
the mention's id inherits anything, and nothing is lost when two mentions become one. While a
mention of today stands in for it, all of those apply to that; otherwise they wait.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any, Self

import orjson

from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.readers import join_keys, rows
from graphres.readers.deduplication.identity import copies
from graphres.readers.deduplication.versions import likeness
from graphres.records import Paper, locate, mention_id, own_id
from graphres.store.decision_store import absent_id
from graphres.store.graph import Graph, any_key, token


@dataclass
class Absent:
    """One `Absent` node."""

    id: str
    seen: Descriptor
    reason: str = ""  # why nothing stands in for it
    latest: Descriptor | None = None  # its last correction, if it has had one
    stand_in: str | None = None
    rows: list[str] = field(default_factory=list)  # the stand-in's that it goes on with
    claim: str | None = None  # the person that it was claimed for
    retired: list[str] = field(default_factory=list)  # the author ids that follow it

    @classmethod
    def of(cls, seen: Descriptor) -> Self:
        digest = blake2b(orjson.dumps(seen.to_json())).hexdigest()
        return cls(absent_id(seen.mention(), digest), seen)

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        latest = values.get("latest")
        return cls(
            id=values["id"],
            seen=Descriptor.from_json(orjson.loads(values["data"])),
            reason=values.get("reason") or "",
            latest=Descriptor.from_json(orjson.loads(latest)) if latest else None,
            stand_in=values.get("stand_in"),
            rows=values.get("rows") or [],
            claim=values.get("claim"),
            retired=values.get("retired") or [],
        )

    def to_values(self) -> dict[str, Any]:
        keys = {key for form in self.forms() for key in form.tokens()}
        if self.stand_in:
            keys.add(_key(locate(self.stand_in)[0]))
        return {
            "id": self.id,
            "data": orjson.dumps(self.seen.to_json()).decode(),
            "latest": self.latest and orjson.dumps(self.latest.to_json()).decode(),
            "reason": self.reason or None,
            "stand_in": self.stand_in,
            "rows": self.rows or None,
            "claim": self.claim,
            "retired": self.retired or None,
            "keys": sorted(keys),
        }

    def forms(self) -> list[Descriptor]:
        return [self.seen, self.latest] if self.latest else [self.seen]

    def wait(self, cause: str) -> None:
        self.stand_in = None
        self.rows = []
        self.reason = f"{self.seen} {cause}"

    def bind(self, mention: str, paper: Paper) -> None:
        """Let a mention of this paper stand in, by the rows of the records most like its own."""
        position = locate(mention)[1]
        ranks = {copy.id: max(_rank(form, copy) for form in self.forms()) for copy in copies(paper)}
        own = [(record, at) for record, at, _, target in rows(paper) if target == position]
        best = max(ranks[record] for record, _ in own)
        self.stand_in = mention
        self.rows = [mention_id(record, at) for record, at in own if ranks[record] == best]
        self.reason = ""

    def find(self, index: PaperIndex) -> str | None:
        """The mention that it is, among these papers."""
        return next(filter(None, (index.mention(form)[0] for form in self.forms())), None)


def _rank(form: Descriptor, copy: Paper) -> tuple:
    return likeness(form.paper, copy), own_id(copy.id) == own_id(form.paper.id)


def _key(paper: str) -> str:
    return token(f"stands on {paper}")


def row(descriptor: Descriptor, cause: str) -> dict[str, Any]:
    """For `add_absent`: a mention that the library lacks."""
    absent = Absent.of(descriptor)
    absent.wait(cause)
    return {"values": absent.to_values()}


def fetch(graph: Graph, ids: Iterable[str]) -> dict[str, Absent]:
    return {values["id"]: Absent.from_values(values) for values in graph.pages("absent", ids)}


def standing_on(graph: Graph, papers: Iterable[str]) -> list[Absent]:
    """Those for which a mention of one of these papers stands in."""
    return _with_keys(graph, map(_key, papers))


def _with_keys(graph: Graph, keys: Iterable[str]) -> list[Absent]:
    if not graph.value("absent_count"):
        return []
    stored = {each["id"]: each for each in graph.pages("absent_by_key", any_key(keys), 20)}
    return [Absent.from_values(stored[id]) for id in sorted(stored)]


def returning(graph: Graph, arriving: Sequence[Paper], others: Sequence[Paper]) -> dict[str, str]:
    """The mention that each absent one turns out to be, of those on the arriving papers."""
    if not arriving:
        return {}
    near = _with_keys(graph, (token(key) for paper in arriving for key in join_keys(paper)))
    if not near:
        return {}
    index = PaperIndex([*arriving, *others])
    by_id = {paper.id: paper for paper in arriving}
    returned = {}
    for absent in near:
        mention = absent.find(index)
        paper = by_id.get(locate(mention)[0]) if mention else None
        # A stand-in gives way only to the very record that the user saw.
        if mention and paper and (not absent.stand_in or _holds_record(paper, absent.seen)):
            returned[absent.id] = mention
    return returned


def _holds_record(paper: Paper, seen: Descriptor) -> bool:
    wanted = seen.paper
    citation = own_id(wanted.id), wanted.title, wanted.year, wanted.doi
    return any((own_id(c.id), c.title, c.year, c.doi) == citation for c in copies(paper))
