"""Which records supersede which: a pure function of the entries, taken in the order of loads.

It compares only entries that share one of their `keys`. So it gives the same for a part of a
library as for the whole, if that part shares no key with the rest.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from graphres.readers.deduplication import matching, versions
from graphres.readers.deduplication.duplicates import RIVALS
from graphres.readers.deduplication.entries import Entry, Lineage
from graphres.readers.deduplication.identity import (
    derived_id,
    is_derived,
    is_from_database,
    other_id,
    plain,
    with_id,
)
from graphres.readers.deduplication.merging import (
    FIELDS,
    OF_MENTIONS,
    all_sources,
    completed,
    most_citations,
)
from graphres.readers.report import OWN_EXPORT
from graphres.records import Paper, own_id

_EDIT_KEYS = ("words:", "byline:", "doi:", "pmid:")
# A database spreads these fields over several columns, so an export that has lost one such column
# may hold only a part of them. Web of Science heads its columns with two letters.
_FROM_SEVERAL_COLUMNS = OF_MENTIONS | {"keywords", "references", "groups", "addresses", "ror_ids"}
_OF_SEVERAL = re.compile(r"author|affiliation|address|keyword|mesh|reference|orcid|mail|^..$")

Displaced = Mapping[int, Collection[str]]
"""By load, the new ids of the deleted rows whose numbers it gave to other rows."""


class History:
    """The lineages that some loads have made."""

    def __init__(self, entries: Iterable[Entry], displaced: Displaced) -> None:
        self.lineages: dict[str, Lineage] = {}  # by id
        self._by_key: dict[str, list[Lineage]] = defaultdict(list)  # of any of their entries
        by_load = defaultdict(list)
        for entry in entries:
            by_load[entry.file.load].append(entry)
        for load in sorted({*by_load, *displaced}):
            self._add(by_load[load], displaced.get(load, ()))

    def _add(self, entries: Sequence[Entry], displaced: Iterable[str]) -> None:
        """Take in the next load."""
        superseded = self.superseded_by(entries)
        for lineage in superseded.values():
            del self.lineages[lineage.id]
        for id in sorted(displaced):
            holder = self.lineages.get(own_id(id))
            if holder and spare_id(holder) == id:
                self._place(self.lineages.pop(holder.id), id)
        for entry in sorted(entries, key=lambda entry: entry.record.id):
            lineage = superseded.get(entry) or Lineage(entry.record.id)
            known_keys = {key for earlier in lineage.entries for key in earlier.keys}
            for key in entry.keys:
                if key not in known_keys:
                    self._by_key[key].append(lineage)
            _extend(lineage, entry)
            self._place(lineage, _id_after(lineage, entry))

    def sharing(self, keys: Iterable[str]) -> list[Lineage]:
        """The lineages that have ever had one of these keys."""
        return list(dict.fromkeys(each for key in keys for each in self._by_key.get(key, ())))

    def superseded_by(self, entries: Sequence[Entry]) -> dict[Entry, Lineage]:
        """The lineage that each entry of a further load would continue, if any."""
        known = self.sharing({key for entry in entries for key in entry.keys})
        if not known:
            return {}
        pairs = _Pairs(entries, known)
        pairs.add(_whole_id, _is_echo)
        pairs.add(_id_and_content, _always, in_own_file=True)
        pairs.add(_content, _may_move, in_own_file=True)
        pairs.add(_id, _corrects, in_own_file=True)
        pairs.add(_edit_keys, _is_edited, in_own_file=True, only_if_alone=True)
        pairs.add(_id, _is_retitled, in_own_file=True)
        pairs.add(_id_and_content, _always)
        pairs.add(_id, _corrects_from_elsewhere)
        return pairs.made

    def _place(self, lineage: Lineage, id: str) -> None:
        """Two records claim one id only once a load between them is gone. The later keeps it."""
        holder = self.lineages.get(id)
        lineage.id = id
        if lineage.record.id != id:
            lineage.versions[-1] = with_id(lineage.record, id)
        self.lineages[id] = lineage
        if holder:
            self._place(holder, other_id(id, holder.entries[-1].digest, self.lineages))


def spare_id(lineage: Lineage) -> str:
    """The id of a record that must give up its own."""
    return other_id(lineage.id, lineage.entries[-1].digest, ())


def _id_after(lineage: Lineage, entry: Entry) -> str:
    """An id that was derived from the citation lasts through an export that lacks a part of it."""
    id = entry.record.id
    if not is_derived(id) or own_id(id) == own_id(lineage.id):
        return id
    return lineage.id if derived_id(lineage.record) == own_id(lineage.id) else id


def _extend(lineage: Lineage, entry: Entry) -> None:
    if lineage.entries and _is_echo(entry, lineage):
        old = lineage.record
        lineage.versions.append(replace(old, sources=all_sources(old, entry.record)))
        lineage.entries.append(entry)
        return
    others = [earlier for earlier in lineage.vouching if not entry.is_from_file_of(earlier)]
    # A record of an older library is one entry, whatever number of files had it.
    is_shared = bool(others) or any(len(each.record.sources) > 1 for each in lineage.vouching)
    lineage.versions.append(_standing(entry, lineage, is_shared))
    lineage.entries.append(entry)
    lineage.vouching = [*others, entry]


def _standing(entry: Entry, lineage: Lineage, is_in_other_files: bool) -> Paper:
    """The entry's record, with what it does not know taken from the one that it supersedes."""
    new = entry.record
    if not lineage.entries:
        return new
    old = lineage.record
    if old.records and entry.digest == lineage.entries[-1].digest:
        return new  # the old one was only inferred from its paper
    unknown = FIELDS if is_in_other_files else entry.file.lacks
    lost = {column for each in lineage.entries for column in each.file.columns - entry.file.columns}
    if any(map(_OF_SEVERAL.search, lost)):
        unknown |= _FROM_SEVERAL_COLUMNS
    keeps_count = is_in_other_files or new.citations is None
    citations = most_citations(new, old) if keeps_count else new.citations
    return replace(completed(new, old, unknown), citations=citations)


