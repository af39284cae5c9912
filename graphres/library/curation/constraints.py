"""The must-link and cannot-link constraints that follow from the decisions and the claims.

A decision speaks of two people, as the sets of mentions that they had. So a later split may take
stray mentions out of either side without contradicting it. Only the two mentions that a curator
named, and a side as a whole, cannot be taken out.
"""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from graphres.errors import ContradictionError
from graphres.library.curation import teaching
from graphres.library.curation.kinds import KINDS, DecisionKind
from graphres.library.updates.naming import ChosenNames
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.records import Decision, Merge
from graphres.resolver.protocol import Constraints
from graphres.store import decision_store
from graphres.store.author_store import Edge
from graphres.store.graph import Graph

_FEW = 20_000  # mentions; for more, reading all decisions is faster than looking them up
_MOST_PAIRS = 2500  # past this, the smaller side is held together, and one mention stands for it

Claims = Mapping[str, str] | None  # persons by mention id


@dataclass(slots=True, eq=False)
class Constraint:
    """Two sets of mentions that a decision joins or parts."""

    decision: Decision
    kind: DecisionKind
    first: list[str]
    second: list[str]

    def linked(self) -> list[str]:
        """The mentions that it holds together."""
        if self.kind.joins:
            return self.first + self.second
        if self.kind.detaches:
            return self.first
        if self.kind.parts and len(self.first) * len(self.second) > _MOST_PAIRS:
            return min(self.first, self.second, key=len)
        return []


def describe(decision: Decision) -> str:
    note = f": {' '.join(decision.note.split())}" if decision.note else ""
    return f"decision {decision.id} ({decision.kind} by {decision.by} on {decision.at[:10]}{note})"


