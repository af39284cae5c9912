"""Part a list of authors, written as one string, into names."""

import re

from graphres import names
from graphres.names.parsing import cjk
from graphres.names.parsing.damage import HYPHENS
from graphres.readers import fields, separators
from graphres.readers.build import RawAuthor, kind, person

_SUFFIX = r"(?:Jr|Sr|Jnr|Snr)\.?|II|III|IV|2nd|3rd|[4-9]th"
_IS_SUFFIX = re.compile(_SUFFIX)
_ENDS_IN_SUFFIX = re.compile(rf"(?<=\S) ({_SUFFIX})$")
_AND = re.compile(r"(?:^|,? )(?:and|AND|&) ")
_SURE_DEGREE = re.compile(r"\b(?:Ph\.?D|MSc|BSc|MPH|MBBS)\b")
_INITIALS_AND_NAME = re.compile(r"[A-Z]{1,3} [A-Z][a-z]\S*")
_INITIALS_AND_CAPITALS = re.compile(r"[A-Z]{1,3} (?!JR|SR|II|IV)[A-Z]{2,4}")
_DOTTED = re.compile(r"(?:-?[^\W\d_][a-z]{0,2}\.[ -]?|[^\W\d_]-)+[^\W\d_]?")


def split(text: str, inverted: bool = False) -> list[RawAuthor]:
    """The authors in any common style of list.

    `inverted` settles that "Irazu Beltrán, Noel Yago" is one person and not two.

    >>> [author.name for author in split("Pellow, R.T., Ndiru, A., & Holt, I.")]
    ['Pellow, R.T.', 'Ndiru, A.', 'Holt, I.']
    >>> [author.name for author in split("Mina Ostrel, Ben Yarrow and Ib Holt")]
    ['Mina Ostrel', 'Ben Yarrow', 'Ib Holt']
    """
    text = fields.unescape(text).strip()
    rest, is_cut = names.without_others(text)
    if is_cut and rest:
        return [*_split(rest, inverted), RawAuthor(text[len(rest) :].strip(" ,;"))]
    return _split(text, inverted)


def _split(text: str, inverted: bool) -> list[RawAuthor]:
    for marks in (";；؛|", "\n"):
        parts = outside_brackets(text, marks) if any(mark in text for mark in marks) else []
        if len(parts) > 1:
            parts = [re.sub("^(and|&) ", "", fields.text(part)) for part in parts if part]
            return [a for part in parts if part for a in _one(part)]
    text = fields.text(text)
    listed = cjk.listed(text)
    if listed:
        return [RawAuthor(name) for name in listed]
    parts = separators.at_marks(text)
    if len(parts) > 1:
        return [author for part in parts for author in _one(part)]
    text = separators.with_english_and(re.sub("[，、،] ?", ", ", text))
    parts = _part_at_and(text)
    if len(parts) > 1:
        inverted = len(_chunks(parts[-1], text)) > 1 or (inverted and len(parts) > 2)
    return [author for part in parts for author in _by_commas(_chunks(part, text), inverted)]


def is_inverted(lists: list[str]) -> bool:
    """Whether these lists, from one column, use the comma inside names and not between them."""
    if any(len(outside_brackets(fields.unescape(text), ";|")) > 1 for text in lists):
        return True
    chunked = (_chunks(text[:300]) for text in lists)
    firsts = [chunks[:2] for chunks in chunked if len(chunks) > 1]
    return 2 * sum(_is_pair(*map(_trimmed, pair)) for pair in firsts) >= len(firsts) > 0


def family_first(name: str) -> RawAuthor:
    """A name as PubMed and Scopus shorten it, with the initials last.

    >>> family_first("Ekholt RA Jr.").name, family_first("Ma JR").name
    ('Ekholt, RA, Jr.', 'Ma, JR')
    """
    words = name.split()
    suffix = ""
    if len(words) > 2 and _IS_SUFFIX.fullmatch(words[-1]) and _are_initials(words[-2]):
        suffix = words.pop()
    cut = len(words) - 1
    if "," in name or cut < 1 or not _are_initials(words[-1]):
        return RawAuthor(name)
    while cut > 1 and "." in words[cut - 1] and _are_initials(words[cut - 1]):
        cut -= 1
    return person(" ".join(words[:cut]), " ".join(words[cut:]), suffix)


