"""Author ids that last: made from a mention, inherited by overlap, never given to another."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from hashlib import blake2b

Taken = Callable[[list[str]], Set[str]]
"""Tells which of some ids a library has given out, to a live author or a retired one."""


def mint(mention: str, attempt: int = 0) -> str:
    """
    >>> mint("ostrel2020:0")
    'a45f7358269cc'
    """
    return "a" + blake2b(f"{attempt} {mention}".encode(), digest_size=6).hexdigest()


def assign(
    groups: Sequence[Sequence[str]],
    previous: Mapping[str, str] | None = None,
    retired: Sequence[tuple[str, str]] = (),
    taken: Taken | None = None,
    earlier: Mapping[str, str] | None = None,
) -> list[str]:
    """An id for each group of mentions, whatever the order of groups and mentions.

    `previous` maps mentions to the ids that they had: the largest overlaps inherit first. A group
    that inherits nothing takes back an id that was `retired` with one of its mentions, given as
    (id, mention), or else gets a new one. Ids that are to return override `previous` as `earlier`.

    >>> assign([["p:0"], ["q:0", "r:0"]], {"p:0": "a1", "q:0": "a1", "r:0": "a1"})[1]
    'a1'
    """
    ids: dict[int, str] = {}
    used: set[str] = set()

    def give(group: int, author: str) -> None:
        if group not in ids and author not in used:
            ids[group] = author
            used.add(author)

    least = [min(group) for group in groups]
    previous = previous or {}
    for had in [{**previous, **earlier}, previous] if earlier else [previous]:
        overlaps = Counter((i, had[m]) for i, group in enumerate(groups) for m in group if m in had)
        for i, author in sorted(overlaps, key=lambda k: (-overlaps[k], least[k[0]], k[1])):
            give(i, author)
    if retired:
        homes = {m: i for i, group in enumerate(groups) if i not in ids for m in group}
        for author, mention in retired:
            if mention in homes:
                give(homes[mention], author)

    waiting = [i for i in range(len(groups)) if i not in ids]
    ids.update(zip(waiting, fresh([least[i] for i in waiting], used, taken), strict=True))
    return [ids[i] for i in range(len(groups))]


def fresh(
    least: Sequence[str], used: Set[str] = frozenset(), taken: Taken | None = None
) -> list[str]:
    """A new id for each author, made from its least mention. It is neither `used` nor `taken`.

    Of two authors whose ids would clash, the one with the lesser mention keeps it.

    >>> fresh(["p:0", "q:0"], used={mint("q:0")}) == [mint("p:0"), mint("q:0", 1)]
    True
    """
    ids = [""] * len(least)
    unavailable = set(used)
    waiting = sorted(range(len(least)), key=least.__getitem__)
    attempt = 0
    while waiting:
        minted = [mint(least[i], attempt) for i in waiting]
        if taken:
            unavailable |= taken(minted)
        for i, id in zip(waiting, minted, strict=True):
            if id not in unavailable:
                unavailable.add(id)
                ids[i] = id
        waiting = [i for i in waiting if not ids[i]]
        attempt += 1
    return ids


def least_mentions(mentions: Iterable[str], authors: Iterable[int]) -> list[str]:
    """Each author's least mention id. The authors are numbered as they first appear."""
    least: list[str] = []
    for mention, author in zip(mentions, authors, strict=True):
        if author == len(least):
            least.append(mention)
        elif mention < least[author]:
            least[author] = mention
    return least
