"""Records made of tagged lines, as in RIS, MEDLINE and Web of Science files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from graphres.readers import limits
from graphres.readers.source import Source, too_long


class Tagged:
    """One record: its tags in their order, each with the lines of its value."""

    def __init__(self, fields: Iterable[tuple[str, list[str]]] = ()) -> None:
        self.fields = list(fields)

    @cached_property
    def _by_tag(self) -> dict[str, list[list[str]]]:
        index = defaultdict(list)
        for tag, lines in self.fields:
            if any(lines):
                index[tag].append(lines)
        return index

    def values(self, *tags: str) -> list[str]:
        """Each value of these tags, its wrapped lines made one."""
        return [" ".join(lines).strip() for tag in tags for lines in self._by_tag[tag]]

    def lines(self, *tags: str) -> list[str]:
        """Each line of these tags, for those that list an item a line."""
        return [line for tag in tags for lines in self._by_tag[tag] for line in lines if line]

    def renamed(self, tags: Mapping[str, str]) -> "Tagged":
        """The record under another format's tags."""
        return Tagged([(tags.get(tag, ""), lines) for tag, lines in self.fields])

    def first(self, *tags: str) -> str:
        return next(iter(self.values(*tags)), "")


def records(
    source: Source, tag_line: re.Pattern[str], start: str, end: str | None = None
) -> Iterator[tuple[int, Tagged]]:
    """Each record with its line number. `tag_line` captures a tag and its value."""
    record = Tagged()
    first = 0
    size = 0
    started = False
    for number, line in enumerate(source.lines(), 1):
        match = tag_line.match(line.rstrip() if line.isascii() else _retyped(line).rstrip())
        tag = match[1].upper() if match else None
        # Tags also stray between records: a file's header, or a link after the end tag.
        is_record = tag in (start, end) and (started or _has_content(record))
        if tag and (tag == end or (tag == start and (started or not is_record))):
            if is_record:
                yield first, record
            record = Tagged()
            size = 0
            started = False
        if match and tag and tag != end:
            first = first if record.fields else number
            started = started or tag == start
            record.fields.append((tag, [(match[2] or "").strip()]))
        elif record.fields and line.strip():
            record.fields[-1][1].append(line.strip())
        if record.fields:
            size += len(line)
        if size > limits.RECORD:
            raise too_long(first)
    if started or _has_content(record):
        if end:
            source.note(f"the record at line {first} has no {end} line: is the file cut short?")
        yield first, record


def _retyped(line: str) -> str:
    """Undo what a word processor does to the spaces and the dash after a tag."""
    return line[:5].replace("–", "-").replace("\xa0", " ") + line[5:].replace("\xa0", " ")


def _has_content(record: Tagged) -> bool:
    return any(tag in ("AU", "A1", "TI", "T1") for tag, _ in record.fields)
