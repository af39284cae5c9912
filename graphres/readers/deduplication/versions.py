"""The rule of identity: when two records are one paper at two times, and when that is unclear.

A paper is known by its DOI, its PMID or a database's id, or else by its content. A row number or a
BibTeX key counts only within its file, and even there only if the content agrees.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Set

from graphres.names import fold
from graphres.readers.deduplication import matching
from graphres.readers.deduplication.duplicates import RIVALS
from graphres.readers.deduplication.identity import (
    copies,
    is_derived,
    is_from_database,
    is_generic,
    is_registered,
    near_keys,
    plain,
)
from graphres.readers.deduplication.merging import same_people
from graphres.records import Paper, own_id

_PLACE = frozenset({"year", "venue", "locator"})


def differences(a: Paper, b: Paper) -> set[str]:
    """In what, beside the title, two records disagree. What one leaves out is no difference."""
    unlike = {
        "identifier": matching.identifiers_clash(a, b),
        "year": bool(a.year and b.year and a.year != b.year),
        "venue": a.venue != b.venue and not matching.venues_agree(a.venue, b.venue),
        "locator": matching.locators_clash(a, b),
        "abstract": a.abstract != b.abstract and matching.abstracts_clash(a, b),
        "authors": a.mentions != b.mentions and not _same_team(a, b),
    }
    return {what for what, differs in unlike.items() if differs}


def _same_team(a: Paper, b: Paper) -> bool:
    short, long = sorted((a, b), key=lambda paper: len(paper.mentions))
    return len(same_people(a, b)) == len(short.mentions if short.truncated else long.mentions)


def corrects(new: Paper, old: Paper, same_file: bool, vouched: bool = False) -> bool:
    """Whether a record is a corrected form of a known one with its id, and not another paper.

    It is `vouched` for if the rest of its file shows that to be the old record's, edited.
    """
    if matching.share_identifier(new, old) and matching.are_duplicates(new, old):
        return True
    changed = differences(new, old)
    clash = "identifier" in changed
    moved = changed & _PLACE
    if is_from_database(old) and _is_same_work(new, old):
        return not clash or (
            matching.same_title(new, old) and not moved and "authors" not in changed
        )
    if (clash and moved) or ((clash or moved) and not same_file):
        return False
    if _may_be_sequel(changed) and not vouched:
        return False
    if not (new.title and old.title):
        keyed = same_file and not own_id(old.id).isdigit()
        alike = not moved and matching.same_authors(new, old)
        return not clash and (alike or (keyed and matching.shared_authors(new, old) > 0))
    if matching.same_title(new, old) and not is_generic(new.title):
        shared = matching.shared_authors(new, old) or not matching.both_have_authors(new, old)
        return bool(shared) or (same_file and not (moved or clash))
    return is_edit(new, old)


def is_edited_row(new: Paper, old: Paper, vouched: bool) -> bool:
    """As `corrects`, for records of one file that have no ids, or other ones."""
    changed = differences(new, old)
    if not vouched:
        return not changed and is_edit(new, old)
    if "identifier" in changed:
        return len(changed) == 1 and matching.same_title(new, old)
    if matching.share_identifier(new, old) and not changed:
        return matching.are_duplicates(new, old)
    return is_edit(new, old) and not _may_be_sequel(changed)


def _is_same_work(a: Paper, b: Paper) -> bool:
    """Whether nothing belies a database's id, which a user's own may happen to look like."""
    if matching.titles_differ(a, b) or _numerals(a.title) != _numerals(b.title):
        return False
    return matching.shared_authors(a, b) > 0 or not matching.both_have_authors(a, b)


def _may_be_sequel(changed: Set[str]) -> bool:
    """Whether records of one title differ as this year's report does from last year's."""
    is_elsewhere = "locator" in changed and len(changed & _PLACE) > 1
    is_other_text = not changed.isdisjoint({"authors", "abstract"})
    return is_elsewhere or (is_other_text and not changed.isdisjoint({"year", "identifier"}))


def is_edit(a: Paper, b: Paper) -> bool:
    """Whether their content alone shows two records to be one, before and after a small edit."""
    if matching.identifiers_clash(a, b) or not (a.title and b.title):
        return False
    moved = _moves(a, b)
    if is_slip(a.title, b.title) and not is_generic(a.title):
        return moved <= 1 and matching.shared_authors(a, b) > 0
    short, long = sorted((a.title, b.title), key=len)
    subtitle = plain(short) == plain(re.split(r"[:.?] | [-–—] ", long)[0])
    alike = matching.same_title(a, b) or (subtitle and _numerals(short) == _numerals(long))
    return alike and not moved and matching.same_authors(a, b)


def is_retitled(new: Paper, old: Paper) -> bool:
    """Whether all but the title is the same. That is one paper only if its file vouches for it."""
    if matching.identifiers_clash(new, old) or _moves(new, old):
        return False
    return matching.both_have_authors(new, old) and matching.same_authors(new, old)


def share_registered_id(a: Paper, b: Paper) -> bool:
    """Whether a database gave both one id, and nothing speaks against it."""
    ids = [{own_id(each.id) for each in paper.records} | {own_id(paper.id)} for paper in (a, b)]
    shared = any(is_registered(id, a) and not is_derived(id) for id in ids[0] & ids[1])
    return shared and not matching.identifiers_clash(a, b) and not matching.titles_differ(a, b)


def likeness(described: Paper, copy: Paper) -> tuple[int, ...]:
    """How surely a record is of a paper that was described elsewhere. Empty if it is not."""
    same_id = own_id(described.id) == own_id(copy.id)
    if share_registered_id(described, copy) or matching.are_duplicates(described, copy):
        sure = True
    elif is_edit(described, copy) or (same_id and corrects(described, copy, False)):
        sure = False
    else:
        return ()
    return sure, -_moves(described, copy), described.title == copy.title, same_id


def near_duplicates(
    papers: Iterable[Paper], changed: Container[str]
) -> Iterator[tuple[str, str, str]]:
    """Pairs of papers that may be one, of which one has `changed`: their ids, and the reason."""
    met: dict[str, list[Paper]] = defaultdict(list)
    for paper in sorted(papers, key=lambda paper: (paper.id in changed, paper.id)):
        keys = _resemblance_keys(paper)
        if paper.id in changed:
            rivals = {other.id: other for key in keys for other in met[key][-RIVALS:]}
            for other in rivals.values():
                reason = _resemblance(other, paper)
                if reason:
                    yield min(paper.id, other.id), max(paper.id, other.id), reason
        for key in keys:
            met[key].append(paper)


def _resemblance_keys(paper: Paper) -> set[str]:
    return {*near_keys(paper), *(f"id:{own_id(each.id)}" for each in copies(paper))}


def _resemblance(a: Paper, b: Paper) -> str | None:
    if not (a.title and b.title) or is_generic(a.title):
        return None
    clash = matching.identifiers_clash(a, b)
    if clash and not _may_have_wrong_identifier(a, b):
        return None
    if own_id(a.id) == own_id(b.id) and is_retitled(a, b):
        return "the same id, authors and year, but another title"
    if matching.titles_differ(a, b) or _numerals(a.title) != _numerals(b.title):
        return None
    if 2 * matching.shared_authors(a, b) < max(min(len(a.mentions), len(b.mentions)), 1):
        return None
    unlike = {
        "DOI or PMID": clash,
        "year": a.year != b.year,
        "venue": not matching.venues_agree(a.venue, b.venue),
        "volume or page": matching.locators_clash(a, b),
        "list of authors": not matching.same_authors(a, b),
    }
    but = " and ".join(what for what, differs in unlike.items() if differs)
    title = "the same title" if matching.same_title(a, b) else "nearly the same title"
    return f"{title}, but another {but}" if but else f"{title} and the same authors"


def _may_have_wrong_identifier(a: Paper, b: Paper) -> bool:
    """Two DOIs are two papers, unless one key, or one file and all else, says otherwise."""
    is_twin = share_source(a, b) and differences(a, b) == {"identifier"}
    return matching.same_title(a, b) and (own_id(a.id) == own_id(b.id) or is_twin)


def share_source(a: Paper, b: Paper) -> bool:
    return a.sources == b.sources or not set(a.sources).isdisjoint(b.sources)


def _moves(a: Paper, b: Paper) -> int:
    """In how many of the year, the venue and the place in it two records disagree."""
    years = bool(a.year and b.year and a.year != b.year)
    return years + (not matching.venues_agree(a.venue, b.venue)) + matching.locators_clash(a, b)


def is_slip(a: str, b: str) -> bool:
    """Whether two titles differ by a letter in a word or two at most.

    >>> is_slip("Peat in alpine soils", "Peat in Alpnie soil"), is_slip("North", "South")
    (True, False)
    """
    from rapidfuzz.distance import OSA

    if plain(a) == plain(b):
        return True
    x, y = (re.findall(r"\w+", fold(title)) for title in (a, b))
    slips = [(v, w) for v, w in zip(x, y, strict=False) if v != w]
    small = all(min(len(v), len(w)) > 3 and OSA.distance(v, w) == 1 for v, w in slips)
    return small and len(x) == len(y) and len(slips) <= 2 and _numerals(a) == _numerals(b)


def _numerals(title: str) -> list[str]:
    """What tells "Part I" from "Part II"."""
    return re.findall(r"\d+|\b[ivx]+\b", title.lower())