class DecisionConstraints:
    """The decisions in force, as they bear on the mentions that the library now has."""

    def __init__(
        self, decisions: Sequence[Decision], claims: Mapping[str, str], rows: Sequence[dict] = ()
    ) -> None:
        self.decisions = decisions
        self.claims = claims
        self._rows = rows
        self.author_of: dict[str, str | None] = {row["id"]: row["author"] for row in rows}
        self.overruled: dict[str, str] = {}  # why each decision that is left out cannot hold
        self.all = _constraints(decisions)
        self.cannot_link = [each for each in self.all if each.kind.parts]
        self.must_link = DisjointSets()
        # By mention, the side that it takes in each cannot-link constraint, or its claimed person.
        self._sides: dict[str, list[tuple[Constraint | None, str]]] = defaultdict(list)
        persons: dict[str, str] = {}
        for each in self.all:
            self.must_link.join_all(each.linked())
        for each in self.cannot_link:
            for side, mentions in (("first", each.first), ("second", each.second)):
                for mention in mentions:
                    self._sides[mention].append((each, side))
        for mention, person in claims.items():
            self.must_link.join(persons.setdefault(person, mention), mention)
            self._sides[mention].append((None, person))

    @classmethod
    def of(cls, graph: Graph, decisions: Iterable[Decision], claims: Claims = None) -> Self:
        """Those of these decisions, and of the `claims`: by default those on their mentions."""
        decisions = [d for d in decisions if not d.undone_at and KINDS[d.kind].mentions]
        rows = list(graph.pages("mentions", {m for d in decisions for m in d.mentions()}))
        if claims is None:
            claims = {row["id"]: row["claim"] for row in rows if row["claim"]}
        return cls(decisions, claims, rows)

    @classmethod
    def read(cls, graph: Graph, claims: Claims = None) -> Self:
        """Those of the whole library."""
        return cls.of(graph, decision_store.stored_decisions(graph), claims).consistent()

    @classmethod
    def around(cls, graph: Graph, mentions: Collection[str], claims: Claims = None) -> Self:
        """Those that bear on these mentions, at a cost that other decisions do not add to."""
        if len(mentions) > _FEW:
            return cls.read(graph, claims)
        dated: dict[str, tuple[int, Decision]] = {}  # by id, each with its tick
        seen: set[str] = set()
        reached = set(mentions)
        while frontier := reached - seen:
            seen |= frontier
            for values in decision_store.about(graph, frontier):
                decision = decision_store.decision_from(values)
                dated[decision.id] = values["tick"], decision
                links = any(each.linked() for each in _constraints([decision]))
                if decision.name or links:  # a mere cannot-link carries no further
                    reached.update(decision.mentions())
        ordered = sorted(dated.values(), key=lambda pair: pair[0])
        return cls.of(graph, (decision for _, decision in ordered), claims).consistent()

    @classmethod
    def of_authors(cls, graph: Graph, authors: Iterable[str], claims: Claims = None) -> Self:
        authors = authors if decision_store.has_any(graph) else ()
        return cls.around(graph, list(graph.pages("decided_mentions", authors)), claims)

    def consistent(self) -> Self:
        """Without one of any two decisions that clash, as after an import or a join of papers.

        That is the one that `yields`, or else the older.
        """
        while contradiction := self._contradiction():
            conflict, group = contradiction
            loser, cause = self._loser(conflict, group)
            overruled = self.overruled | {loser.id: f"it contradicts {cause}"}
            self = type(self)(
                [d for d in self.decisions if d is not loser], self.claims, self._rows
            )
            self.overruled = overruled
        return self

    def _loser(self, conflict: Constraint | list[str], group: list[str]) -> tuple[Decision, str]:
        """The decision that has to wait for a conflict in this group to end, and the cause."""
        yielding = next((d for d, _ in self._links(group[0]) if d.yields), None)
        if isinstance(conflict, list):
            a, b = ([m for m in group if self.claims.get(m) == person] for person in conflict[:2])
            loser = yielding or self.blame(a, b, group[0])
            assert loser  # claims alone never link two persons
            return loser, "the claims"
        parting = conflict.decision
        if not set(conflict.first).isdisjoint(conflict.second):
            return parting, "the joining of two papers, which has made one mention of two"
        if yielding and yielding is not parting and not parting.yields:
            return yielding, describe(parting)
        link = self.blame(conflict.first, conflict.second, group[0], direct=not parting.yields)
        if link is None or link is parting:
            return parting, "what is now linked"
        if parting.yields or self.decisions.index(parting) < self.decisions.index(link):
            return parting, describe(link)
        return link, describe(parting)

    def _contradiction(self) -> tuple[Constraint | list[str], list[str]] | None:
        """A conflict within mentions that must be one author, and those mentions."""
        for group in self.must_link.groups(self._sides):
            if conflict := self.conflict(group):
                return conflict, group
        return None

    def conflict(self, *groups: Iterable[str]) -> Constraint | list[str] | None:
        """What forbids these mentions to be one author: a constraint, or the persons claimed."""
        taken = defaultdict(set)
        for mention in (m for group in groups for m in group):
            for constraint, side in self._sides.get(mention, ()):
                taken[constraint].add(side)
        persons = sorted(taken.pop(None, ()))
        broken = (constraint for constraint, sides in taken.items() if len(sides) > 1)
        return next(broken, persons if len(persons) > 1 else None)

    def ruled_out(self, mentions: Iterable[str]) -> set[str]:
        """The authors that a decision or a claim keeps apart from these mentions."""
        own = self.representatives(mentions)
        if not own:
            return set()
        decided = self.author_of.items()
        return {author for other, author in decided if author and self.conflict(own, [other])}

    def representatives(self, mentions: Iterable[str]) -> list[str]:
        """A few of these mentions that have the same conflicts as all of them."""
        return list({side: m for m in mentions for side in self._sides.get(m, ())}.values())

    def separating_decision(self, first: Iterable[str], second: Iterable[str]) -> Decision | None:
        conflict = self.conflict(first, second)
        return conflict.decision if isinstance(conflict, Constraint) else None

    def refuse_contradiction(self, what: str, own: Decision | None = None) -> None:
        """Raise if the decisions and claims cannot all hold, naming one that is not `own`."""
        contradiction = self._contradiction()
        if not contradiction:
            return
        conflict, group = contradiction
        if isinstance(conflict, list):
            if own:
                persons = " and ".join(conflict[:2])
                raise ContradictionError(f"{what} contradicts the claims of {persons}.")
            culprit = self.blame(group, [], group[0])
        elif conflict.decision is own:
            culprit = self.blame(conflict.first, conflict.second, group[0], own)
        else:
            culprit = conflict.decision
        if culprit is None:
            raise ContradictionError(f"{what} contradicts the claims, which name one person.")
        raise ContradictionError(f"{what} contradicts {describe(culprit)}. Undo that first.")

    def blame(
        self,
        first: Iterable[str],
        second: Iterable[str],
        member: str,
        own: Decision | None = None,
        direct: bool = False,
    ) -> Decision | None:
        """The decision that links two sides or, unless `direct`, any in the set of `member`."""
        links = [(decision, held) for decision, held in self._links(member) if decision is not own]
        both = (d for d, held in links if held.intersection(first) and held.intersection(second))
        return next(both, links[0][0] if links and not direct else None)

    def _links(self, member: str) -> Iterator[tuple[Decision, set[str]]]:
        """The decisions that hold a mention's set together, latest first, and what each holds."""
        root = self.must_link.find(member)
        for each in reversed(self.all):
            linked = each.linked()
            if len(linked) > 1 and self.must_link.find(linked[0]) == root:
                yield each.decision, set(linked)

    def skipped(self, first: Container[str], second: Container[str]) -> bool:
        """Whether a curator has put aside the question about two sets of mentions."""
        pairs = (d.pair for d in self.decisions if d.kind == "skip")
        return any((a in first and b in second) or (b in first and a in second) for a, b in pairs)

    def present(self, mentions: Iterable[str]) -> list[str]:
        return [mention for mention in mentions if mention in self.author_of]

    def chosen_names(self) -> ChosenNames:
        chosen: dict[str, str] = {}
        moved: set[str] = set()
        for each in self.all:
            present = self.present(each.first)
            if each.kind.names and each.decision.name and present:
                chosen.pop(present[0], None)
                chosen[present[0]] = each.decision.name
            if each.kind.joins and KINDS[each.decision.kind].moves:
                moved.update(present)
        return ChosenNames(chosen, moved)

    def related(self, mentions: Container[str]) -> set[str]:
        """The authors that decisions tie to any of these mentions."""
        named = [each.first for each in self.all if each.kind.names]
        return {
            author
            for group in (*self.must_link.groups(self.author_of), *named)
            if any(m in mentions for m in group)
            for m in group
            if (author := self.author_of.get(m))
        }

    def merges(self) -> Iterator[Merge]:
        """Curators' edges, enough to hold together all that must be. The best come first."""
        for each in self.all:
            first = self.present(each.first)
            second = self.present(each.second)
            if each.kind.joins and first and second:
                yield _merge(first[0], second[0], each.decision)
        hubs: dict[str, str] = {}
        for each in self.all:
            for mention in self.present(each.linked()):
                hub = hubs.setdefault(self.must_link.find(mention), mention)
                if hub != mention:
                    yield _merge(hub, mention, each.decision)

    def for_resolver(self, stored: Iterable[Edge]) -> Constraints:
        """As pairs of mentions. Linked mentions keep the `stored` edges among them."""
        find = self.must_link.find
        known = self.author_of
        same = [
            merge
            for merge in (edge.merge for edge in stored if known)
            if merge.a in known and merge.b in known and find(merge.a) == find(merge.b)
            if merge.method != "claim"
        ]
        differ = []
        for each in self.cannot_link:
            linked = each.linked()
            first, second = (
                self.present(side)[: 1 if side is linked else None]
                for side in (each.first, each.second)
            )
            differ += [(a, b) for a in first for b in second]
        answers = [a for a in teaching.answers(self.decisions) if known.keys() >= set(a[:2])]
        return Constraints([*same, *self.merges()], differ, self.claims, answers)


