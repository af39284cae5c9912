"""Put labels in place of the names in one record's fields."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from graphres import names
from graphres.readers import build, bylines, fields, limits
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.deduplication.alignment import align
from graphres.records import Mention

if TYPE_CHECKING:
    from graphres.readers.rewriting.cited import CitedAuthors

Span = tuple[int, int]
Edit = tuple[int, int, str]  # from, to, and the new text
Splitter = Callable[[str], list[str]]

_ITEM = re.compile(r"(?:&#?\w{1,8};|\([^()]{0,2000}\)|\[[^\[\]]{0,2000}\]|[^;；|\r\n])+")
_SUBLIST_ITEM = re.compile(r"(?:&#?\w{1,8};|[^;|])+")  # may be wrapped over lines
_IN_BRACKETS = re.compile(r"(?:^|(?<=[\r\n.;,]))\s{0,40}+[(\[]([^()\[\]]++)[)\]] ")
_ADDRESS_END = r"[a-z]{2}\.;|[A-Z]{3}\.;|\. {0,9}[\r\n]"  # and not that of an initial
_CORRESPONDING = re.compile(
    rf"(?:^|(?<=\.);|(?<=\.) {{0,9}}[\r\n])((?:(?!{_ADDRESS_END})[^()]){{1,1000}}+)"
    r"\((?i:reprint|corresponding)\s+(?i:author)\)"
)
_BEFORE_ID = re.compile(r"([^;/]{1,200}+)/\s*[\dA-Z]{1,4}(?:-\s*[\dX]{4}){2,3}")
_ASIDE = re.compile(r" ?[(\[](.*)[)\]]$")
_CONTACT = re.compile(r"(?:^|@[^\s;@]++;|Correspondence Address:)([^;@:]{3,80}+)(?=;|$)")


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The text with these edits made. One that overlaps an earlier one is left out."""
    pieces: list[str] = []
    at = 0
    for start, end, new in sorted(edits):
        if start >= at:
            pieces += text[at:start], new
            at = end
    return "".join([*pieces, text[at:]])


def items(text: str, pattern: re.Pattern[str] = _ITEM, start: int = 0, end: int = -1) -> list[Span]:
    """Where the items of a list stand, without the space around them."""
    matches = pattern.finditer(text, start, len(text) if end < 0 else end)
    spans = ((m.end() - len(m[0].lstrip()), m.start() + len(m[0].rstrip())) for m in matches)
    return [(first, last) for first, last in spans if first < last]


