"""Whether two records describe one paper."""

import re

from graphres.names import fold
from graphres.readers.deduplication.alignment import align
from graphres.readers.deduplication.identity import (
    first_page,
    is_generic,
    is_registered,
    locator_of,
    plain,
)
from graphres.readers.deduplication.titles import are_variants, is_notice, without_notes
from graphres.records import Paper

_FILLERS = {"the", "of", "and", "on", "in", "for", "de", "proceedings", "proc", "annual"}


def are_duplicates(a: Paper, b: Paper) -> bool:
    """By DOI or PMID, or else by title, year and authors with nothing against it."""
    if identifiers_clash(a, b):
        return _is_archived_copy(a, b)
    if share_identifier(a, b):
        if _is_notice(a) != _is_notice(b) and _are_parts(a, b):
            return False  # a correction that carries its article's DOI
        # Chapters and meeting abstracts often carry the DOI of their whole volume.
        if not titles_differ(a, b) or _is_translation(a, b):
            return True
        return not _are_parts(a, b) and (same_authors(a, b) or not both_have_authors(a, b))
    same_page = _same_page(a, b)
    if a.year != b.year and not (same_page and _is_issue_of_next_year(a, b)):
        return False
    if locators_clash(a, b) or abstracts_clash(a, b):
        return False
    if not (same_title(a, b) or (same_page and are_variants(a.title, b.title))):
        return False
    if not (same_authors(a, b) or (same_page and _one_name_differs(a, b))):
        return False
    # Journals change their names, so a volume and a page well into it outweigh the venue.
    if not venues_agree(a.venue, b.venue):
        return same_page and first_page(a) != "1" and not is_generic(a.title)
    if same_page:
        return True
    if is_generic(a.title):
        return False
    words = len(a.title.split()) if a.title.isascii() else len(plain(a.title)) // 6
    # A short title may head a column that one person writes in every issue.
    return words >= 4 or (a.year is not None and words >= 2 and len(a.mentions) > 1)


def are_copies(a: Paper, b: Paper) -> bool:
    """Whether two records of one load that claim one id are one paper."""
    if are_duplicates(a, b):
        return True
    if identifiers_clash(a, b) or locators_clash(a, b) or not same_title(a, b):
        return False
    if a.id.startswith("rec-"):  # derived from what was just compared, so no further evidence
        return False
    if is_registered(a.id, a):
        return True
    return a.year == b.year and venues_agree(a.venue, b.venue) and same_authors(a, b)


def identifiers_clash(a: Paper, b: Paper) -> bool:
    return bool((a.doi and b.doi and a.doi != b.doi) or (a.pmid and b.pmid and a.pmid != b.pmid))


def share_identifier(a: Paper, b: Paper) -> bool:
    return bool((a.doi and a.doi == b.doi) or (a.pmid and a.pmid == b.pmid))


def _is_archived_copy(a: Paper, b: Paper) -> bool:
    """An archive and a publisher each register a DOI, under their own prefixes."""
    if not (a.doi and b.doi) or a.doi.partition("/")[0] == b.doi.partition("/")[0]:
        return False
    if a.pmid and b.pmid and a.pmid != b.pmid:
        return False
    same_place = a.year == b.year and _same_page(a, b) and not locators_clash(a, b)
    if not (same_place and venues_agree(a.venue, b.venue)) or is_generic(a.title):
        return False
    return are_variants(a.title, b.title) and same_authors(a, b)


def _are_parts(a: Paper, b: Paper) -> bool:
    """Whether two records under one DOI show that they are different parts of it."""
    x, y = (paper.pages.partition("-")[0].lower() for paper in (a, b))
    if x and y and "1" not in (x, y):
        return x != y
    return locators_clash(a, b) or {a.type, b.type} <= {"chapter", "meeting abstract"}


def _is_notice(paper: Paper) -> bool:
    return paper.type in ("correction", "retraction") or is_notice(paper.title)