def divided_like(full: str, short: str) -> RawAuthor:
    """A full name without a comma, parted where the short form of it has its surname.

    >>> divided_like("Van Oduya Tobias Jide", "Van Oduya T.J.").name
    'Van Oduya, Tobias Jide'
    """
    family, comma, _ = family_first(short).name.partition(", ")
    words = full.split()
    size = len(family.split())
    is_open = comma and "," not in full and len(words) > size and not family_first(full).is_person
    if is_open and names.fold(" ".join(words[:size])) == names.fold(family):
        return person(" ".join(words[:size]), " ".join(words[size:]))
    return family_first(full)


def outside_brackets(text: str, marks: str) -> list[str]:
    """Split at any of these characters, except inside brackets that close."""
    cuts: list[int] = []
    opened: list[int] = []
    for mark in re.finditer(f"[()\\[\\]{re.escape(marks)}]", text):
        if mark[0] in "([":
            opened.append(len(cuts))
        elif mark[0] not in ")]":
            cuts.append(mark.start())
        elif opened:
            del cuts[opened.pop() :]
    return [text[a + 1 : b].strip() for a, b in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def _one(part: str) -> list[RawAuthor]:
    """What stands between semicolons is one name, unless it is plainly several."""
    halves = _AND.split(part)
    if len(halves) == 2 and all(len(_chunks(half)) == 2 for half in halves):
        return [RawAuthor(half) for half in halves]
    chunks = _chunks(part)
    if len(chunks) == 2 and _is_numbered_pair(*chunks):
        return [RawAuthor(part)]
    if len(chunks) > 1 and all(family_first(chunk).is_person for chunk in chunks):
        return [_single(chunk) for chunk in chunks]
    return [RawAuthor(name) for name in cjk.listed(part)] or [_single(part)]


def _single(name: str) -> RawAuthor:
    # Without a dot, "Wei LI" may as well end in a family name; the name parser weighs that.
    is_dotted = "." in name and not _are_initials(name.split()[0]) and not _has_notes(name)
    return family_first(name) if is_dotted else RawAuthor(name)


def _part_at_and(text: str) -> list[str]:
    """Split at "and", but keep "Salt and Stone Group" whole."""
    parts: list[str] = []
    for part in filter(None, _AND.split(text)):
        before = parts[-1].rpartition(", ")[2] if parts else ""
        after = part.partition(",")[0]
        in_group = before and len(before) < 200 and " " not in after and kind(before) == "group"
        opens_group = before.isalpha() and not before.isupper() and kind(after[:200]) == "group"
        in_brackets = parts and parts[-1][-300:].count("(") > parts[-1][-300:].count(")")
        if (
            in_group
            or (in_brackets and ")" in part)
            or (opens_group and not re.fullmatch(r"\S+, \S+", parts[-1]))
        ):
            parts[-1] += f" and {part}"
        else:
            parts.append(part)
    return parts


def _chunks(text: str, whole_list: str = "") -> list[str]:
    """Degrees, roles, dates and footnote marks between commas are no chunks of their own."""
    parts = list(filter(None, outside_brackets(text, ",")))
    # One sure degree shows that the list has them, and then MA and MS are degrees too.
    hint = ", PhD" if _SURE_DEGREE.search((whole_list or text)[:2000]) else ""
    chunks: list[str] = []
    for part in parts:
        if chunks and _IS_SUFFIX.fullmatch(part):
            chunks[-1] += f" {part}"
        elif not (chunks and _says_more(part, chunks, hint)):
            chunks.append(part)
    return chunks


def _trimmed(chunk: str) -> str:
    return names.trim(chunk) if len(chunk) < 200 and kind(chunk) == "person" else chunk


def _has_notes(name: str) -> bool:
    return len(_trimmed(name).split()) < len(name.split())


def _says_more(part: str, chunks: list[str], hint: str) -> bool:
    name = chunks[-1]
    if " " not in name and len(chunks) % 2 == 0 and not _are_initials(name):
        name = f"{chunks[-2]}, {name}"
    if len(part) + len(name) > 200 or kind(part) in ("more", "group"):
        return False
    if not any(map(str.isalpha, part)) or (re.fullmatch("[a-h]", part) and " " in name):
        return True
    return names.is_appendage(part, name) or bool(hint and names.is_appendage(part + hint, name))


def _by_commas(written: list[str], inverted: bool) -> list[RawAuthor]:
    chunks = list(map(_trimmed, written))
    if len(chunks) == 2 and inverted and not family_first(chunks[0]).is_person:
        return [_pair(*written)]
    paired = _starts_inverted(chunks)
    authors = []
    at = 0
    while at < len(chunks):
        chunk, following, third = [*chunks[at : at + 3], "", ""][:3]
        in_step = paired and _is_pair(chunk, following) and not _is_given_short(third)
        takes_initials = _is_given_short(following) and not _are_initials_first(chunk, following)
        if takes_initials or (in_step and kind(chunk[:200]) != "more"):
            authors.append(_pair(*written[at : at + 2]))
            at += 2
        else:
            authors.append(_single(written[at]))
            at += 1
    return authors


def _starts_inverted(chunks: list[str]) -> bool:
    """Whether a list starts "Family, Given", and not with a one-word name among whole ones."""
    if len(chunks) < 2 or not _is_pair(*chunks[:2]):
        return False
    if len(chunks) == 2 or _is_given_short(chunks[1]):
        return True
    if family_first(chunks[1]).is_person and family_first(chunks[2]).is_person:
        return False
    return len(chunks[0].split()) == 1 or _is_pair(*[*chunks[2:4], ""][:2])


def _pair(family: str, given: str) -> RawAuthor:
    suffix = _ENDS_IN_SUFFIX.search(given)
    return person(family, given[: suffix.start()], suffix[1]) if suffix else person(family, given)


def _is_pair(family: str, given: str) -> bool:
    """Whether two neighbouring chunks read as "Family, Given"."""
    if not given or _is_given_short(given):
        return bool(given) and not _are_initials_first(family, given)
    if _is_numbered_pair(family, given):
        return True
    if family_first(family).is_person or kind(given[:200]) in ("more", "group"):
        return False
    if " " in family and _are_initials(family.split()[0]):
        return False
    if not re.search(r"[A-Za-zÀ-ӿ]", family):  # a whole name in Chinese has no space either
        return len(family) == 1
    if family_first(given).is_person and "." not in given and len(given.split()[-1]) > 1:
        return False  # a one-word name among names like "Torvane GF"
    capitalised = [w for w in _ENDS_IN_SUFFIX.sub("", family).split() if not w.islower()]
    if family.islower():
        capitalised = family.split()
    return len(capitalised) == 1 or " " not in given or _are_initials(given.split()[-1])


def _are_initials_first(first: str, second: str) -> bool:
    """Whether they are two names like "L Deng, S YUAN", where capitals pass for initials."""
    return bool(_INITIALS_AND_NAME.fullmatch(first) and _INITIALS_AND_CAPITALS.fullmatch(second))


def _is_numbered_pair(family: str, given: str) -> bool:
    """Tell "Tavlin III, Richard T." from the two people of "Ivanov IV, Petrov A."."""
    surname, _, numeral = family.rpartition(" ")
    if numeral not in ("II", "III", "IV") or kind(given[:200]) != "person":
        return False
    if sum(not word.islower() for word in surname.split()) != 1:
        return False
    if not family_first(given).is_person or (numeral == "III" and "." in given):
        return True
    return names.is_forename(names.fold(given.split()[0]))


def _is_given_short(chunk: str) -> bool:
    words = _ENDS_IN_SUFFIX.sub("", chunk).split()
    return (
        bool(words)
        and _are_initials(words[0])
        and all(_are_initials(word) or word.islower() for word in words)
    )


def _are_initials(word: str) -> bool:
    word = word if word.isascii() else word.translate(HYPHENS)
    letters = word.replace(".", "").replace("-", "")
    if not letters.isalpha() or not letters[0].isupper() or len(word) > 24:
        return False
    if "." in word and not _IS_SUFFIX.fullmatch(word) and _DOTTED.fullmatch(word):
        return True
    return letters.isupper() and len(letters) <= 4
