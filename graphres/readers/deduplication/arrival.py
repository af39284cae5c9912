"""Make the entries of a load: what each of its files is to earlier ones, and its records' ids."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from graphres.readers.deduplication.entries import Entry, File, Files, Lineage, file_of, source_name
from graphres.readers.deduplication.identity import copies, other_id, plain
from graphres.readers.deduplication.merging import FIELDS, GIVEN_NAMES, OF_MENTIONS, is_spelled_out
from graphres.readers.deduplication.supersession import History, spare_id
from graphres.readers.report import UNNAMED, FileReport
from graphres.records import Paper, own_id

_FEW_SPELLED_OUT = 0.1  # of the mentions; an export of initials has some odd names too


def files_of(reports: Iterable[FileReport], load: int) -> Files:
    """As far as their reports tell. Files of one name in several folders count as one."""
    files: Files = {}
    for report in reports:
        name = name_of(report)
        other = files.get((load, name), File(load, name))
        files[load, name] = replace(
            other,
            format=report.format,
            size=other.size + report.records,
            columns=other.columns.union(report.columns),
        )
    return files


def name_of(report: FileReport) -> str:
    """The name under which a file's records know it."""
    if report.sha256:
        return PurePath(report.name).name[:255]
    return "" if report.name == UNNAMED else report.name


def entries_of(paper: Paper, files: Files, load: int) -> list[Entry]:
    """A paper that was just read, taken apart again."""
    records = copies(paper)
    return [Entry(each, file_of(each, files, load), each is records[0]) for each in records]


def admit(entries: Sequence[Entry], reports: Sequence[FileReport], history: History) -> list[str]:
    """Settle the files and ids of a load's entries, given all that shares a key with them.

    Returns the load's part of `Displaced`.
    """
    if not history.lineages:
        return []
    earlier = [entry for lineage in history.lineages.values() for entry in lineage.entries]
    by_name = defaultdict(list)
    for entry in entries:
        by_name[source_name(entry.record)].append(entry)
    continued = _continued(by_name, earlier)
    for name, own in by_name.items():
        declared = {field for each in reports if name_of(each) == name for field in each.fields}
        lacks = _unfilled([entry.record for entry in own]) - declared
        file = replace(own[0].file, lacks=lacks, continues=continued[name])
        for entry in own:
            entry.file = file
    return _give_ids(entries, history)


def _unfilled(records: Sequence[Paper]) -> frozenset[str]:
    """The fields that no record of a file has."""
    mentions = [mention for record in records for mention in record.mentions]
    unfilled = {
        field
        for field in FIELDS - {GIVEN_NAMES}
        if not any(getattr(each, field) for each in (mentions if field in OF_MENTIONS else records))
    }
    sample = mentions[:1000]
    if sum(is_spelled_out(each.name) for each in sample) <= _FEW_SPELLED_OUT * len(sample):
        unfilled.add(GIVEN_NAMES)
    return frozenset(unfilled)


def _continued(
    by_name: Mapping[str, Sequence[Entry]], earlier: Sequence[Entry]
) -> dict[str, frozenset[tuple[int, str]]]:
    """For each new file, the earlier ones of which it repeats half, or which repeat half of it."""
    holders: dict[Hashable, set[File]] = defaultdict(set)
    for entry in earlier:
        for mark in (*_exact_marks(entry), _loose_mark(entry)):
            holders[mark].add(entry.file)
    continued = {}
    for name, entries in by_name.items():
        exact: Counter[File] = Counter()
        loose: Counter[File] = Counter()
        for entry in entries:
            exact.update({file for mark in _exact_marks(entry) for file in holders.get(mark, ())})
            loose.update(holders.get(_loose_mark(entry), ()))
        # One record that is only like an earlier one cannot vouch for itself.
        shared = exact | Counter({file: count for file, count in loose.items() if count > 1})
        continued[name] = frozenset(
            (file.load, file.name)
            for file, count in shared.items()
            if 2 * count >= min(len(entries), file.size or len(entries))
        )
    return continued


def _exact_marks(entry: Entry) -> list[Hashable]:
    """Unchanged: under the same id in any file, or under any id in a file of the same name."""
    marks: list[Hashable] = [("id", own_id(entry.record.id), entry.digest)]
    if entry.record.title:  # else the two may share no key
        marks.append(("file", entry.file.name, entry.digest))
    return marks


def _loose_mark(entry: Entry) -> Hashable:
    record = entry.record
    return "title", entry.file.name, plain(record.title) or entry.id, record.year


def _give_ids(entries: Sequence[Entry], history: History) -> list[str]:
    """Make each entry's id its own in the library. Returns the new ids of those that yield."""
    superseded = history.superseded_by(entries)
    lasting = {
        entry: lineage.id
        for entry, lineage in superseded.items()
        if own_id(entry.record.id) == own_id(lineage.id)
    }
    moved = {entry: lineage for entry, lineage in superseded.items() if entry not in lasting}
    renumbered = {entry.file for entry in moved}
    continuing = set(superseded.values())
    held = history.lineages.keys() - {lineage.id for lineage in moved.values()}
    taken = {*history.lineages, *(entry.record.id for entry in entries)}
    displaced = []

    def yields(holder: Lineage, entry: Entry) -> bool:
        """A row that was deleted from a renumbered sheet stays, but not under a row's number."""
        is_deleted = holder not in continuing and entry.file.is_version_of(holder.entries[-1].file)
        can_yield = holder.id == own_id(holder.id) and spare_id(holder) not in taken
        return is_deleted and entry.file in renumbered and can_yield

    for entry in sorted(entries, key=lambda entry: entry.record.id):
        id = lasting.get(entry, entry.record.id)
        if entry not in lasting and id in held:
            holder = history.lineages[id]
            if yields(holder, entry):
                displaced.append(spare_id(holder))
                taken.add(spare_id(holder))
            else:
                id = other_id(id, entry.digest, taken)
                taken.add(id)
        if id != entry.record.id:
            entry.rename(id)
    return displaced
