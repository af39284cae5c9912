"""Join the duplicates within one load, and make every record's id its own."""

import zlib
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from graphres.names import block, parse
from graphres.packed import PackedPapers
from graphres.readers.deduplication.identity import (
    content_keys,
    digest,
    other_id,
    plain,
)
from graphres.readers.deduplication.matching import are_copies, are_duplicates, identifiers_clash
from graphres.readers.deduplication.merging import combine
from graphres.records import Paper, own_id

RIVALS = 30  # papers that a record is compared with under one key, which bounds the work


def _keys(record: Paper) -> tuple[str, ...]:
    return f"id:{own_id(record.id)}", *content_keys(record)


class KeyHashes:
    """Hashes of records' keys, which tell the few records that could be duplicates."""

    def __init__(
        self, records: Iterable[Paper] = (), keys_of: Callable[[Paper], Collection[str]] = _keys
    ) -> None:
        self._hashes = array("I")
        self._counts = array("I")
        for keys in map(keys_of, records):
            self._hashes.extend(map(zlib.crc32, map(str.encode, keys)))
            self._counts.append(len(keys))

    def __len__(self) -> int:
        return len(self._counts)

    def extend(self, more: "KeyHashes") -> None:
        self._hashes += more._hashes
        self._counts += more._counts

    def meeting(self) -> list[int]:
        ordered = np.sort(self._hashes)
        repeated = np.isin(self._hashes, ordered[1:][ordered[1:] == ordered[:-1]])
        return np.unique(np.repeat(np.arange(len(self)), self._counts)[repeated]).tolist()


class Duplicates(NamedTuple):
    """What was found of the records that share a key with another, by their indexes."""

    clusters: dict[int, list[int]]  # each one's set of duplicates
    digests: dict[int, str]  # the fullest first
    ranks: dict[int, tuple[object, ...]]

    def fullest_first(self, index: int) -> list[int]:
        """A record and its duplicates."""
        if index not in self.clusters:
            return [index]
        return sorted(self.clusters[index], key=self.ranks.__getitem__)


MayJoin = Callable[[int, int], bool]
"""Asked last before two records are joined, which they are if it agrees."""


def find_duplicates(
    records: Sequence[Paper], among: Iterable[int] | None = None, may_join: MayJoin | None = None
) -> Duplicates:
    """Which records are joined does not depend on their order."""
    meetings = _meetings(records, range(len(records)) if among is None else among)
    involved = {index for indexes in meetings.values() for index in indexes}
    digests = {index: digest(records[index]) for index in involved}
    ranks = {index: _rank(records[index], digests[index]) for index in involved}
    ranked = sorted(involved, key=ranks.__getitem__)
    clusters = {index: [index] for index in ranked}
    for key in sorted(meetings):  # "doi:" sorts first, so the surest joins come first
        _cluster(key, sorted(meetings[key], key=ranks.__getitem__), records, clusters, may_join)
    return Duplicates(clusters, {index: digests[index] for index in ranked}, ranks)


def join_records(records: PackedPapers, hashes: KeyHashes) -> PackedPapers:
    """One paper for each set of duplicates, in the order of the records.

    `hashes` are those of all the records.
    """
    duplicates = find_duplicates(records, hashes.meeting())
    clusters = duplicates.clusters
    named = _distinct_ids(records, duplicates.digests, clusters)
    joined: dict[int, Paper | None] = dict.fromkeys(clusters)
    for index, cluster in clusters.items():
        if index == cluster[0]:
            joined[index] = combine([named[member] for member in duplicates.fullest_first(index)])
    return records.edited(joined)


def _meetings(records: Sequence[Paper], among: Iterable[int]) -> dict[str, list[int]]:
    """The keys that several records share."""
    first: dict[str, int] = {}
    shared: dict[str, list[int]] = {}
    for index in among:
        for key in _keys(records[index]):
            earlier = first.setdefault(key, index)
            if earlier != index:
                shared.setdefault(key, [earlier]).append(index)
    return shared


def _rank(paper: Paper, content: str) -> tuple[object, ...]:
    """The fullest record comes first and gives the paper its id and its order of authors."""
    letters = sum(len(mention.name) for mention in paper.mentions)
    return -len(paper.mentions), paper.truncated, -letters, content, paper.id, paper.sources


def _cluster(
    key: str,
    indexes: list[int],
    records: Sequence[Paper],
    clusters: dict[int, list[int]],
    may_join: MayJoin | None,
) -> None:
    alike = are_copies if key.startswith("id:") else are_duplicates
    for group in _manageable(indexes, records):
        heads: list[int] = []
        for index in group:
            for head in heads[-RIVALS:]:
                ours = clusters[index]
                theirs = clusters[head]
                if ours is theirs:
                    break
                fit = alike(records[head], records[index]) and _agree(ours, theirs, records)
                if fit and (may_join is None or may_join(head, index)):
                    theirs += ours
                    clusters.update(dict.fromkeys(ours, theirs))
                    break
            else:
                heads.append(index)


def _manageable(indexes: list[int], records: Sequence[Paper]) -> Iterator[list[int]]:
    """Part a crowd under one key by title and first author."""
    if len(indexes) <= RIVALS:
        yield indexes
        return
    groups = defaultdict(list)
    for index in indexes:
        first = [block(parse(mention.name)) for mention in records[index].mentions[:1]]
        groups[plain(records[index].title), *first].append(index)
    yield from groups.values()


def _agree(ours: list[int], theirs: list[int], records: Sequence[Paper]) -> bool:
    """A record without identifiers must not bridge two that have different ones."""
    pairs = product(*([records[index] for index in side[:RIVALS]] for side in (ours, theirs)))
    return all(are_duplicates(a, b) for a, b in pairs if identifiers_clash(a, b))


def _distinct_ids(
    records: PackedPapers,
    digests: dict[int, str],
    clusters: dict[int, list[int]],
) -> dict[int, Paper]:
    """The first copy of one paper keeps a repeated id. Different papers all give it up."""
    owners = defaultdict(set)
    for index in digests:
        owners[records[index].id].add(clusters[index][0])
    taken: set[str] = set()
    copies: Counter[tuple[str, str]] = Counter()
    named = {}
    kept = set()
    for index, content in digests.items():
        record = records[index]
        if len(owners[record.id]) == 1 and record.id not in kept:
            kept.add(record.id)
            named[index] = record
            continue
        if not taken:
            taken.update(records.ids, (r.id for p in records for r in p.records))
        copies[record.id, content] += 1
        new_id = other_id(record.id, content, taken, copies[record.id, content])
        taken.add(new_id)
        parts = tuple(replace(r, id=new_id) if r.id == record.id else r for r in record.records)
        named[index] = replace(record, id=new_id, records=parts)
    return named
