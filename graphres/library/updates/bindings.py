"""Carry decisions, claims and retired ids through a change of papers, and lose none of them.

Each mention that one of them refers to becomes an `Absent` for the time of the change. It follows
its rows, which never fuse, to the mention that stands in for it afterwards. If that is just what
the user saw, the reference is a plain one again; otherwise the node is stored.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from graphres.library.updates import absent, descriptors
from graphres.library.updates.absent import Absent
from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.library.updates.diff import Statements
from graphres.readers import rows
from graphres.readers.deduplication.difference import Update
from graphres.records import Paper, locate, mention_id, mentions_by_id
from graphres.store import author_store, decision_store
from graphres.store.author_store import Retired
from graphres.store.graph import Graph


class _Papers:
    """The papers before a change, or after it."""

    def __init__(self, papers: Iterable[Paper]) -> None:
        self.by_id = {paper.id: paper for paper in papers}
        self.mention_of: dict[str, str] = {}  # by row
        self.rows_of: dict[str, list[str]] = defaultdict(list)  # the leading record's row first
        self._described: dict[str, Descriptor] = {}
        for paper in self.by_id.values():
            for record, position, _, target in sorted(rows(paper), key=lambda r: r[0] != paper.id):
                row = mention_id(record, position)
                self.mention_of[row] = mention_id(paper.id, target)
                self.rows_of[self.mention_of[row]].append(row)

    def paper(self, mention: str) -> Paper:
        return self.by_id[locate(mention)[0]]

    def describe(self, mention: str) -> Descriptor:
        if mention not in self._described:
            self._described |= descriptors.of_mentions(self.paper(mention))
        return self._described[mention]


def carry(
    graph: Graph,
    updates: Sequence[Update],
    returning: Mapping[str, str],
    added: Sequence[Paper] = (),
    retiring: Iterable[Sequence] = (),
) -> Statements:
    """The statements that end the transaction in which these papers are written.

    `returning` is from `absent.returning`. `retiring` has the rows of `retire` that run before.
    """
    if not updates and not returning:
        return []
    change = _Change(graph, updates, returning, added)
    decisions = decision_store.naming(graph, {*change.old_mentions, *change.absent})
    named = {m for values in decisions for m in decision_store.references(values)}
    for mention in sorted(named.intersection(change.old_mentions)):
        change.keep(mention)
    change.keep_claims()
    retired = change.keep_retired([Retired(*row) for row in retiring])
    change.follow()

    plain = change.plain()
    stand_ins = {id: each.stand_in for id, each in change.absent.items() if id not in plain}
    renames = {m: plain.get(id, id) for m, id in change.kept.items()} | plain
    rebound = [decision_store.rebound(values, renames, stand_ins) for values in decisions]
    moved = change.moved()
    concerned = {*moved, *(m for m, id in change.kept.items() if id in moved)}
    shaken = [d["id"] for d in decisions if not concerned.isdisjoint(decision_store.references(d))]
    vacated = [change.moves.get(m, m) for m in map(change.before.get, moved) if m]
    persons = {change.absent[id].claim for id in moved} - {None}
    stored = [{"values": change.absent[id].to_values()} for id in stand_ins]
    followed = [[id, change.absent[to].stand_in or to, size] for id, to, size in retired]
    return [
        ("add_absent", {"rows": stored}),
        ("drop_absent", {"rows": sorted(change.before.keys() & plain)}),
        ("retire", {"rows": followed}),
        ("rename_doubts", {"rows": change.renamed_doubts()}),
        ("set_claims", {"rows": list(change.claims().items())}),
        *decision_store.put(rebound),
        ("touch_decisions", {"rows": shaken}),
        ("touch_mentions", {"rows": sorted(set(vacated))}),
        ("touch_claimed", {"rows": list(persons)}),
    ]


class _Change:
    """The absent mentions that a change of papers concerns, on their way through it."""

    def __init__(
        self,
        graph: Graph,
        updates: Sequence[Update],
        returning: Mapping[str, str],
        added: Sequence[Paper],
    ) -> None:
        self._graph = graph
        self._returning = returning
        self._old = _Papers(paper for update in updates for paper in update.old)
        self._new = _Papers([*(paper for update in updates for paper in update.new), *added])
        self._rows = {a: b for update in updates for a, b in update.rows.items()}
        self._continued = set(self._rows.values())
        self._surviving = {id for update in updates for id in update.papers}
        self.moves = {a: b for update in updates for a, b in update.mentions.items()}
        self.old_mentions = mentions_by_id(self._old.by_id.values()).keys()

        self.absent = absent.fetch(graph, returning)
        elsewhere = {each.stand_in for each in self.absent.values() if each.stand_in}
        papers = {*self._old.by_id, *(locate(mention)[0] for mention in elsewhere)}
        self.absent |= {each.id: each for each in absent.standing_on(graph, papers)}
        self.before = {id: each.stand_in for id, each in self.absent.items()}
        self.kept: dict[str, str] = {}  # the absent one that each old mention became
        claimed = graph.pages("mentions", {*self.old_mentions, *self.before.values()} - {None})
        self._claims = {row["id"]: row["claim"] for row in claimed if row["claim"]}

    def keep(self, mention: str) -> Absent:
        """Keep an old mention as it is now."""
        if mention not in self.kept:
            made = Absent.of(self._old.describe(mention))
            made = self.absent.setdefault(made.id, made)
            made.stand_in = mention
            made.rows = self._old.rows_of[mention]
            self.kept[mention] = made.id
            self.before[made.id] = mention
        return self.absent[self.kept[mention]]

    def keep_claims(self) -> None:
        """A mention shows one of the claims that stand on it, unless the user has said another."""
        standing = defaultdict(list)
        for each in self.absent.values():
            if each.claim and each.stand_in:
                standing[each.stand_in].append(each)
        for mention in sorted({*self.old_mentions, *standing}):
            person = self._claims.get(mention)
            if person not in {each.claim for each in standing[mention]}:
                for each in standing[mention]:
                    each.claim = None
                if person and mention in self.old_mentions:
                    self.keep(mention).claim = person

    def keep_retired(self, retiring: Sequence[Retired]) -> list[Retired]:
        """The retired ids concerned, each with the absent mention that it follows."""
        places = {*self.old_mentions, *self.absent, *filter(None, self.before.values())}
        stored = author_store.retired_with(self._graph, sorted(places))
        known = {(id, each.stand_in): each for each in self.absent.values() for id in each.retired}
        for each in self.absent.values():
            each.retired = []
        following = []
        for id, mention, size in {each.id: each for each in (*stored, *retiring)}.values():
            followed = self.absent.get(mention) or known.get((id, mention))
            if not followed and mention in self.old_mentions:
                followed = self.keep(mention)
            if followed:
                followed.retired.append(id)
                following.append(Retired(id, followed.id, size))
        return following

    def follow(self) -> None:
        """Give each absent mention its stand-in after the change, or none."""
        earlier = PaperIndex(self._old.by_id.values() if self._returning else ())
        for id, each in self.absent.items():
            returned = self._returning.get(id)
            if each.stand_in in self.old_mentions:
                self._follow_rows(each, returned)
            elif returned and (self._has_new_row(returned) or not each.find(earlier)):
                # Else the paper was there all along, and is a twin of the one that is gone.
                each.bind(returned, self._new.paper(returned))
            if each.stand_in in self._new.rows_of and not self._new.paper(each.stand_in).records:
                now = self._new.describe(each.stand_in)
                each.latest = None if now.to_json() == each.seen.to_json() else now

    def _has_new_row(self, mention: str) -> bool:
        return not self._continued.issuperset(self._new.rows_of[mention])

    def _follow_rows(self, each: Absent, returned: str | None) -> None:
        old = each.stand_in or ""
        going_on = [self._rows[row] for row in each.rows if row in self._rows]
        successor = self.moves.get(old)
        if going_on and not (returned and self._has_new_row(returned)):
            each.stand_in = self._new.mention_of[going_on[0]]
            each.rows = [row for row in going_on if self._new.mention_of[row] == each.stand_in]
        elif returned:
            each.bind(returned, self._new.paper(returned))
        elif successor and each.find(PaperIndex([self._new.paper(successor)])) == successor:
            each.bind(successor, self._new.paper(successor))  # a duplicate of its record is left
        elif locate(old)[0] in self._surviving and not successor:
            each.wait("is no longer among its authors")
        else:
            each.wait("was removed")

    def moved(self) -> set[str]:
        """The absent ones that now bear on another node of the graph, or on none."""
        first = {new: old for old, new in reversed(self.moves.items())}
        moved = set()
        for id, each in self.absent.items():
            old = self.before[id]
            stays = each.stand_in == old and old not in self.old_mentions
            if not stays and (not old or first.get(each.stand_in or "") != old):
                moved.add(id)
        return moved

    def plain(self) -> dict[str, str]:
        """The absent ones that are back as they were seen, each with its mention."""
        persons = self._persons()
        plain = {}
        for id, each in self.absent.items():
            mention = each.stand_in or ""
            is_whole = mention in self._new.rows_of and each.rows == self._new.rows_of[mention]
            is_sole_claim = not each.claim or len(persons[mention]) == 1
            if is_whole and is_sole_claim and Absent.of(self._new.describe(mention)).id == id:
                plain[id] = mention
        return plain

    def _persons(self) -> dict[str, list[str]]:
        """The claims that stand on each mention. One that held before comes first."""

        def rank(each: Absent) -> tuple[bool, bool]:
            old = self.before[each.id]
            return self._claims.get(old or "") != each.claim, old != each.stand_in

        persons = defaultdict(list)
        for each in sorted(self.absent.values(), key=rank):
            if each.claim and each.stand_in:
                persons[each.stand_in].append(each.claim)
        return persons

    def claims(self) -> dict[str, str | None]:
        """The claim that each mention concerned is to show."""
        shown: dict[str, str | None] = {}
        for id, old in self.before.items():
            is_gone = old in self.old_mentions and old not in self.moves
            if old and self.absent[id].claim and not is_gone:
                shown[self.moves.get(old, old)] = None
        for mention, persons in self._persons().items():
            shown[mention] = persons[0]
        return shown

    def renamed_doubts(self) -> dict[str, str]:
        """A question about a mention that goes must not pass to another that takes its id."""
        gone = self.old_mentions - self.moves.keys()
        renames = {old: new for old, new in self.moves.items() if old != new}
        return renames | {mention: decision_store.absent_id(mention, "0" * 12) for mention in gone}
