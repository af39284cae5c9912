"""How the papers that a library holds become those that its records now make."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from graphres.readers.deduplication.entries import Lineage
from graphres.readers.deduplication.grouping import Group
from graphres.readers.deduplication.identity import copies, records_of
from graphres.readers.deduplication.merging import same_people
from graphres.records import Paper, mention_id

StoodAs = Mapping[tuple[str, int], str]
"""By an entry's id and load, the id of the stored record that it is a version of."""


@dataclass
class Update:
    """Stored papers, and those that take their place. They must be written together."""

    old: list[Paper]
    new: list[Paper]
    papers: dict[str, str] = field(default_factory=dict)  # the new id of each; two may have one
    mentions: dict[str, str] = field(default_factory=dict)  # the same, but for those that go
    rows: dict[str, str] = field(default_factory=dict)  # the same for each `RECORD:POSITION`


def difference(stored: Iterable[Paper], groups: Sequence[Group], stood_as: StoodAs) -> list[Update]:
    """An update for each set of papers that pass records or ids among themselves.

    Papers that stay as they are get an update too, in which `old` equals `new`.
    """
    heirs = _heirs((each for group in groups for each in group.lineages), stood_as)
    first_heirs = {id: own[0] for id, own in heirs.items()}
    updates = []
    for old, new in _entangled(list(stored), [group.paper for group in groups], heirs):
        updates.append(Update(old, new) if old == new else carried(old, new, first_heirs))
    return updates


def carried(old: Sequence[Paper], new: Sequence[Paper], heirs: Mapping[str, str]) -> Update:
    """`heirs` has the new id of each record that goes on.

    Where two papers or mentions become one, or one becomes two, those of the leading record go on.
    """
    records = {record.id: (paper, record) for paper in new for record in records_of(paper)}
    now = {copy.id: copy for paper in new for copy in copies(paper)}
    leading = {paper.id for paper in new}
    update = Update(sorted(old, key=lambda paper: heirs.get(paper.id) not in leading), list(new))
    for paper in update.old:
        targets = {record.id: record.targets for record in records_of(paper)}
        for was in copies(paper):
            if was.id not in heirs:
                continue
            home, heir = records[heirs[was.id]]
            update.papers.setdefault(paper.id, home.id)
            people = same_people(was, now[heir.id])
            heir_targets = dict(zip(heir.positions, heir.targets, strict=True))
            for mention, target in zip(was.mentions, targets[was.id], strict=True):
                position = people.get(mention.position)
                if position is not None:
                    update.rows[mention_id(was.id, mention.position)] = mention_id(
                        heir.id, position
                    )
                    moved = mention_id(home.id, heir_targets[position])
                    update.mentions.setdefault(mention_id(paper.id, target), moved)
    return update


def _heirs(lineages: Iterable[Lineage], stood_as: StoodAs) -> dict[str, list[str]]:
    """For each stored record, the lineages that have its versions: that of the newest first."""
    versions = sorted(
        (-entry.file.load, stood_as[entry.id, entry.file.load], lineage.id)
        for lineage in lineages
        for entry in lineage.entries
        if (entry.id, entry.file.load) in stood_as
    )
    heirs = defaultdict(list)
    for _, stored, id in versions:
        heirs[stored].append(id)
    return heirs


def _entangled(
    old: Sequence[Paper], new: Sequence[Paper], heirs: Mapping[str, list[str]]
) -> list[tuple[list[Paper], list[Paper]]]:
    """The least sets of old and new papers outside which none has their records or their ids."""
    papers = [*old, *new]
    ids = [[record.id for record in paper.records] or [paper.id] for paper in papers]
    for own in ids[: len(old)]:
        own += {heir for id in own for heir in heirs.get(id, ())}
    holders = defaultdict(list)
    for at, own in enumerate(ids):
        for id in own:
            holders[id].append(at)
    sets = []
    reached = set()
    for start in range(len(papers)):
        if start in reached:
            continue
        members = [start]
        reached.add(start)
        for member in members:  # it grows meanwhile
            others = {other for id in ids[member] for other in holders[id]} - reached
            members += others
            reached |= others
        members.sort(key=lambda at: papers[at].id)
        before = [papers[at] for at in members if at < len(old)]
        after = [papers[at] for at in members if at >= len(old)]
        sets.append((before, after))
    return sets
