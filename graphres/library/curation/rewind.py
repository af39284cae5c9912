"""The authors as they would be had one decision never been made.

Each decision keeps a `Snapshot` of the authors before it. To take one back, the authors are rewound
to its snapshot, and the later decisions about them are replayed. That gives those new snapshots, so
they too can be taken back in any order.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import orjson

from graphres.library.curation.constraints import author_sides
from graphres.library.curation.kinds import KINDS
from graphres.records import Decision
from graphres.store import decision_store
from graphres.store.decision_store import Values


@dataclass
class Snapshot:
    """What a decision changed, as it was before."""

    authors: dict[str, list[str]] = field(default_factory=dict)  # empty if no mention moved
    edges: list[list[Any]] = field(default_factory=list)  # those that it dropped, as rows
    confidence: dict[str, float] = field(default_factory=dict)  # of the mentions that it made sure
    named: list[str] = field(default_factory=list)  # the sides that the user named by a mention
    waited: bool = False  # it could not apply when it was stored, so it has recorded nothing

    def to_json(self) -> str:
        return orjson.dumps(asdict(self)).decode()

    def owner(self) -> dict[str, str]:
        return {mention: id for id, mentions in self.authors.items() for mention in mentions}


@dataclass
class Step:
    """A stored decision about mentions, with its snapshot."""

    values: Values
    decision: Decision
    snapshot: Snapshot
    released: set[str] = field(default_factory=set)  # what a replay takes out of its sides

    @classmethod
    def of(cls, values: Values) -> Self:
        snapshot = Snapshot(**decision_store.snapshot(values))
        return cls(values, decision_store.decision_from(values), snapshot)

    def earlier(self) -> dict[str, str]:
        """Each mention's author before it. For one that waited, its sides have to tell."""
        decision = self.decision
        kind = KINDS[decision.kind]
        if not self.snapshot.waited or self.snapshot.authors or not (kind.joins or kind.detaches):
            return self.snapshot.owner()
        sources = dict.fromkeys(decision.first + decision.rest, decision.authors[0])
        return dict.fromkeys(decision.second, decision.authors[-1]) | sources

    def to_values(self) -> Values:
        released = decision_store.releasing(self.values, self.released)
        return released | {"undo": self.snapshot.to_json()}


def built_on(undone: Step, later: Iterable[Step]) -> list[Step]:
    """The later decisions that are about its authors, or about those of another such."""
    reached = set(undone.earlier())
    steps = []
    for step in later:
        mentions = {*step.decision.mentions(), *step.snapshot.owner()}
        if not reached.isdisjoint(mentions):
            steps.append(step)
            reached.update(step.snapshot.owner())
    return steps


def label(groups: Sequence[Sequence[str]], *earlier: Mapping[str, str]) -> dict[int, str]:
    """Ids for as many groups as have one: the largest overlaps first, by each mapping in turn."""
    labels: dict[int, str] = {}
    used = set()
    for had in earlier:
        overlaps = Counter((i, had[m]) for i, group in enumerate(groups) for m in group if m in had)
        for (i, id), _ in overlaps.most_common():
            if i not in labels and id not in used:
                labels[i] = id
                used.add(id)
    return labels


class Replay:
    """The author of each mention, absent ones too, while decisions are applied in order."""

    def __init__(self, owner: Mapping[str, str], new_id: Callable[[str], str]) -> None:
        self.owner = dict(owner)
        self.lost: dict[str, list[str]] = {}  # the ids that a join retired, with their mentions
        self._new_id = new_id

    def members(self, ids: Iterable[str] | None = None) -> dict[str, list[str]]:
        wanted = set(self.owner.values() if ids is None else ids)
        members = defaultdict(list)
        for mention, id in self.owner.items():
            if id in wanted:
                members[id].append(mention)
        return dict(members)

    def apply(self, step: Step, afterwards: Mapping[str, str]) -> None:
        """Apply a decision, and renew its snapshot. `afterwards` has the ids that it once gave."""
        decision = step.decision
        kind = KINDS[decision.kind]
        self._release(step)
        left_out = {*decision.released, *step.released}
        first = [m for m in decision.first if m in self.owner and m not in left_out]
        second = [m for m in decision.second if m in self.owner and m not in left_out]
        if not first or not (kind.joins or kind.detaches):
            return
        before = self.members(self.owner[m] for m in (*first, *second))
        if kind.moves:
            self._give(first, self.owner[second[0]] if second else self.owner[first[0]])
        elif kind.joins:
            wanted = afterwards.get(first[0])
            survivor = max(sorted(before), key=lambda id: (id == wanted, len(before[id])))
            self._give([m for mentions in before.values() for m in mentions], survivor)
        elif set(first) != set(before[self.owner[first[0]]]):
            id = afterwards.get(first[0])
            is_free = id and id not in self.owner.values()
            self._give(first, id if id and is_free else self._new_id(min(first)))
        living = set(self.owner.values())
        self.lost |= {id: mentions for id, mentions in before.items() if id not in living}
        regroups = any(self.owner[m] != id for id, mentions in before.items() for m in mentions)
        step.snapshot.authors = before if regroups else {}
        step.snapshot.waited = False

    def _give(self, mentions: Iterable[str], id: str) -> None:
        self.owner |= dict.fromkeys(mentions, id)
        self.lost.pop(id, None)

    def _release(self, step: Step) -> None:
        """Where an author of a side now is several, the decision is about one of those.

        That is the one with the mention that the user named, else with the id, else the largest.
        """
        decision = step.decision
        had = step.snapshot.owner()
        named = {*decision.pair, *(getattr(decision, side)[0] for side in step.snapshot.named)}
        for side in author_sides(decision):
            authors: dict[str | None, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
            for mention in side:
                if mention in self.owner and mention not in decision.released:
                    authors[had.get(mention)][self.owner[mention]].append(mention)
            for parts in authors.values():
                ranks = {
                    id: (not named.isdisjoint(part), id in decision.authors, len(part))
                    for id, part in parts.items()
                }
                del parts[max(ranks, key=ranks.__getitem__)]
                step.released.update(mention for part in parts.values() for mention in part)
