"""What a library keeps of its input: each record as it was read, with the file that brought it."""

from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from hashlib import blake2b
from typing import Any

import orjson

from graphres.readers.deduplication.identity import digest_of, join_keys, with_id
from graphres.records import Mention, Paper, Record


@dataclass(frozen=True)
class File:
    """One file of one load. All of this is settled on arrival, and true whatever is unloaded."""

    load: int
    name: str  # as in `Paper.sources`; empty for a program's objects
    format: str = ""
    size: int = 0  # in records
    columns: frozenset[str] = frozenset()  # a table's header
    lacks: frozenset[str] = frozenset()  # the fields that it says nothing of
    continues: frozenset[tuple[int, str]] = frozenset()  # the files that it is a new version of

    def is_version_of(self, earlier: "File") -> bool:
        return (earlier.load, earlier.name) in self.continues


@dataclass(eq=False)
class Entry:
    """A record as one load brought it. Only its id may differ from the file's, by a suffix."""

    record: Paper
    file: File
    leads: bool = True  # it gave its paper the id, among the duplicates of its own load

    @cached_property
    def digest(self) -> str:
        return digest_of(self.record)

    @cached_property
    def keys(self) -> list[str]:
        return join_keys(self.record)

    @cached_property
    def data(self) -> str:
        """As JSON. Empty fields are left out, so a field that is added later changes nothing."""
        values = _filled_fields(self.record)
        if not self.leads:
            values["leads"] = False
        return orjson.dumps(values, default=_filled_fields, option=_OWN_DATACLASSES).decode()

    @cached_property
    def id(self) -> str:
        """The same for each load that repeats the record, which is therefore stored once."""
        return blake2b(self.data.encode(), digest_size=10).hexdigest()

    @classmethod
    def stored(cls, id: str, data: str, files: "Files", loads: Iterable[int]) -> list["Entry"]:
        """One for each load that brought a record."""
        values = orjson.loads(data)
        leads = values.pop("leads", True)
        record = _paper(values)
        known = {"id": id, "data": data, "digest": digest_of(record), "keys": join_keys(record)}
        entries = [cls(record, file_of(record, files, load), leads) for load in loads]
        for entry in entries:
            vars(entry).update(known)
        return entries

    def rename(self, id: str) -> None:
        """Give it another suffix, before it is stored."""
        self.record = with_id(self.record, id)
        for name in ("data", "id"):
            vars(self).pop(name, None)

    def is_from_file_of(self, earlier: "Entry") -> bool:
        """Whether its file has the name of the earlier entry's, or is a new version of that."""
        has_its_name = self.file.name in (earlier.record.sources or ("",))
        return has_its_name or self.file.is_version_of(earlier.file)


@dataclass(eq=False)
class Lineage:
    """One record through its corrections. Each entry supersedes the one before it."""

    id: str  # the record's in the library
    entries: list[Entry] = field(default_factory=list)
    versions: list[Paper] = field(default_factory=list)  # each entry, with its unknowns filled in
    vouching: list[Entry] = field(default_factory=list)  # the newest entry of each file

    @property
    def record(self) -> Paper:
        """As it stands."""
        return self.versions[-1]

    @property
    def seniority(self) -> tuple[int, bool, str]:
        """Of the records of a paper, the least in this order gives it its id."""
        first = self.entries[0]
        return first.file.load, not first.leads, first.record.id


Files = dict[tuple[int, str], File]
"""By load and name."""


def source_name(record: Paper) -> str:
    return record.sources[0] if record.sources else ""


def file_of(record: Paper, files: Files, load: int) -> File:
    name = source_name(record)
    return files.get((load, name)) or File(load, name)


_OWN_DATACLASSES = orjson.OPT_PASSTHROUGH_DATACLASS
_DEFAULTS = {
    kind: [(each.name, each.default) for each in fields(kind)] for kind in (Paper, Mention, Record)
}


def _filled_fields(value: Any) -> dict[str, Any]:
    return {
        name: getattr(value, name)
        for name, default in _DEFAULTS[type(value)]
        if default is MISSING or getattr(value, name) != default
    }


def _paper(values: dict[str, Any]) -> Paper:
    mentions = tuple(Mention(**_with_tuples(each)) for each in values.pop("mentions"))
    records = tuple(Record(**_with_tuples(each)) for each in values.pop("records", ()))
    return Paper(mentions=mentions, records=records, **_with_tuples(values))


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if type(value) is list else value for name, value in values.items()}
