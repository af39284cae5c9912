"""Turn new groups of mentions into the least that must be written, in batches of whole authors."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from graphres.library.queries import keys
from graphres.library.results import pairs
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.library.views import AuthorSummary, Change
from graphres.names import fullest
from graphres.records import Mention, Paper, h_index, locate
from graphres.resolver import ids
from graphres.store import author_store
from graphres.store.author_store import Edge, StoredAuthor
from graphres.store.graph import Graph
from graphres.store.paper_store import Bylines

BATCH = 6000  # mentions; authors that trade mentions always share a batch
# As the size of a retired id that follows a mention not its own: no author is half as large.
_NEVER_REVIVED = 2**40

Statements = list[tuple[str, dict[str, Any]]]

# The order in which a batch's statements run.
_ORDER = (
    *("drop_merges", "unlink_mentions", "drop_authors", "add_authors", "update_authors"),
    *("add_merges", "add_coauthors", "shift_coauthors", "retire", "revive"),
)


@dataclass(slots=True)
class NewAuthor:
    """An author as it is to be."""

    mentions: Sequence[str]
    edges: Sequence[Edge]
    id: str = ""


def author_values(
    id: str, people: Sequence[Mention], citations: Sequence[int | None], chosen: str | None = None
) -> dict[str, Any]:
    """The properties of an author's node. `citations` has an entry for each paper."""
    aliases = spellings = [person.name for person in people]
    if len(spellings) > 1:
        counts = Counter(spellings)
        aliases = sorted(counts, key=lambda alias: (-counts[alias], alias))
    name = fullest(spellings) if chosen is None else chosen
    findable = {*aliases, name}
    values = {
        "id": id,
        "name": name,
        "aliases": aliases,
        "papers": len(citations),
        "keys": sorted(set(map(keys.spelling, findable)).union(*set(map(keys.tokens, people)))),
        "words": sorted({word for alias in findable for word in keys.words(alias)}),
    }
    if orcids := [person.orcid for person in people if person.orcid]:
        values["orcid"] = max(sorted(set(orcids)), key=orcids.count)
    if cited := [count for count in citations if count is not None]:
        values.update(citations=sum(cited), h_index=h_index(cited))
    return values


