"""Decisions: each takes effect at once, in one transaction, on the authors concerned."""

import getpass
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from hashlib import blake2b
from typing import Any

import orjson

from graphres.errors import ContradictionError, InputError, NotFoundError
from graphres.library import trees
from graphres.library.clock import now
from graphres.library.explaining import side
from graphres.library.finding import Target, find, summaries
from graphres.library.ledger import Ledger, cite, decision_from, made_by, stored_decisions
from graphres.library.regrouping import regroup
from graphres.library.revision import Draft, Revision
from graphres.library.views import Outcome
from graphres.records import Decision, Merge, locate
from graphres.store import authors, papers
from graphres.store.authors import Edge, Stored
from graphres.store.graph import Graph, sendable
from graphres.store.writer import Writer

_LONGEST = {"name": 500, "curator's name": 200, "note": 5000}
_DOING = {"merge": "This merge", "split": "This split", "differ": "Parting them", "name": "This"}


@dataclass
class Curator:
    """Who decides, and why."""

    writer: Writer
    by: str | None = None
    note: str = ""

    def __post_init__(self) -> None:
        self.graph = self.writer.graph
        self.by, self.note = _text(self.by or _user(), "curator's name"), _text(self.note, "note")

    def merge(self, a: str, b: str) -> Outcome:
        first, second, stored = self._two(a, b)
        one, other = stored[first.author], stored[second.author]
        pair = _pair(first, second)
        if one is not other:
            sides = side(one, first.mention), side(other, second.mention)
            outcome = enact(self.writer, self._decision("merge", *sides, stored, pair))
            papers_of = [{locate(m)[0] for m in part} for part in sides]
            if both := papers_of[0] & papers_of[1]:
                outcome.note = f"Both were named on {min(both)}. Undo this if they are two people."
            return outcome
        pins = Ledger(self.graph, claims=one.claims).pins
        if pair and pins.find(pair[0]) != pins.find(
            pair[1]
        ):  # a confirmation, which later runs keep
            return enact(self.writer, self._decision("merge", pair[:1], pair[1:], stored, pair))
        return self._nothing(stored, "They are already one author.")

    def differ(self, a: str, b: str) -> Outcome:
        first, second, stored = self._two(a, b)
        one, other = stored[first.author], stored[second.author]
        pair = _pair(first, second)
        if one is not other:
            if earlier := Ledger(self.graph).parting(one.mentions, other.mentions):
                return self._nothing(stored, f"They are already kept apart by {cite(earlier)}.")
            sides = side(one, first.mention), side(other, second.mention)
            return enact(self.writer, self._decision("differ", *sides, stored, pair))
        for decision in Ledger(self.graph).decisions:
            ours, theirs = (
                {decision.authors[0], *decision.first},
                {*decision.authors[1:], *decision.second},
            )
            joined = (a in ours and b in theirs) or (b in ours and a in theirs)
            if decision.kind == "merge" and a != b and joined:
                raise ContradictionError(
                    f"Parting them contradicts {cite(decision)}. Undo that first."
                )
        if not pair:
            raise InputError("Both are the same author. To part it, name two of its mentions.")
        return self._cut(one, pair, stored)

    def _cut(self, author: Stored, pair: Sequence[str], stored: dict[str, Stored]) -> Outcome:
        """Split at the weakest merge between two mentions that no earlier word holds."""
        refusals = []
        for first, second in trees.cuts(author.edges, *pair):
            if len(first) > len(second):
                first, second = second, first
            decision = self._decision("split", first, second, stored, (first[0], second[0]))
            try:
                return enact(self.writer, decision)
            except ContradictionError as error:
                refusals.append(error)
        raise refusals[0]

    def split(self, mentions: Sequence[str]) -> Outcome:
        targets = [find(self.graph, mention) for mention in mentions]
        moved = list(dict.fromkeys(target.mention for target in targets if target.mention))
        if not moved or any(target.mention is None for target in targets):
            raise InputError("Name the mentions to split off, as PAPER:POSITION.")
        stored = authors.fetch(self.graph, {target.author for target in targets})
        if len(stored) > 1:
            raise InputError(f"The mentions belong to several authors ({', '.join(stored)}).")
        (author,) = stored.values()
        if rest := [mention for mention in side(author) if mention not in moved]:
            return enact(self.writer, self._decision("split", moved, rest, stored))
        return self._nothing(stored, "They are already an author of their own.")

    def name(self, author: str, name: str) -> Outcome:
        name = _text(" ".join(name.split()), "name")
        if not name:
            raise InputError("The name to show is empty.")
        stored = authors.fetch(self.graph, [find(self.graph, author).author])
        (found,) = stored.values()
        chosen = Ledger(self.graph).chosen_names()
        if found.values["name"] == name and not chosen.keys().isdisjoint(found.mentions):
            return self._nothing(stored, "The author already has that name.")
        decision = self._decision("name", side(found), (), stored, name=name)
        return enact(self.writer, decision)

    def _two(self, a: str, b: str) -> tuple[Target, Target, dict[str, Stored]]:
        first, second = find(self.graph, a), find(self.graph, b)
        return first, second, authors.fetch(self.graph, {first.author, second.author})

    def _nothing(self, stored: Iterable[str], note: str) -> Outcome:
        return Outcome(None, summaries(self.graph, list(stored)), note=note)

    def _decision(
        self,
        kind: str,
        first: Sequence[str],
        second: Sequence[str],
        stored: Mapping[str, Stored],
        pair: Sequence[str] = (),
        name: str | None = None,
    ) -> Decision:
        owner = {m: id for id, author in stored.items() for m in author.mentions}
        names = tuple(stored[owner[m]].mentions[m].name for m in (*first, *second))
        ids = tuple(owner[part[0]] for part in (first, second) if part)
        content = orjson.dumps([kind, first, second, name, self.graph.value("decision_count")])
        id = "d" + blake2b(content, digest_size=5).hexdigest()
        who = id, kind, self.by or "", now(), self.note
        return Decision(*who, tuple(first), tuple(second), names, ids, tuple(pair), name)

    def undo(self, id: str) -> Outcome:
        graph = self.graph
        values = {row["id"]: row for (row,) in graph.rows("decisions")}
        if id not in values:
            raise NotFoundError(f"No decision has the id {id!r}.")
        decision = decision_from(values[id])
        if decision.undone_at:
            return Outcome(None, [], note=f"{id} was already undone by {decision.undone_by}.")
        sides = Ledger(graph, [decision])
        before = authors.fetch(graph, filter(None, sides.author_of.values()))
        rest = [decision_from(row) for other, row in values.items() if other != id]
        ledger = Ledger(graph, rest, _claims(before))
        ledger.refuse_contradiction(f"Undoing {id}")
        # Each mention returns to the author that it had, with what has been loaded since.
        undone = orjson.loads(values[id]["undo"])
        earlier = {
            m: author
            for author, mentions in undone["authors"].items()
            for m in mentions
            if any(m in stored.mentions for stored in before.values())
        }
        wishes = _wishes(graph, before, earlier, values[id]["tick"])
        _refuse_built_upon(ledger, wishes, id)
        edges = [authors.edge(*row) for row in undone["edges"]]
        edges += [e for stored in before.values() for e in stored.edges if not made_by(e, decision)]
        reason = f"as it was before decision {id}"
        revision = _revise(graph, before, wishes, edges, ledger, undone["confidence"], reason)
        revision.give_ids(graph, _free(graph, earlier, before))
        decision = replace(decision, undone_by=self.by, undone_at=now())
        return _commit(self.writer, revision, decision, asdict(decision))