def _is_translation(a: Paper, b: Paper) -> bool:
    """Whether two records of one page have their titles in different scripts."""
    return _same_page(a, b) and _is_latin(a.title) != _is_latin(b.title)


def _is_latin(title: str) -> bool:
    letters = [letter for letter in title if letter.isalpha()]
    return 2 * sum(letter < "\u0370" for letter in letters) > len(letters)


def _is_issue_of_next_year(a: Paper, b: Paper) -> bool:
    """Whether one may have the year in which it went online, and the other that of its issue."""
    if not (a.year and b.year) or abs(a.year - b.year) > 1 or is_generic(a.title):
        return False
    return same_title(a, b) and bool(a.venue and b.venue) and venues_agree(a.venue, b.venue)


def _one_name_differs(a: Paper, b: Paper) -> bool:
    """As when a scanner misread it."""
    size = len(a.mentions)
    return size == len(b.mentions) > 1 and shared_authors(a, b) == size - 1


def _same_page(a: Paper, b: Paper) -> bool:
    return _volume_and_page(a) == _volume_and_page(b) and all(_volume_and_page(a))


def _volume_and_page(paper: Paper) -> tuple[str, str]:
    return locator_of(paper).partition(":")[0], first_page(paper)


def same_title(a: Paper, b: Paper) -> bool:
    return _plain_title(a) == _plain_title(b) != ""


def _plain_title(paper: Paper) -> str:
    return plain(without_notes(paper.title))


def titles_differ(a: Paper, b: Paper) -> bool:
    """By more than a slip or a subtitle."""
    from rapidfuzz.fuzz import ratio

    short, long = sorted((_plain_title(a), _plain_title(b)), key=len)
    return short not in long and ratio(short, long) < 85


def locators_clash(a: Paper, b: Paper) -> bool:
    pairs = zip(locator_of(a).split(":"), locator_of(b).split(":"), strict=False)
    # Indexes number the pages of online articles from 1, so page 1 says little.
    return any(
        x and y and x != y and not (part == 2 and "1" in (x, y))
        for part, (x, y) in enumerate(pairs)
    )


def abstracts_clash(a: Paper, b: Paper) -> bool:
    x = set(a.abstract.lower().split())
    y = set(b.abstract.lower().split())
    fewest = min(len(x), len(y))
    return fewest >= 10 and len(x & y) < fewest * 0.4


def venues_agree(a: str, b: str) -> bool:
    """Whether one could be the other, abbreviated.

    >>> venues_agree("J. Soil Sci.", "Journal of Soil Science"), venues_agree("CoRR", "STOC")
    (True, False)
    """
    words = [re.findall(r"[^\W\d_]+", fold(venue)) for venue in (a, b)]
    short, long = sorted(([w for w in ws if w not in _FILLERS] for ws in words), key=_size)
    if not short:
        return True
    for spelled in (long, *words):
        initials = "".join(word[0] for word in spelled)
        if any(len(word) > 2 and word in initials for word in short):
            return True
    abbreviated = sum(any(_abbreviates(word, other) for other in long) for word in short)
    return abbreviated >= 0.75 * len(short)


def _size(words: list[str]) -> tuple[int, int, list[str]]:
    return len(words), sum(map(len, words)), words


def _abbreviates(a: str, b: str) -> bool:
    short, long = sorted((a, b), key=len)
    letters = iter(long)
    return short[0] == long[0] and all(letter in letters for letter in short)


def both_have_authors(a: Paper, b: Paper) -> bool:
    return bool(a.mentions and b.mentions)


def shared_authors(a: Paper, b: Paper) -> int:
    return len(align(a.mentions, b.mentions))


def same_authors(a: Paper, b: Paper) -> bool:
    """All of them, but for those cut off, and one in five of a long list."""
    short, long = sorted((a, b), key=lambda paper: (len(paper.mentions), not paper.truncated))
    if not short.mentions:
        return not long.mentions and bool(a.groups) and a.groups == b.groups
    expected = len(short.mentions if short.truncated else long.mentions)
    return shared_authors(a, b) >= 0.8 * expected