@dataclass
class AuthorDiff:
    """The stored authors `before` become the `after`. A mention that no author has is removed."""

    before: Mapping[str, StoredAuthor]
    after: Sequence[NewAuthor]
    people: Mapping[str, Mention]  # for each mention of the after
    confidence: Mapping[str, float]
    bylines: Bylines  # of every paper on which a mention moves; kept in step with the batches
    chosen: Mapping[str, str]  # the names that curators chose, by mention; the last one wins
    papers: Sequence[Paper] = ()  # those that are new or changed, for their citations
    rewritten: Bylines = field(default_factory=dict)  # papers that change in the same transaction
    renamed: Mapping[str, str] = field(default_factory=dict)  # and the ids that mentions get in it
    changes: list[Change] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.owner = {m: id for id, author in self.before.items() for m in author.mentions}
        self._retired: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._revived: set[str] = set()
        self._earlier: dict[str, list[str]] = defaultdict(list)
        self._citations: dict[str, int | None] = {}
        for author in self.before.values():
            self._citations |= author.citations
        self._citations |= {paper.id: paper.citations for paper in self.papers}

    def give_ids(self, graph: Graph | None, earlier: Mapping[str, str] | None = None) -> None:
        """Name the after. `earlier` overrides the mentions' ids, to bring old ones back."""
        groups = [author.mentions for author in self.after]
        previous, revivable = self.owner, []
        if graph:
            sizes = {m: len(group) for group in groups for m in group}
            for id, mention, size in author_store.retired_with(graph, list({*sizes, *self.owner})):
                self._retired[mention].append((id, size))
                if 2 * sizes.get(mention, 0) >= size:  # not for a splinter of the author who had it
                    revivable.append((id, mention))
        for mention, id in (earlier or {}).items():
            self._earlier[id].append(mention)
        if reserved := set(self._earlier):
            previous = {m: id for m, id in previous.items() if id not in reserved}
        taken = partial(author_store.taken, graph) if graph else None
        found = ids.assign(groups, previous, revivable, taken, earlier)
        self._revived = reserved.union(id for id, _ in revivable).intersection(found)
        for author, id in zip(self.after, found, strict=True):
            author.id = id

    def moving(self) -> set[str]:
        """The papers on which a mention gets another author."""
        return {locate(m)[0] for a in self.after for m in a.mentions if self.owner.get(m) != a.id}

    def summaries(self) -> list[AuthorSummary]:
        found = (self.values(author) for author in self.after)
        return [AuthorSummary(v["id"], v["name"], v["aliases"], v["papers"]) for v in found]

    def batch(self) -> Statements:
        """All of the diff as one transaction."""
        return self._statements(self.after, list(self.before))

    def batches(self, only: Set[str] | None = None) -> Iterator[Statements]:
        """The diff in parts, or `only` the parts that hold one of some mentions."""
        after: list[NewAuthor] = []
        old: list[str] = []
        size = 0
        for unit, replaced in self._units():
            if only is None or any(m in only for author in unit for m in author.mentions):
                after += unit
                old += replaced
                size += sum(len(author.mentions) for author in unit)
            if size >= BATCH:
                yield self._statements(after, old)
                after, old, size = [], [], 0
        yield self._statements(after, old)

    def _units(self) -> Iterator[tuple[list[NewAuthor], list[str]]]:
        sets = DisjointSets()
        by_id = {author.id: author for author in self.after}
        for author in self.after if self.owner else ():
            for id in {self.owner[m] for m in author.mentions if m in self.owner}:
                sets.join(author.id, id)
        for unit in sets.groups(sorted({*by_id, *self.before})):
            yield [by_id[id] for id in unit if id in by_id], [i for i in unit if i in self.before]

    def _statements(self, after: Sequence[NewAuthor], old: Sequence[str]) -> Statements:
        rows: dict[str, list[Any]] = {name: [] for name in _ORDER}
        homes = {m: author for author in after for m in author.mentions}
        living = {author.id for author in after}
        dropped = [id for id in old if id not in living]
        for author in after:
            self._write_author(author, rows, dropped)
        self._write_merges(after, old, rows)
        self._write_coauthors(homes, living - set(old), set(dropped), rows)
        self._follow_retired(old, homes, {author.id: author for author in after}, rows)
        for id in dropped:
            self._retire(id, homes, rows)
        rows["revive"] = sorted((living - set(old)) & self._revived)
        return [(name, {"rows": rows[name]}) for name in _ORDER if rows[name]]

    def values(self, author: NewAuthor) -> dict[str, Any]:
        papers = {self.renamed.get(m, m).rpartition(":")[0] for m in author.mentions}
        chosen = None
        if self.chosen and (named := self.chosen.keys() & author.mentions):
            chosen = self.chosen[max(named, key=list(self.chosen).index)]
        people = [self.people[m] for m in author.mentions]
        return author_values(author.id, people, list(map(self._citations.get, papers)), chosen)

    def _write_author(
        self, author: NewAuthor, rows: dict[str, list[Any]], dropped: list[str]
    ) -> None:
        stored, values = self.before.get(author.id), self.values(author)
        had = stored.confidence if stored else {}
        links = [[m, c] for m in author.mentions if had.get(m) != (c := self.confidence[m])]
        rows["unlink_mentions"] += [m for m, _ in links if m in self.owner]
        if stored is None or links or values != stored.values:
            rows["update_authors" if stored else "add_authors"].append([values, links])

        gained = [m for m in author.mentions if m not in had]
        lost = len(had) + len(gained) - len(author.mentions)
        others = sorted({self.owner[m] for m in gained if m in self.owner})
        if stored is None:
            kind = "split" if others else "new"
        elif gained or lost or values["name"] != stored.values["name"]:
            kind = "merged" if others and not set(others).isdisjoint(dropped) else "changed"
        else:
            return
        self.changes.append(Change(kind, author.id, values["name"], len(gained), lost, others))

    def _write_merges(
        self, after: Sequence[NewAuthor], old: Sequence[str], rows: dict[str, list[Any]]
    ) -> None:
        stale = {(e.merge.a, e.merge.b): e for id in old for e in self.before[id].edges}
        for author in after:
            for edge in author.edges:
                ends = edge.merge.a, edge.merge.b
                if ends in stale and _says_the_same(stale[ends], edge):
                    del stale[ends]
                else:
                    rows["add_merges"].append(author_store.edge_row(edge))
        rows["drop_merges"] = list(stale)

    def _write_coauthors(
        self,
        homes: Mapping[str, NewAuthor],
        new: Set[str],
        dropped: Set[str],
        rows: dict[str, list],
    ) -> None:
        moves: Bylines = defaultdict(dict, {paper: {} for paper in self.rewritten})
        for mention, author in homes.items():
            if self.owner.get(mention) != author.id:
                moves[locate(mention)[0]][mention] = author.id
        shift: Counter[tuple[str, str]] = Counter()
        for paper, moved in moves.items():
            was = pairs(self.bylines[paper])
            self.bylines[paper] = self.rewritten.get(paper, self.bylines[paper])
            self.bylines[paper].update(moved)
            now = pairs(self.bylines[paper])
            shift.update(now - was)
            if was:
                shift.subtract(was - now)
        created = defaultdict(list)
        for (a, b), papers in shift.items():
            if a in dropped or b in dropped or not papers:
                continue
            if a in new or b in new:
                created[a].append([b, papers])
            else:
                rows["shift_coauthors"].append([a, b, papers])
        rows["add_coauthors"] = list(created.items())

    def _retire(self, id: str, homes: Mapping[str, NewAuthor], rows: dict[str, list[Any]]) -> None:
        """A retired id follows one of its mentions, into whichever author holds that."""
        stored = self.before[id]
        own = self._earlier.get(id) or list(
            stored.mentions
        )  # not those that it only had for a time
        heirs = Counter(homes[m].id for m in own if m in homes)
        heir = min(heirs, key=lambda heir: (-heirs[heir], heir), default=None)
        anchor = min(m for m in own if heir is None or (m in homes and homes[m].id == heir))
        size, takers = (
            len(stored.mentions),
            sorted({homes[m].id for m in stored.mentions if m in homes}),
        )
        rows["drop_authors"].append(id)
        rows["retire"].append([id, anchor, len(own) if heir else 1])
        self.changes.append(Change("retired", id, stored.values["name"], 0, size, takers))

    def _follow_retired(
        self,
        old: Sequence[str],
        homes: Mapping[str, NewAuthor],
        living: Mapping[str, NewAuthor],
        rows: dict[str, list[Any]],
    ) -> None:
        """Keep retired ids with their survivor when the mention that they follow strays or goes."""
        for id in old if self._retired else ():
            members = self.before[id].mentions
            stay = [m for m in members if m in homes and (id not in living or homes[m].id == id)]
            for mention in members.keys() & self._retired.keys() if stay else ():
                home = homes.get(mention)
                along = sum(homes.get(m) is home for m in members) if home else 0
                for retired, size in self._retired[mention]:
                    if retired not in self._revived and mention not in stay and 2 * along < size:
                        rows["retire"].append([retired, min(stay), _NEVER_REVIVED])


def _says_the_same(old: Edge, new: Edge) -> bool:
    a, b = old.merge, new.merge
    same = (a.method, a.step, tuple(a.reasons)) == (b.method, b.step, tuple(b.reasons))
    return same and abs(a.probability - b.probability) < 0.001