class RecordLabels:
    """The labels of one record's authors, under any spelling that the record has for them.

    Give it the full lists of authors first: they teach it the spellings of the other fields.
    """

    def __init__(
        self, mentions: Sequence[Mention], labels: Mapping[int, str], cited: "CitedAuthors"
    ) -> None:
        self.cited = cited
        self._mentions = mentions
        self._labels = labels  # by position
        self._written = {mention.name for mention in mentions}
        self._byline = AuthorList([RawAuthor(mention.name) for mention in mentions])
        self._by_spelling: dict[str, set[str | None]] = defaultdict(set)
        for mention in mentions:
            self._by_spelling[_key(mention.name)].add(labels.get(mention.position))
        self.placed: set[int] = set()  # the positions whose label has been written
        self.plain: Callable[[str], str] = fields.text  # from the file's markup
        self.marked: Callable[[str], str] = str  # and back

    def of_list(self, written: list[str]) -> list[str | None]:
        """The label for each name of the whole list of authors."""
        people = [at for at, name in enumerate(written) if _is_person(name)]
        pairs = dict(enumerate(range(len(people))))
        if len(people) != len(self._mentions):
            pairs = align([Mention(written[at], at) for at in people], self._mentions)
        labels: list[str | None] = [None] * len(written)
        for own, other in pairs.items():
            position = self._mentions[other].position
            label = self._labels.get(position)
            labels[people[own]] = label
            self._by_spelling[_key(written[people[own]])].add(label)
            if label:
                self.placed.add(position)
        return labels

    def knows(self, written: str) -> bool:
        """Whether a list of the record's authors has this spelling."""
        return _key(self.plain(written)) in self._by_spelling

    def of_name(self, written: str) -> str | None:
        """The label of the one author whom a name can mean."""
        name = self.plain(written)
        labels = self._by_spelling.get(_key(name))
        if not labels and _is_person(name):
            author = self._byline.find(name)
            labels = self._by_spelling[_key(author.name)] if author else None
        return next(iter(labels)) if labels and len(labels) == 1 else None

    def in_slots(
        self,
        text: str,
        slots: list[Span],
        joiner: str = "; ",
        split: Splitter | None = None,
        form: Callable[[str], str] = str,
    ) -> list[Edit]:
        """Edits for the whole list of authors, with each label in the `form` that the field has.

        Where a slot holds several authors, `joiner` parts them.
        """
        held = [(split or self._several)(self.plain(text[start:end])) for start, end in slots]
        labels = iter(self.of_list([name for own in held for name in own]))
        edits = []
        for (start, end), own in zip(slots, held, strict=True):
            labelled = [(next(labels), name) for name in own]
            if any(label for label, _ in labelled):
                new = (
                    self.marked(form(label) + _tail(name) if label else name)
                    for label, name in labelled
                )
                edits.append((start, end, joiner.join(new)))
        return edits

    def in_sublist(self, text: str, start: int = 0, end: int = -1) -> list[Edit]:
        """Edits for some of the authors, parted by semicolons."""
        spans = items(text, _SUBLIST_ITEM, start, end)
        labelled = ((first, last, self.of_name(text[first:last])) for first, last in spans)
        return [(first, last, self.marked(label)) for first, last, label in labelled if label]

    def before_addresses(self, text: str) -> list[Edit]:
        """In "[Ostrel, Mina; Holt, Ib] Univ A", and "Holt, I (corresponding author), Univ B"."""
        return self._in_groups(_IN_BRACKETS, text) + self._in_groups(_CORRESPONDING, text)

    def before_ids(self, text: str) -> list[Edit]:
        """In "Ostrel, Mina/0000-0002-1825-0097"."""
        return self._in_groups(_BEFORE_ID, text)

    def in_correspondence(self, text: str) -> list[Edit]:
        """In Scopus's "M. Ostrel; Univ A; email: mo@a.example", several times over."""
        return self._in_groups(_CONTACT, text)

    def leading(self, text: str, start: int, end: int) -> Span:
        """Where the name of "Ostrel, Mina, Univ A, Oslo" stands, however many commas it has."""
        cuts = [start + comma.start() for comma in re.finditer(",|$", text[start:end])][:3]
        known = (cut for cut in reversed(cuts) if self.knows(text[start:cut]))
        is_short = bylines.family_first(self.plain(text[start : cuts[0]])).is_person
        return start, next(known, cuts[0] if is_short else cuts[:2][-1])

    def _in_groups(self, pattern: re.Pattern[str], text: str) -> list[Edit]:
        return [
            e for match in pattern.finditer(text) for e in self.in_sublist(text, *match.span(1))
        ]

    def _several(self, slot: str) -> list[str]:
        """The names in a slot, as the reader parted them."""
        if names.without_others(slot)[0] not in self._written:
            for inverted in (False, True):
                parts = [author.name for author in bylines.split(slot, inverted)]
                people = list(filter(_is_person, parts))
                if len(parts) > 1 and people and self._written.issuperset(people):
                    return parts
        return [slot]


def _key(name: str) -> str:
    return names.fold(name)


def _is_person(name: str) -> bool:
    return len(name) <= limits.NAME and build.kind(name) == "person"


def _tail(name: str) -> str:
    """What a name's slot also says: "et al.", or an affiliation in brackets."""
    aside = _ASIDE.search(name)
    if aside and names.is_group(aside[1]):
        return aside[0]
    return name[len(names.without_others(name)[0]) :]
