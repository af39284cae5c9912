"""Turn what a curator says into a decision about two sets of mentions."""

import getpass
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import blake2b

import orjson

from graphres.errors import ContradictionError, InputError, NotFoundError
from graphres.library.curation import papers
from graphres.library.curation.apply import apply_decision
from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.curation.kinds import KINDS
from graphres.library.curation.undo import undo_decision
from graphres.library.institutions import decisions as institutions
from graphres.library.queries.search import AuthorRef, find, summaries
from graphres.library.timing import now
from graphres.library.updates import same_as_tree
from graphres.library.updates.descriptors import Descriptor
from graphres.library.views import Outcome
from graphres.messages import printable
from graphres.records import Decision, locate
from graphres.store import author_store
from graphres.store.author_store import Authors
from graphres.store.graph import sendable
from graphres.store.writer import Writer

_LONGEST = {"name": 500, "curator's name": 200, "note": 5000}


@dataclass
class Curator:
    """Who decides, and why."""

    writer: Writer
    by: str | None = None
    note: str = ""

    def __post_init__(self) -> None:
        self.graph = self.writer.graph
        self.by = _text(self.by or _user(), "curator's name")
        self.note = _text(self.note, "note")
        self._named: set[str] = set()  # the mentions by which the user named authors

    def _find(self, text: str) -> AuthorRef:
        reference = find(self.graph, text)
        if reference.mention:
            self._named.add(reference.mention)
        return reference

    def merge(self, a: str, b: str, *more: str) -> Outcome:
        stored, (first, second), pair = self._two(a, b)
        if others := {find(self.graph, other).author for other in more} - stored.keys():
            if len(stored) == 1:
                second = []
            pair = ()
            added = author_store.fetch(self.graph, others)
            stored |= added
            second += [mention for author in added.values() for mention in author.ranked()]
        if len(stored) > 1:
            outcome = self._decide("merge", first, second, stored, pair)
            outcome.note = _named_twice(author.mentions for author in stored.values())
            return outcome
        (author,) = stored.values()
        must_link = DecisionConstraints.of_authors(self.graph, stored, author.claims).must_link
        if len(must_link.groups(pair)) == 2:  # a confirmation, which later runs keep
            return self._decide("merge", pair[:1], pair[1:], stored, pair)
        return self._nothing(stored, "They are already one author.")

    def differ(self, a: str, b: str) -> Outcome:
        stored, sides, pair = self._two(a, b)
        constraints = DecisionConstraints.of_authors(self.graph, stored)
        if len(stored) == 2:
            if earlier := constraints.separating_decision(*sides):
                return self._nothing(stored, f"They are already kept apart by {describe(earlier)}.")
            return self._decide("differ", *sides, stored, pair)
        for decision in constraints.decisions:
            ours = {decision.authors[0], *decision.first}
            theirs = {*decision.authors[1:], *decision.second}
            joined = (a in ours and b in theirs) or (b in ours and a in theirs)
            if decision.kind == "merge" and a != b and joined:
                raise ContradictionError(
                    f"Parting them contradicts {describe(decision)}. Undo that first."
                )
        if not pair:
            raise InputError("Both are the same author. To part it, name two of its mentions.")
        return self._cut(pair, stored)

    def _cut(self, pair: Sequence[str], stored: Authors) -> Outcome:
        """Split at the weakest merge between two mentions that no earlier word holds."""
        (author,) = stored.values()
        refusals = []
        for sides in same_as_tree.cuts(author.edges, *pair):
            first, second = sorted(sides, key=len)
            try:
                return self._decide("split", first, second, stored, (first[0], second[0]))
            except ContradictionError as error:
                refusals.append(error)
        raise refusals[0]

    def _mentions(self, mentions: Sequence[str], verb: str) -> tuple[list[str], set[str]]:
        """The ids of some mentions, and of their authors."""
        named = [find(self.graph, mention) for mention in mentions]
        if not named or any(each.mention is None for each in named):
            raise InputError(f"Name the mentions to {verb}, as PAPER:POSITION.")
        return list(dict.fromkeys(m.mention for m in named if m.mention)), {m.author for m in named}

    def move(self, mentions: Sequence[str], to: str) -> Outcome:
        named, authors = self._mentions(mentions, "move")
        target = self._find(to)
        stored = author_store.fetch(self.graph, {*authors, target.author})
        host = stored[target.author]
        moved = [mention for mention in named if mention not in host.mentions]
        if not moved:
            return self._nothing(stored, "They already are that author's.")
        rest = [m for a in stored.values() if a is not host for m in a.ranked() if m not in moved]
        outcome = self._decide("move", moved, host.ranked(target.mention), stored, rest=rest)
        arriving = ([m for m in moved if m in author.mentions] for author in stored.values())
        outcome.note = _named_twice([host.mentions, *arriving])
        return outcome

    def skip(self, a: str, b: str) -> Outcome:
        stored, (first, second), _ = self._two(a, b)
        pair = first[0], second[0]
        if first[0] == second[0]:
            raise InputError("Name the two mentions of a question.")
        if DecisionConstraints.around(self.graph, pair).skipped(pair[:1], pair[1:]):
            return self._nothing(stored, "That question is already skipped.")
        return self._decide("skip", pair[:1], pair[1:], stored, pair)

    def papers(self, kind: str, a: str, b: str) -> Outcome:
        """Decide that two records are one paper, or two."""
        records = [papers.find_record(self.graph, id) for id in (a, b)]
        ids = tuple(record.id for record in records)
        titles = tuple(record.title for record in records)
        if ids[0] == ids[1]:
            raise InputError(
                f"Both name the record {ids[0]}. The result's rows show each one's id."
            )
        decision = Decision(*self._signed(kind, ids), ids[:1], ids[1:], titles, ())
        return papers.apply_decision(
            self.writer, decision, list(map(Descriptor.of_record, records))
        )

    def same_institution(self, *named: str) -> Outcome:
        return institutions.same(self.writer, named, self._signed)

    def different_institutions(self, a: str, b: str) -> Outcome:
        return institutions.different(self.writer, a, b, self._signed)

    def undo(self, id: str) -> Outcome:
        values = next(self.graph.pages("whole_decisions", [sendable(id)]), None)
        if values is None:
            raise NotFoundError(f"No decision has the id {id!r}.")
        if values.get("undone_at"):
            return Outcome(None, [], note=f"{id} was already undone by {values['undone_by']}.")
        if KINDS[values["kind"]].institutions:
            return institutions.undo(self.writer, values, self.by)
        undo = papers.undo_decision if KINDS[values["kind"]].papers else undo_decision
        return undo(self.writer, values, self.by)

    def split(self, mentions: Sequence[str]) -> Outcome:
        moved, authors = self._mentions(mentions, "split off")
        stored = author_store.fetch(self.graph, authors)
        if len(stored) > 1:
            raise InputError(f"The mentions belong to several authors ({', '.join(stored)}).")
        (author,) = stored.values()
        if rest := [mention for mention in author.ranked() if mention not in moved]:
            return self._decide("split", moved, rest, stored)
        return self._nothing(stored, "They are already an author of their own.")

    def name(self, author: str, name: str) -> Outcome:
        name = _text(" ".join(name.split()), "name")
        if not name:
            raise InputError("The name to show is empty.")
        target = self._find(author)
        stored = author_store.fetch(self.graph, [target.author])
        (found,) = stored.values()
        chosen = DecisionConstraints.of_authors(self.graph, stored).chosen_names()
        if found.values["name"] == name and not chosen.by_mention.keys().isdisjoint(found.mentions):
            return self._nothing(stored, "The author already has that name.")
        return self._decide("name", found.ranked(target.mention), (), stored, name=name)

    def assign(self, person: str, author: str, wrong: bool) -> Outcome:
        """Decide that a person of staff lists is an author, or is not."""
        person = _text(person, "name")
        if not person:
            raise InputError("Name the person by their id on the staff list.")
        target = self._find(author)
        stored = author_store.fetch(self.graph, [target.author])
        mentions = stored[target.author].ranked(target.mention)
        return self._decide("not-staff" if wrong else "staff", mentions, (), stored, name=person)

    def _two(self, a: str, b: str) -> tuple[Authors, tuple[list[str], list[str]], tuple[str, ...]]:
        """The one or two authors named, the mentions of each, and the two mentions if named."""
        x = self._find(a)
        y = self._find(b)
        stored = author_store.fetch(self.graph, {x.author, y.author})
        sides = stored[x.author].ranked(x.mention), stored[y.author].ranked(y.mention)
        pair = (x.mention, y.mention) if x.mention and y.mention and x != y else ()
        return stored, sides, pair

    def _nothing(self, stored: Iterable[str], note: str) -> Outcome:
        return Outcome(None, summaries(self.graph, list(stored)), note=note)

    def _decide(
        self,
        kind: str,
        first: Sequence[str],
        second: Sequence[str],
        stored: Authors,
        pair: Sequence[str] = (),
        name: str | None = None,
        rest: Sequence[str] = (),
    ) -> Outcome:
        owner = {m: id for id, author in stored.items() for m in author.mentions}
        names = tuple(stored[owner[m]].mentions[m].name for m in (*first, *second, *rest))
        ids = tuple(
            id for part in (first, second) for id in dict.fromkeys(map(owner.get, part)) if id
        )
        signed = self._signed(kind, [first, second, name])
        sides = tuple(first), tuple(second)
        decision = Decision(*signed, *sides, names, ids, tuple(pair), name, rest=tuple(rest))
        leads = {"first": decision.first[:1], "second": decision.second[:1]}
        named = [side for side, lead in leads.items() if self._named.intersection(lead)]
        return apply_decision(self.writer, decision, named)

    def _signed(self, kind: str, content: Sequence[object]) -> tuple[str, str, str, str, str]:
        """A new decision's id, kind, curator, time and note."""
        data = orjson.dumps([kind, *content, self.graph.value("decision_count")])
        return "d" + blake2b(data, digest_size=5).hexdigest(), kind, self.by or "", now(), self.note


def _named_twice(people: Iterable[Iterable[str]]) -> str:
    """A warning if two of the people that are made one, given by their mentions, share a paper."""
    bylines = Counter(paper for own in people for paper in {locate(m)[0] for m in own})
    shared = [paper for paper, named in bylines.items() if named > 1]
    return f"Both were named on {min(shared)}. Undo this if they are two people." if shared else ""


def _text(text: str, what: str) -> str:
    if len(text) > _LONGEST[what]:
        raise InputError(f"The {what} is longer than {_LONGEST[what]:,} characters.")
    return printable(sendable(text)).strip()


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in a container
        return "unknown"
