"""Compare authors as they are to be with the stored ones, and give the statements that differ."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from graphres.library.rows.authors import author_values
from graphres.library.updates import author_ids, causes, coauthor_shifts
from graphres.library.updates.coauthor_shifts import CoauthorShifts, Rewritten
from graphres.library.updates.naming import ChosenNames
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.library.views import AuthorSummary, Change
from graphres.records import Mention, Paper, locate
from graphres.store import author_store
from graphres.store.author_store import Edge, StoredAuthor
from graphres.store.graph import Graph
from graphres.store.paper_store import Bylines

BATCH = 6000  # mentions; authors that trade mentions always share a batch

Statements = list[tuple[str, dict[str, Any]]]

# The order in which a batch's statements run.
_ORDER = (
    "drop_merges",
    "unlink_mentions",
    "drop_authors",
    "add_authors",
    "update_authors",
    "add_merges",
    "add_coauthors",
    "shift_coauthors",
    "retire",
    "revive",
)


@dataclass(slots=True)
class NewAuthor:
    """An author as it is to be."""

    mentions: Sequence[str]
    edges: Sequence[Edge]
    id: str = ""


class Transaction(NamedTuple):
    """Statements that lead from one sound library to another, and what they do to authors."""

    statements: Statements
    changes: list[Change]


class _Group(NamedTuple):
    """Authors that are written together, and the ids of the stored ones that they replace."""

    after: Sequence[NewAuthor]
    before: Sequence[str]


@dataclass
class AuthorDiff:
    """The stored authors `before` become the `after`. A mention that no author has is removed."""

    before: Mapping[str, StoredAuthor]
    after: Sequence[NewAuthor]
    people: Mapping[str, Mention]  # for each mention of the after
    confidence: Mapping[str, float]
    bylines: Bylines  # as stored, of every paper on which a mention moves
    chosen: ChosenNames
    papers: Sequence[Paper] = ()  # those that are new or changed, for their citations
    rewritten: Rewritten = field(default_factory=Rewritten)
    renamed: Mapping[str, str] = field(default_factory=dict)  # mentions' ids once rewritten

    def __post_init__(self) -> None:
        self.owner = {m: id for id, author in self.before.items() for m in author.mentions}
        self._given = author_ids.GivenIds()
        self._citations: dict[str, int | None] = {}
        for author in self.before.values():
            self._citations |= author.citations
        self._citations |= {paper.id: paper.citations for paper in self.papers}

    def give_ids(self, graph: Graph, earlier: Mapping[str, str] | None = None) -> None:
        """Give the after their ids. `earlier` overrides mentions' ids, to bring old ones back."""
        groups = [author.mentions for author in self.after]
        self._given = author_ids.give(graph, groups, self.owner, earlier or {})
        for author, id in zip(self.after, self._given.ids, strict=True):
            author.id = id

    def moving(self) -> set[str]:
        """The papers on which a mention gets another author."""
        return {locate(mention)[0] for mention in self._moves(self.after)}

    def summaries(self) -> list[AuthorSummary]:
        nodes = map(self._values, self.after)
        return [AuthorSummary(v["id"], v["name"], v["aliases"], v["papers"]) for v in nodes]

    def whole(self) -> Transaction:
        """All of the diff at once."""
        everyone = _Group(self.after, list(self.before))
        return self._compare(everyone, CoauthorShifts(self.bylines), self.rewritten)

    def batches(self, only: Set[str] | None = None) -> Iterator[Transaction]:
        """The diff in parts, or `only` for the authors that have one of some mentions."""
        shifts = CoauthorShifts(self.bylines)
        after: list[NewAuthor] = []
        before: list[str] = []
        size = 0
        for group in self._trading_groups(only):
            after += group.after
            before += group.before
            size += sum(len(author.mentions) for author in group.after)
            if size >= BATCH:
                yield self._compare(_Group(after, before), shifts, Rewritten())
                after = []
                before = []
                size = 0
        yield self._compare(_Group(after, before), shifts, Rewritten())

    def written(self, only: Set[str] | None = None) -> dict[str, str]:
        """The author id of each mention that `batches` writes."""
        authors = (author for group in self._trading_groups(only) for author in group.after)
        return {mention: author.id for author in authors for mention in author.mentions}

    def _trading_groups(self, only: Set[str] | None) -> Iterator[_Group]:
        """The smallest groups of authors that trade no mention with another group."""
        sets = DisjointSets()
        for author in self.after:
            for id in {self.owner[m] for m in author.mentions if m in self.owner}:
                sets.join(author.id, id)
        by_id = {author.id: author for author in self.after}
        for ids in sets.groups(sorted({*by_id, *self.before})):
            after = [by_id[id] for id in ids if id in by_id]
            if only is None or any(m in only for author in after for m in author.mentions):
                yield _Group(after, [id for id in ids if id in self.before])

    def _moves(self, after: Sequence[NewAuthor]) -> dict[str, str]:
        """The new author of each mention that gets one."""
        return {m: a.id for a in after for m in a.mentions if self.owner.get(m) != a.id}

    def _compare(self, group: _Group, shifts: CoauthorShifts, rewritten: Rewritten) -> Transaction:
        living = {author.id for author in group.after}
        new = living.difference(group.before)
        dropped = set(group.before) - living
        rows: dict[str, list[Any]] = {name: [] for name in _ORDER}
        changes = []
        for author in group.after:
            values = self._values(author)
            self._add_node_rows(author, values, rows)
            change = self._change(author, values["name"], dropped)
            if change:
                changes.append(change)
        rows |= self._merge_rows(group)
        moves = self._moves(group.after)
        gains = shifts.move(moves, rewritten)
        rows |= coauthor_shifts.statement_rows(gains, new, dropped)

        homes = {mention: author.id for author in group.after for mention in author.mentions}
        rows["retire"] = self._strayed_ids(group, homes, dropped)
        rows["revive"] = sorted(new & self._given.revived)
        rows["drop_authors"] = [id for id in group.before if id in dropped]
        for id in rows["drop_authors"]:
            mentions = self.before[id].mentions
            rows["retire"].append(list(self._given.retire(id, mentions, homes)))
            takers = sorted({homes[mention] for mention in mentions if mention in homes})
            name = self.before[id].values["name"]
            changes.append(Change("retired", id, name, 0, len(mentions), takers))
        statements: Statements = [(name, {"rows": rows[name]}) for name in _ORDER if rows[name]]
        trading = {*moves.values(), *map(self.owner.get, moves)}
        shifted = [p for p in gains if dropped.isdisjoint(p) and not trading.isdisjoint(p)]
        return Transaction(statements + coauthor_shifts.dating(shifted, new), changes)

    def _values(self, author: NewAuthor) -> dict[str, Any]:
        papers = {self.renamed.get(m, m).rpartition(":")[0] for m in author.mentions}
        people = [self.people[mention] for mention in author.mentions]
        name = self.chosen.name(author.mentions, self.people)
        return author_values(author.id, name, people, list(map(self._citations.get, papers)))

    def _add_node_rows(
        self, author: NewAuthor, values: dict[str, Any], rows: dict[str, list[Any]]
    ) -> None:
        """The author's node, and those `RESOLVES_TO` edges that are new or differ."""
        stored = self.before.get(author.id)
        had = stored.confidence if stored else {}
        linked = [m for m in author.mentions if had.get(m) != self.confidence[m]]
        rows["unlink_mentions"] += [mention for mention in linked if mention in self.owner]
        row = [values, [[mention, self.confidence[mention]] for mention in linked]]
        if stored is None:
            rows["add_authors"].append(row)
        elif linked or values != stored.values:
            rows["update_authors"].append(row)

    def _change(self, author: NewAuthor, name: str, dropped: Set[str]) -> Change | None:
        stored = self.before.get(author.id)
        had = stored.mentions if stored else {}
        gained = [mention for mention in author.mentions if mention not in had]
        lost = len(had) + len(gained) - len(author.mentions)
        givers = sorted({self.owner[mention] for mention in gained if mention in self.owner})
        if stored is None:
            kind = "split" if givers else "new"
        elif gained or lost or name != stored.values["name"]:
            kind = "changed" if dropped.isdisjoint(givers) else "merged"
        else:
            return None
        why = ""
        if kind == "split":
            why = causes.of_parting(author.mentions, [self.before[id] for id in givers])
        elif givers:
            why = causes.of_joining(author.edges, self.owner)
        papers = [locate(mention)[0] for mention in gained]
        return Change(kind, author.id, name, len(gained), lost, givers, why, papers)

    def _merge_rows(self, group: _Group) -> dict[str, list[Any]]:
        stale = {(e.merge.a, e.merge.b): e for id in group.before for e in self.before[id].edges}
        added = []
        for author in group.after:
            for edge in author.edges:
                ends = edge.merge.a, edge.merge.b
                if ends in stale and _says_the_same(stale[ends], edge):
                    del stale[ends]
                else:
                    added.append(author_store.edge_row(edge))
        return {"add_merges": added, "drop_merges": list(stale)}

    def _strayed_ids(self, group: _Group, homes: Mapping[str, str], dropped: Set[str]) -> list[Any]:
        """The rows of retired ids whose mention leaves the author that they lead to."""
        if not self._given.following:
            return []
        rows: list[Any] = []
        for id in group.before:
            members = self.before[id].mentions
            staying = {m for m in members if m in homes and (id in dropped or homes[m] == id)}
            rows += map(list, self._given.keep_with_survivor(members, staying, homes))
        return rows


def _says_the_same(old: Edge, new: Edge) -> bool:
    return (
        old.merge.method == new.merge.method
        and old.merge.step == new.merge.step
        and tuple(old.merge.reasons) == tuple(new.merge.reasons)
        and abs(old.merge.probability - new.merge.probability) < 0.001
    )
