"""Records made of tagged lines, as in RIS, MEDLINE and Web of Science files."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from graphres.readers import limits
from graphres.readers.source import Source, too_long

_BETWEEN = {"FN", "VR", "EF"}  # the header and footer of a file, which concatenation leaves inside


class Tagged:
    """One record: its tags in their order, each with the lines of its value."""

    def __init__(self) -> None:
        self.fields: list[tuple[str, list[str]]] = []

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

    def first(self, *tags: str) -> str:
        return next(iter(self.values(*tags)), "")


def records(
    source: Source, tag_line: re.Pattern[str], start: str, end: str | None = None
) -> Iterator[tuple[int, Tagged]]:
    """Each record with its line number. `tag_line` captures a tag and its value."""
    record: Tagged | None = None
    first = size = 0
    for number, line in enumerate(source.lines(), 1):
        match = tag_line.match(line.rstrip())
        tag = match[1].upper() if match else None
        if tag == start and record is not None and record.fields[0][0] == start:
            yield first, record  # its end tag is missing, or the format has none
            record = None
        if tag is None:
            if record is not None and line.strip():
                record.fields[-1][1].append(line.strip())
        elif tag == end:
            if record is not None:
                yield first, record
            record = None
        elif match and (record is not None or tag == start or (first and tag not in _BETWEEN)):
            if record is None:
                record, first, size = Tagged(), number, 0
            record.fields.append((tag, [(match[2] or "").strip()]))
        if record is not None and (size := size + len(line)) > limits.RECORD:
            raise too_long(first)
    if record is not None:
        if end:
            source.note(f"the record at line {first} has no {end} line: is the file cut short?")
        yield first, record