class _Pairs:
    """Pairs new entries with lineages, one to one. The surest pairs must be added first."""

    def __init__(self, entries: Sequence[Entry], known: Sequence[Lineage]) -> None:
        self.made: dict[Entry, Lineage] = {}
        self._waiting = sorted(entries, key=_order)
        self._free = sorted(known, key=lambda lineage: _order(lineage.entries[-1]))

    def add(
        self,
        keys: Callable[[Entry], Iterable[Hashable]],
        fits: Callable[[Entry, Lineage], bool],
        in_own_file: bool = False,
        only_if_alone: bool = False,
    ) -> None:
        """Pair those that share a key and fit."""
        if not (self._waiting and self._free):
            return
        index: dict[Hashable, dict[Lineage, None]] = defaultdict(dict)
        for lineage in self._free:
            names = (lineage.record.sources or ("",)) if in_own_file else (None,)
            for key in keys(lineage.entries[-1]):
                for name in names:
                    index[name, key][lineage] = None
        taken: set[Lineage] = set()
        files = {entry.file for entry in self._waiting}
        file_names = {file: {file.name, *(name for _, name in file.continues)} for file in files}

        def offers(entry: Entry) -> list[Lineage]:
            names = sorted(file_names[entry.file]) if in_own_file else [None]
            places = (index.get((name, key), ()) for name in names for key in keys(entry))
            free = (islice((each for each in at if each not in taken), RIVALS) for at in places)
            rivals = dict.fromkeys(lineage for some in free for lineage in some)
            return [lineage for lineage in rivals if fits(entry, lineage)]

        if only_if_alone:
            offered = {entry: offers(entry) for entry in self._waiting}
            suitors = Counter(lineage for lineages in offered.values() for lineage in lineages)
            for entry, lineages in offered.items():
                if len(lineages) == 1 and suitors[lineages[0]] == 1:
                    self.made[entry] = lineages[0]
                    taken.add(lineages[0])
        else:
            for entry in self._waiting:
                lineages = offers(entry)
                if lineages:
                    self.made[entry] = min(lineages, key=lambda each: _distance(entry, each))
                    taken.add(self.made[entry])
        self._waiting = [entry for entry in self._waiting if entry not in self.made]
        self._free = [lineage for lineage in self._free if lineage not in taken]


