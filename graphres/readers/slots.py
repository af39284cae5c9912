"""Read a place for one author, such as a tag or an element, that may hold a whole list."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from graphres import names
from graphres.names import tables
from graphres.readers import build, bylines, fields
from graphres.readers.build import RawAuthor


class FileNames:
    """The names of a whole file, which settle what one of them leaves open.

    They are gathered only if one does.
    """

    def __init__(self, every: Callable[[], Iterable[str]] = tuple) -> None:
        self._every = every

    @cached_property
    def _lists(self) -> dict[str, list[RawAuthor]]:
        """Each text that leaves nothing open, with its authors if it is a list."""
        alone = FileNames()
        return {
            text: alone.several(text) for text in set(self._every()) if not _is_two_wholes(text)
        }

    @cached_property
    def _people(self) -> set[tuple[str, str]]:
        listed = ([a.name for a in authors] or [text] for text, authors in self._lists.items())
        return {_key(name) for written in listed for name in written}

    @cached_property
    def _parts_by_commas(self) -> bool:
        """Whether the file's commas mostly stand between names, and not inside them."""
        between = [
            bool(authors) and "," not in authors[0].name
            for text, authors in self._lists.items()
            if "," in text
        ]
        return 2 * sum(between) > len(between)

    def has_person(self, name: str) -> bool:
        """Whether the file names this person on their own."""
        return _key(name) in self._people

    def several(self, text: str, byline: Sequence[str] = ()) -> list[RawAuthor]:
        """The authors of a text that is a list; none if it is one name.

        `byline` has the texts of all the record's places for an author.
        """
        if ";" in fields.unescape(text):
            authors = bylines.split(text)
            if len(authors) > 1:
                return authors
        if text.isascii() and text.count(" ") < 3 and "/" not in text:
            return []
        authors = bylines.split(text)
        if len(authors) < 2 or not all(map(_stands_alone, authors)):
            return []
        if text.count(",") == 2 and _ends_in_byname(authors):
            return []  # "Aubrel, François, abbé de"
        if text.count(",") == 1 and len(authors) == 2 and _is_among_inverted(text, byline):
            return []
        if not _is_two_wholes(text):
            is_group = build.kind(text[:200]) == "group" and not _starts_with_people(authors)
            return [] if is_group else authors
        first, second = (author.name for author in authors[:2])
        if _are_given_first(first, second) or any(map(self.has_person, (first, second))):
            return authors
        return authors if self._parts_by_commas else []


def _key(name: str) -> tuple[str, str]:
    parsed = names.parse(name)
    return "".join(parsed.surname[-1:]), "".join(parsed.forenames[:1])


def _is_two_wholes(text: str) -> bool:
    """Whether a text is like "Irazu Beltrán, Noel Yago", which may be one person or two."""
    parts = names.trim(text).split(", ")
    if len(parts) != 2 or not all(" " in part for part in parts) or max(text) > "\u3400":
        return False
    return len(bylines.split(text, inverted=True)) == 1


def _is_among_inverted(text: str, byline: Sequence[str]) -> bool:
    """Whether the record's other authors show that this comma stands inside a name."""
    if len(bylines.split(text, inverted=True)) > 1:
        return False
    others = (other for other in byline if other.count(",") == 1 and other != text)
    return any(len(bylines.split(other)) == 1 for other in others)


def _stands_alone(author: RawAuthor) -> bool:
    name = author.name[:200]
    is_whole = " " in name or max(name, default="") > "\u3400"
    return is_whole or build.kind(name) == "more"


def _ends_in_byname(authors: list[RawAuthor]) -> bool:
    first = authors[0].name
    last = authors[-1].name
    if last.islower():
        return not first.islower() and build.kind(last[:200]) == "person"
    return len(authors) == 2 and "," in first and "," not in last


def _starts_with_people(authors: list[RawAuthor]) -> bool:
    kinds = [build.kind(author.name[:200]) for author in authors]
    return kinds[:2] == ["person"] * 2 and len(authors[0].name.split()) < 5


def _are_given_first(first: str, second: str) -> bool:
    """Whether both halves read as whole names, and not as surnames and then given names."""
    left, right = (names.fold(names.trim(name)).split() for name in (first, second))
    if len(left) < 2 or len(right) < 2 or len(right[-1]) < 3 or tables.bearers(right[-1]) >= 3:
        return False
    if len(left) < len(first.split()) and len(right) < len(second.split()):
        return True  # each has its own title or note
    has_initial = any(len(word) == 1 and word not in "deioy" for word in left[:-1])
    return has_initial or (names.is_forename(left[0]) and names.is_forename(right[0]))
