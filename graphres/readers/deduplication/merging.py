"""Combine two accounts of one paper. The first one's id and positions always stand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count

from graphres import names
from graphres.readers.deduplication.alignment import align, are_compatible, words
from graphres.readers.deduplication.identity import records_of
from graphres.records import Mention, Paper, Record

_FEW = 10  # names that two versions of a list do not share


def merge(base: Paper, other: Paper) -> Paper:
    """Add a duplicate's records to a paper, keeping the fullest of everything."""
    places = _places(base, other)
    mentions = {mention.position: mention for mention in base.mentions}
    for mention in other.mentions:
        at = places[mention.position]
        mentions[at] = _fuller(mentions[at], mention) if at in mentions else _moved(mention, at)
    longest = max((base, other), key=lambda paper: (len(paper.mentions), not paper.truncated))
    return replace(
        _filled(base, other),
        mentions=_in_order(mentions.values()),
        year=max(base.year or 0, other.year or 0) or None,  # the issue's, if it was online earlier
        abstract=max(base.abstract, other.abstract, key=len),
        keywords=_union(base.keywords, other.keywords),
        references=_union(base.references, other.references),
        groups=_union(base.groups, other.groups),
        addresses=_union(base.addresses, other.addresses),
        ror_ids=_union(base.ror_ids, other.ror_ids),
        truncated=longest.truncated,
        records=_by_id([*records_of(base), *_retargeted(other, places)]),
    )


def combine(records: Sequence[Paper]) -> Paper:
    """One paper of these copies. It has the id and the positions of the first."""
    return reduce(merge, records)


def completed(new: Paper, old: Paper) -> Paper:
    """A corrected record, with what it leaves out taken from the one that it replaces."""
    if new.truncated and len(old.mentions) > len(new.mentions):
        return replace(_filled(new, old), mentions=old.mentions, truncated=old.truncated)
    old_position = same_people(new, old)
    earlier = {mention.position: mention for mention in old.mentions}
    mentions = (
        _fuller(m, earlier[old_position[m.position]]) if m.position in old_position else m
        for m in new.mentions
    )
    return replace(_filled(new, old), mentions=tuple(mentions))


def same_people(a: Paper, b: Paper) -> dict[int, int]:
    """For each position of one version of a paper, that of the same person in another.

    A name may have moved, been spelled out or had a letter mended. Any other is someone else.
    """
    pairs = align(a.mentions, b.mentions)
    free = set(range(len(b.mentions))) - set(pairs.values())
    for i, mention in enumerate(a.mentions):
        if i in pairs:
            continue
        # On a long list, a name that differs by a letter is no rarity.
        near = free if len(free) <= _FEW else free & {i}
        fits = [j for j in near if could_be_slip(mention.name, b.mentions[j].name)]
        if i in fits or len(fits) == 1:
            pairs[i] = i if i in fits else fits[0]
            free.remove(pairs[i])
    return {a.mentions[i].position: b.mentions[j].position for i, j in pairs.items()}


def all_sources(a: Paper, b: Paper) -> tuple[str, ...]:
    return tuple(sorted({*a.sources, *b.sources}))


def most_citations(*papers: Paper) -> int | None:
    return max((paper.citations for paper in papers if paper.citations is not None), default=None)


def _places(base: Paper, other: Paper) -> dict[int, int]:
    """Where each position of `other` stands on `base`; people new to it go to the end."""
    if not base.mentions:
        return {mention.position: mention.position for mention in other.mentions}
    pairs = align(other.mentions, base.mentions)
    if len(other.mentions) == len(base.mentions) and all(i == j for i, j in pairs.items()):
        # One odd name among others that agree is what a scanner made of the same person.
        misread = 0 < len(pairs) == len(base.mentions) - 1
        for i, (new, old) in enumerate(zip(other.mentions, base.mentions, strict=True)):
            if i not in pairs and (misread or _could_be_variant(new.name, old.name)):
                pairs[i] = i
    free = count(max(mention.position for mention in base.mentions) + 1)
    return {
        mention.position: base.mentions[pairs[i]].position if i in pairs else next(free)
        for i, mention in enumerate(other.mentions)
    }


def _could_be_variant(a: str, b: str) -> bool:
    """A changed name, or one in another script."""
    return (
        not set(words(a)).isdisjoint(words(b))
        or _is_latin(a) != _is_latin(b)
        or could_be_slip(a, b)
    )


def could_be_slip(a: str, b: str) -> bool:
    """Stricter than for a variant, since a correction may well have put in another person."""
    from rapidfuzz.distance import OSA

    return OSA.normalized_distance(" ".join(words(a)), " ".join(words(b))) <= 0.2


def _is_latin(name: str) -> bool:
    return any(letter.isascii() and letter.isalpha() for letter in name)


def _filled(paper: Paper, other: Paper) -> Paper:
    """The paper, with its gaps filled from the other."""
    return replace(
        paper,
        title=paper.title or other.title,
        year=paper.year or other.year,
        venue=paper.venue or other.venue,
        doi=paper.doi or other.doi,
        pmid=paper.pmid or other.pmid,
        abstract=paper.abstract or other.abstract,
        keywords=paper.keywords or other.keywords,
        references=paper.references or other.references,
        groups=paper.groups or other.groups,
        locator=paper.locator or other.locator,
        sources=all_sources(paper, other),
        citations=most_citations(paper, other),
        type=paper.type or other.type,
        source_type=paper.source_type if paper.type else other.source_type or paper.source_type,
        volume=paper.volume or other.volume,
        issue=paper.issue or other.issue,
        pages=paper.pages or other.pages,
        addresses=paper.addresses or other.addresses,
        ror_ids=paper.ror_ids or other.ror_ids,
    )


def _fuller(base: Mention, other: Mention) -> Mention:
    name = base.name
    if name != other.name and are_compatible(name, other.name):
        name = names.fullest([name, other.name])
    elif name != other.name and _spelled_out(other.name) > _spelled_out(name):
        name = other.name
    return Mention(
        name,
        base.position,
        _union(base.affiliations, other.affiliations),
        base.email or other.email,
        base.orcid or other.orcid,
        _union(base.source_ids, other.source_ids),
        base.corresponding or other.corresponding,
    )


def _spelled_out(name: str) -> int:
    return sum(len(word) > 2 for word in words(name))


def _union(a: tuple[str, ...], b: tuple[str, ...]) -> tuple[str, ...]:
    seen = {value.casefold() for value in a}
    return (*a, *(value for value in b if value.casefold() not in seen))


def _moved(mention: Mention, position: int) -> Mention:
    return replace(mention, position=position)


def _retargeted(paper: Paper, places: dict[int, int]) -> list[Record]:
    return [
        replace(record, targets=tuple(places[target] for target in record.targets))
        for record in records_of(paper)
    ]


def _in_order(mentions: Iterable[Mention]) -> tuple[Mention, ...]:
    return tuple(sorted(mentions, key=lambda mention: mention.position))


def _by_id(records: list[Record]) -> tuple[Record, ...]:
    return tuple(sorted(records, key=lambda record: record.id))
