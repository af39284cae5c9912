"""A note with a paper's byline as the library has it, for a record whose authors are labels.

Other tools ignore it. graphres reads it back, so that its own export brings no new spellings. It is
JSON in Base64, which neither RIS nor LaTeX can harm, and counts only while the labels are unedited.
"""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import replace

import msgspec

from graphres.records import Mention, Paper

MARK = "graphres-byline-1:"


class _Person(msgspec.Struct, array_like=True):
    name: str
    position: int
    places: list[int]  # among the record's affiliations


class _Note(msgspec.Struct, array_like=True):
    checksum: int  # of the labels
    id: str
    people: list[_Person]
    groups: list[str]
    truncated: bool
    places: int  # how many affiliations the record lists


def _checksum(authors: str) -> int:
    return zlib.crc32("".join(filter(str.isalpha, authors)).encode())


def write(paper: Paper, authors: str, places: Sequence[str]) -> str:
    """The note for a record that lists these `authors` and affiliations."""
    number = {place: at for at, place in enumerate(places)}
    people = [
        _Person(mention.name, mention.position, [number[place] for place in mention.affiliations])
        for mention in paper.mentions
    ]
    groups = list(paper.groups)
    note = _Note(_checksum(authors), paper.id, people, groups, paper.truncated, len(places))
    return MARK + b64encode(msgspec.json.encode(note)).decode()


def restore(paper: Paper, text: str, authors: str, places: Sequence[str]) -> Paper | None:
    """A record as read, with the byline of its note. None if it has no note that counts."""
    if not text.startswith(MARK):
        return None
    try:
        note = msgspec.json.decode(b64decode(text.removeprefix(MARK)), type=_Note)
    except ValueError:
        return None
    if note.checksum != _checksum(authors):
        return None
    known = dict(enumerate(places)) if len(places) == note.places else {}
    mentions = tuple(
        Mention(
            person.name, person.position, tuple(known[at] for at in person.places if at in known)
        )
        for person in note.people
    )
    groups = tuple(note.groups)
    return replace(paper, id=note.id, mentions=mentions, groups=groups, truncated=note.truncated)