def enact(writer: Writer, decision: Decision) -> Outcome:
    """Record a decision and regroup its authors, unless it contradicts an earlier word."""
    graph = writer.graph
    before = authors.fetch(graph, filter(None, Ledger(graph, [decision]).author_of.values()))
    ledger = Ledger(graph, [*stored_decisions(graph), decision], _claims(before))
    if tied := ledger.related(set(decision.first + decision.second)) - before.keys():
        before |= authors.fetch(graph, tied)  # through mentions that the library no longer has
        ledger = Ledger(graph, ledger.decisions, _claims(before))
    ledger.refuse_contradiction(_DOING[decision.kind], decision)

    wishes = [side(author) for author in before.values()]
    edges = [edge for author in before.values() for edge in author.edges]
    sure = decision.pair or (decision.first if decision.kind == "split" else ())
    confidence = dict.fromkeys(sure if decision.kind != "differ" else (), 1.0)
    revision = _revise(graph, before, wishes, edges, ledger, confidence, cite(decision))
    revision.give_ids(graph)
    left = {id(edge) for draft in revision.drafts for edge in draft.edges}
    regroups = len(revision.drafts) != len(before) or any(
        revision.owner[m] != draft.id for draft in revision.drafts for m in draft.mentions
    )
    undo = {
        "authors": {a: list(stored.mentions) for a, stored in before.items() if regroups},
        "edges": [authors.edge_row(edge) for edge in edges if id(edge) not in left],
        "confidence": {
            m: a.confidence[m] for a in before.values() for m in confidence if m in a.mentions
        },
    }
    values = asdict(decision) | {"tick": writer.tick + 1, "undo": orjson.dumps(undo).decode()}
    return _commit(writer, revision, decision, values)