def _merge(a: str, b: str, decision: Decision) -> Merge:
    return Merge(a, b, 1.0, "curator", (describe(decision),))


def made_by(edge: Edge, decision: Decision) -> bool:
    return any(reason.startswith(f"decision {decision.id} ") for reason in edge.merge.reasons)


def author_sides(decision: Decision) -> list[tuple[str, ...]]:
    """The sides that the decision holds together or names, and that the user gave as authors.

    The mentions of a split or a move were picked one by one, unless two were said to differ.
    """
    kind = KINDS[decision.kind]
    if kind.detaches and not decision.pair:
        return [decision.second] if kind.joins else []
    if kind.joins or kind.names:
        return [decision.first, decision.second]
    whole = Constraint(decision, kind, list(decision.first), list(decision.second))
    return [tuple(whole.linked())]


def _parts(decision: Decision) -> Iterator[Constraint]:
    """A decision's constraints, as it was made."""
    kind = KINDS[decision.kind]
    released = set(decision.released)
    first = [mention for mention in decision.first if mention not in released]
    second = [mention for mention in decision.second if mention not in released]
    if kind.moves:
        yield Constraint(decision, KINDS["split"], list(first), list(decision.rest))
        yield Constraint(decision, KINDS["merge"], first, second)
        return
    yield Constraint(decision, kind, first, second)
    if decision.pair:
        yield Constraint(decision, kind, [decision.pair[0]], [decision.pair[1]])


def _constraints(decisions: Iterable[Decision]) -> list[Constraint]:
    """Each decision's constraints, less the stray mentions that later splits took out."""
    constraints = []
    holding: dict[str, list[list[str]]] = defaultdict(list)  # the sides that have each mention
    naming: set[int] = set()  # the sides that carry a chosen name
    for each in (part for decision in decisions for part in _parts(decision)):
        if each.kind.detaches:
            moved = set(each.first)
            stayed = set(each.second)
            for side in {id(side): side for m in moved for side in holding[m]}.values():
                if id(side) in naming and not moved.isdisjoint(side):
                    for heir in _pass_name(side, each):
                        holding[heir].append(side)
                elif not stayed.isdisjoint(side):
                    side[:] = [mention for mention in side if mention not in moved]
        constraints.append(each)
        if each.kind.names:
            naming.add(id(each.first))
        for side in (each.first, each.second):
            for mention in side:
                holding[mention].append(side)
    return constraints


def _pass_name(side: list[str], split: Constraint) -> list[str]:
    """Leave a chosen name with the mentions that stay. Returns those that its side gains."""
    moved = set(split.first)
    own = set(side)
    has_one_source = len(split.decision.authors) <= 2  # else they stayed with several authors
    heirs = [mention for mention in split.second if has_one_source and mention not in own]
    side[:] = [mention for mention in side if mention not in moved] + heirs
    return heirs
