"""The marks and words, besides the comma and the semicolon, that stand between two names."""

import re

from graphres import names
from graphres.names import tables
from graphres.names.parsing.order import PARTICLES

_AND = "und|et|och|og|ja|ve|dan|és|și|oraz|и|та|και|with|mit|avec|\\+"
_ALSO_IN_SURNAMES = "y|e|i|en|a"  # Ramón y Cajal, Souza e Silva
_WORD = re.compile(rf",? (?:{_AND}|({_ALSO_IN_SURNAMES})) ")
# Without spaces, a dot also stands inside names: Marcel·lí, 约翰·史密斯.
_MARK = re.compile(r" [·•∙⋅‧・◦–—] |\t|[•∙]|(?<=[a-z.])·(?=[A-Z])| ?/+ ?| \\ ")
_JOINT = re.compile(r"(?<=[^\W\d_]{2})(?=[^\W\d_])|(?<=\.)(?=[^\W\d_]{2})")
_PREFIXES = PARTICLES | {"mc", "mac", "fitz", "ni", "ph"}


def at_marks(text: str) -> list[str]:
    """Split at slashes, bullets and their like, if a whole name stands on each side."""
    parts = [part.strip() for part in _MARK.split(text)]
    if len(parts) == 1 or not all(_is_balanced(part) and _is_whole(part) for part in parts):
        return [text]
    return parts if sum(map(names.is_person, parts)) >= len(parts) / 2 else [text]


def with_english_and(text: str) -> str:
    """The text with "and" for the word of any other language that joins two whole names.

    >>> with_english_and("Mina Ostrel und Ben Yarrow"), with_english_and("Pau Orriel i Gasca")
    ('Mina Ostrel and Ben Yarrow', 'Pau Orriel i Gasca')
    """

    def replace(word: re.Match[str]) -> str:
        before = text[max(word.start() - 100, 0) : word.start()]
        after = text[word.end() :][:100]
        last = before.rpartition(",")[2]
        following = after.partition(",")[0]
        if before.strip().endswith(".") and "," in before:
            return " and "  # "Ostrel, M. y Yarrow, B."
        if not (names.is_person(last) and names.is_person(following)) or following[:1].islower():
            return word[0]
        if not word[1]:
            return " and " if _is_whole(before) and _is_whole(after) else word[0]
        if not (_is_whole(last) and _is_whole(following)):
            is_inverted = before.count(",") % 2 == after.count(",") % 2 == 1
            return " and " if is_inverted else word[0]
        first = "".join(names.fold(following).split()[:1])
        return word[0] if first in tables.surnames() and not names.is_forename(first) else " and "

    return _WORD.sub(replace, text)


def run_together(text: str) -> list[str]:
    """Split names that have nothing between them, where a capital follows a name's last letter.

    >>> run_together("Renske McPellamTobias J. OduyaDr. XiaoMing Qiao")
    ['Renske McPellam', 'Tobias J. Oduya', 'Dr. XiaoMing Qiao']
    """
    parted = []
    start = 0
    for joint in _JOINT.finditer(text):
        at = joint.start()
        if not text[at].isupper() or not (
            text[at + 1 : at + 2] in " .-'’" or text[at + 1].islower()
        ):
            continue
        name = text[max(start, at - 200) : at]
        last = re.split("[ -]", name)[-1]
        is_prefix = names.fold(last) in _PREFIXES and not _is_short_surname(last, text[at:][:60])
        is_initial = last.endswith(".") and len(last) < 3
        if " " in names.trim(name) and not (is_prefix or is_initial) and " " in text[at:][:60]:
            parted.append(text[start:at])
            start = at
    return [*parted, text[start:]]


def _is_short_surname(prefix: str, rest: str) -> bool:
    """Du and Le end a name in "Wei DuMina Ostrel", and start one in "Ada DuMoss"."""
    first, _, others = rest.partition(" ")
    return prefix not in ("Mc", "Mac") and bool(others) and (first[1:].islower() or "." in first)


def _is_whole(name: str) -> bool:
    return bool(re.search(r"\w.*[ ,.]\w", name)) or (len(name) > 1 and min(name) > "\u3400")


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")")