def _order(entry: Entry) -> tuple[object, ...]:
    """An id's suffix depends on other loads, so it settles only what nothing else does."""
    return own_id(entry.record.id), entry.digest, entry.file.name, entry.file.load, entry.record.id


def _distance(entry: Entry, lineage: Lineage) -> tuple[object, ...]:
    new = entry.record
    old = lineage.record
    has_other_name = entry.file.name not in (old.sources or ("",))
    unlike = new.title != old.title, len(versions.differences(new, old))
    # As in `_order`, the id comes last.
    return has_other_name, unlike, lineage.entries[-1].digest, new.id != old.id


def _id(entry: Entry) -> list[Hashable]:
    return [own_id(entry.record.id)]


def _whole_id(entry: Entry) -> list[Hashable]:
    return [entry.record.id]


def _content(entry: Entry) -> list[Hashable]:
    return [entry.digest]


def _id_and_content(entry: Entry) -> list[Hashable]:
    return [(own_id(entry.record.id), entry.digest)]


def _edit_keys(entry: Entry) -> list[Hashable]:
    return [key for key in entry.keys if key.startswith(_EDIT_KEYS)]


def _always(_entry: Entry, _lineage: Lineage) -> bool:
    return True


def _is_echo(entry: Entry, lineage: Lineage) -> bool:
    """Whether graphres wrote the entry from this record's paper, so that it corrects nothing."""
    if not entry.file.format.endswith(OWN_EXPORT):
        return False
    new = entry.record
    old = lineage.record
    has_its_title = not old.title or plain(new.title) == plain(old.title)
    has_its_people = matching.shared_authors(old, new) == len(old.mentions)
    is_edited = versions.differences(new, old) - {"authors", "abstract"}  # a paper has the fullest
    return has_its_title and has_its_people and not is_edited


def _is_vouched(entry: Entry, lineage: Lineage) -> bool:
    """Whether the rest of the entry's file shows that it is the lineage's file, edited."""
    return any(entry.file.is_version_of(earlier.file) for earlier in lineage.entries)


def _may_move(entry: Entry, lineage: Lineage) -> bool:
    """Whether a record may have got another id. A program that gives two ids means both."""
    last = lineage.entries[-1]
    if is_from_database(entry.record) or is_from_database(last.record):
        return False
    if not entry.is_from_file_of(last) or set(entry.keys).isdisjoint(last.keys):
        return False
    if is_derived(last.record.id) and is_derived(entry.record.id):
        return True
    return _is_vouched(entry, lineage) and (bool(entry.file.name) or is_derived(last.record.id))


def _corrects(entry: Entry, lineage: Lineage) -> bool:
    vouched = _is_vouched(entry, lineage)
    return versions.corrects(entry.record, lineage.record, same_file=True, vouched=vouched)


def _is_edited(entry: Entry, lineage: Lineage) -> bool:
    if not _may_move(entry, lineage):
        return False
    return versions.is_edited_row(entry.record, lineage.record, _is_vouched(entry, lineage))


def _is_retitled(entry: Entry, lineage: Lineage) -> bool:
    old = lineage.record
    if own_id(old.id).isdigit() and not is_from_database(old):  # row numbers say nothing
        return False
    vouched = not entry.file.name or _is_vouched(entry, lineage)
    is_own_file = versions.share_source(entry.record, old)
    return vouched and is_own_file and versions.is_retitled(entry.record, old)


def _corrects_from_elsewhere(entry: Entry, lineage: Lineage) -> bool:
    new = entry.record
    old = lineage.record
    if is_from_database(old):
        # One PMID is in PubMed's poor CSV and in its rich XML, and neither corrects the other.
        is_like_export = entry.file.format == lineage.entries[-1].file.format
        if not (is_like_export or matching.identifiers_clash(new, old)):
            return False
    elif own_id(old.id).isdigit() or is_derived(old.id):
        return False
    return versions.corrects(new, old, same_file=False)
