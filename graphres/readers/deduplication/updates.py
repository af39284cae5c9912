"""Join newly read papers with those that a library already has.

A paper is always its records combined, with the id and the positions of the first. So when a record
changes, mentions may get other ids, and an `Update` says which became which.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from graphres.readers.deduplication.duplicates import RIVALS
from graphres.readers.deduplication.identity import (
    content_keys,
    copies,
    digest_of,
    other_id,
    records_of,
    with_id,
)
from graphres.readers.deduplication.matching import are_duplicates
from graphres.readers.deduplication.merging import (
    all_sources,
    combine,
    completed,
    most_citations,
    same_people,
)
from graphres.readers.deduplication.pairing import Pairing
from graphres.readers.deduplication.versions import share_registered_id, share_source
from graphres.records import Paper, Record, mention_id, own_id


@dataclass
class Update:
    """Known papers, and the papers that take their place."""

    old: list[Paper]
    new: list[Paper]
    papers: dict[str, str]  # the new id of each old paper; two may have one
    mentions: dict[str, str]  # the same for mentions, but for those that go
    rows: dict[str, str] = field(default_factory=dict)  # the same for the records' own mentions


@dataclass
class Joined:
    added: list[Paper]
    updates: list[Update] = field(default_factory=list)
    ids: dict[str, str] = field(default_factory=dict)  # of the new records, where theirs was taken
    # How many of the new papers are "corrected" ones, "duplicates" of known ones or "unchanged".
    counts: Counter[str] = field(default_factory=Counter)


def changes(new: list[Paper], known: list[Paper]) -> Joined:
    """What the papers of one read do to a library.

    `known` holds every stored paper that shares one of `join_keys` with them.
    """
    if not known:
        return Joined(list(new))
    before = {paper.id: paper for paper in sorted(known, key=lambda paper: paper.id)}
    parts = {id: {copy.id: copy for copy in copies(paper)} for id, paper in before.items()}
    home = {record: id for id, records in parts.items() for record in records}
    stored = {id: parts[home[id]][id] for id in home}
    arrivals = [(paper, copies(paper)) for paper in sorted(new, key=lambda paper: paper.id)]
    records = [copy for _, own_records in arrivals for copy in own_records]
    pairing = Pairing(records, list(stored.values()))
    ids, displaced = _give_ids(records, stored, pairing)
    for id, other in displaced.items():
        parts[home[id]][id] = with_id(stored[id], other)

    by_key = defaultdict(list)
    for paper in before.values():
        for key in _keys(paper):
            by_key[key].append(paper)
    joined = Joined([], ids={id: given for id, given in ids.items() if id != given})
    touched = {home[id] for id in displaced}
    for paper, own_records in arrivals:
        homes = (
            home[pairing.twins[copy.id].id] for copy in own_records if copy.id in pairing.twins
        )
        rivals = (other for key in _keys(paper) for other in by_key.get(key, ())[:RIVALS])
        at = next(homes, None) or next((p.id for p in rivals if _is_copy(p, paper)), None)
        if at is None:
            renamed = not joined.ids.keys().isdisjoint(copy.id for copy in own_records)
            joined.added.append(
                combine([with_id(c, ids[c.id]) for c in own_records]) if renamed else paper
            )
            continue
        kinds = set()
        for copy in own_records:
            old = pairing.twins.get(copy.id)
            now = with_id(_replacing(copy, old, pairing) if old else copy, ids[copy.id])
            if now != old:
                # A corrected record keeps its place under its old id. No id has a line break.
                place, key = (home[old.id], old.id) if old else (at, f"\n{now.id}")
                parts[place][key] = now
                touched.add(place)
                repeats = not old or replace(now, sources=old.sources) == old
                kinds.add("duplicates" if repeats else "corrected")
        joined.counts[min(kinds, default="unchanged")] += 1
    joined.updates = [regroup([before[id]], [parts[id]]) for id in sorted(touched)]
    return joined


def regroup(old: list[Paper], groups: Iterable[Mapping[str, Paper]]) -> Update:
    """Make a paper of each group of records, which are keyed by the ids that they had in `old`.

    Where two papers or mentions become one, or one becomes two, the earlier ones go on.
    """
    was = {copy.id: copy for paper in old for copy in copies(paper)}
    now: dict[str, tuple[Paper, Record, str]] = {}
    update = Update(old, [], {}, {})
    for group in groups:
        paper = combine(list(group.values()))
        update.new.append(paper)
        records = {record.id: record for record in records_of(paper)}
        now |= {key: (copy, records[copy.id], paper.id) for key, copy in group.items()}
    for paper in old:
        update.papers[paper.id] = now[paper.id][2]
        for record in sorted(records_of(paper), key=lambda record: record.id != paper.id):
            copy, successor, id = now[record.id]
            people = same_people(was[record.id], copy)
            targets = dict(zip(successor.positions, successor.targets, strict=True))
            for position, target in zip(record.positions, record.targets, strict=True):
                if position in people:
                    moved = mention_id(id, targets[people[position]])
                    update.mentions.setdefault(mention_id(paper.id, target), moved)
                    row = mention_id(copy.id, people[position])
                    update.rows[mention_id(record.id, position)] = row
    return update


def free_ids(updates: Sequence[Update]) -> list[Update]:
    """Updates that only free the ids which these pass among themselves, as a renumbering does."""
    taken = {c.id for update in updates for p in update.old + update.new for c in copies(p)}
    wanted = {copy.id: i for i, update in enumerate(updates) for copy in copies(update.new[0])}
    freeing = []
    for i, update in enumerate(updates):
        group = {copy.id: copy for copy in copies(update.old[0])}
        needed = [id for id in group if wanted.get(id, i) != i]
        if needed:
            for id in needed:
                group[id] = with_id(group[id], other_id(id, digest_of(group[id]), taken))
                taken.add(group[id].id)
            freeing.append(regroup(update.old, [group]))
    return freeing


def _give_ids(
    new: Sequence[Paper], stored: Mapping[str, Paper], pairing: Pairing
) -> tuple[dict[str, str], dict[str, str]]:
    """The id of each new record in the library, and other ids for the known that must yield."""
    paired = {old.id for old in pairing.twins.values()}
    held = stored.keys() - {pairing.twins[id].id for id in pairing.moved}
    taken = {*stored, *(copy.id for copy in new)}
    ids: dict[str, str] = {}
    displaced: dict[str, str] = {}
    for copy in new:
        ids[copy.id] = copy.id
        if copy.id in pairing.twins and copy.id not in pairing.moved:
            ids[copy.id] = pairing.twins[copy.id].id
        elif copy.id in held:
            holder = stored[copy.id]
            # A row that was deleted from a renumbered sheet stays, but not under a row's number.
            deleted = holder.id not in paired and share_source(holder, copy)
            yields = deleted and copy.sources in pairing.renumbered
            other = other_id(copy.id, digest_of(holder if yields else copy), taken)
            (displaced if yields else ids)[copy.id] = other
            taken.add(other)
    return ids, displaced


def _replacing(new: Paper, old: Paper, pairing: Pairing) -> Paper:
    """The record that a new one makes of its known twin."""
    others = set(old.sources) - set(new.sources)
    if old.records and digest_of(new) == digest_of(old):
        return new  # the known one was only inferred from its paper
    if not all(pairing.continues(new, source) for source in others):
        new = completed(new, old)  # another file vouches for what this one leaves out
    counted = most_citations(new, old) if others or new.citations is None else new.citations
    return replace(new, sources=all_sources(new, old), citations=counted)


def _keys(paper: Paper) -> list[str]:
    keys = (key for copy in copies(paper) for key in (*content_keys(copy), own_id(copy.id)))
    return list(dict.fromkeys([*content_keys(paper), *keys]))


def _is_copy(known: Paper, new: Paper) -> bool:
    return are_duplicates(known, new) or share_registered_id(known, new)