def _revise(
    graph: Graph,
    before: Mapping[str, Stored],
    wishes: Sequence[Sequence[str]],
    edges: Sequence[Edge],
    ledger: Ledger,
    sure: Mapping[str, float],
    reason: str,
) -> Revision:
    people = {m: person for author in before.values() for m, person in author.mentions.items()}
    run = f"run-{graph.state().get('runs', 0)}"
    curated = [Edge(merge, run) for merge in ledger.merges()]
    drafts = []
    for group in regroup(people, wishes, edges, ledger):
        members = set(group)
        last = (Edge(Merge(group[0], m, 1.0, "curator", (reason,)), run) for m in group)
        added = [*trees.bridges(members, edges), *curated, *last]
        drafts.append(Draft(group, trees.span(members, edges, added)))
    confidence = {m: c for author in before.values() for m, c in author.confidence.items()}
    bylines = papers.bylines(graph, {locate(m)[0] for m in people})
    return Revision(before, drafts, people, {**confidence, **sure}, bylines, ledger.chosen_names())


def _commit(
    writer: Writer, revision: Revision, decision: Decision, values: dict[str, Any]
) -> Outcome:
    statements = revision.batch()
    regrouped = [change.author for change in revision.changes if change.gained or change.lost]
    if decision.undone_at and decision.kind != "name":
        regrouped = [draft.id for draft in revision.drafts]  # the model has its say again
    put = "put_decision", {"values": values}
    writer.write([*statements, ("touch_authors", {"rows": regrouped}), put])
    return Outcome(decision, revision.summaries(), revision.changes)


def _wishes(
    graph: Graph, before: Mapping[str, Stored], earlier: Mapping[str, str], tick: int
) -> list[list[str]]:
    """The earlier authors and, apart from them, what other authors of that time have added."""
    strays = [m for author in before.values() for m in author.mentions if m not in earlier]
    ids = sorted({locate(m)[0] for m in strays}) if earlier else []
    recent = {id for (id,) in graph.rows("loaded_after", rows=ids, tick=tick)}
    wishes: dict[tuple[bool, str], list[str]] = {}
    for id, author in before.items():
        for mention in side(author):
            if mention in earlier or locate(mention)[0] not in recent:
                wishes.setdefault((mention in earlier, earlier.get(mention, id)), []).append(
                    mention
                )
    return list(wishes.values())


def _refuse_built_upon(ledger: Ledger, wishes: Sequence[Sequence[str]], id: str) -> None:
    seen: dict[str, Sequence[str]] = {}
    for wish in wishes:
        for root in sorted({ledger.pins.find(mention) for mention in wish}):
            if (other := seen.setdefault(root, wish)) is not wish:
                if holder := ledger.holder(wish, other, root):
                    raise ContradictionError(
                        f"{id} is built upon by {cite(holder)}. Undo that first."
                    )
                raise ContradictionError(f"Undoing {id} contradicts the claims.")


def _free(graph: Graph, earlier: Mapping[str, str], before: Mapping[str, Stored]) -> dict[str, str]:
    """The earlier ids, but for any that an author elsewhere has come to hold."""
    elsewhere = {a.id for a in summaries(graph, list(set(earlier.values()) - before.keys()))}
    return {mention: id for mention, id in earlier.items() if id not in elsewhere}


def _claims(stored: Mapping[str, Stored]) -> dict[str, str]:
    return {m: person for author in stored.values() for m, person in author.claims.items()}


def _pair(first: Target, second: Target) -> tuple[str, ...]:
    if first.mention and second.mention and first.mention != second.mention:
        return first.mention, second.mention
    return ()


def _text(text: str, what: str) -> str:
    if len(text) > _LONGEST[what]:
        raise InputError(f"The {what} is longer than {_LONGEST[what]:,} characters.")
    return sendable(text).strip()


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in a container
        return "unknown"
