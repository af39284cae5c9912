"""Combine two accounts of one paper. The first one's id and positions always stand."""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from dataclasses import fields, replace
from functools import reduce
from itertools import count
from typing import Any

from graphres import names
from graphres.readers.deduplication.alignment import align, are_compatible, words
from graphres.readers.deduplication.identity import records_of
from graphres.records import Mention, Paper, Record

_FEW = 10  # names that two versions of a list do not share

# What a file may say nothing of: the fields of a paper and of its mentions, and full given names.
GIVEN_NAMES = "given_names"
_KEPT_OTHERWISE = {"id", "mentions", "records", "retired", "sources", "truncated", "citations"}
_OF_PAPERS = frozenset(field.name for field in fields(Paper)) - _KEPT_OTHERWISE
_OF_MENTIONS = frozenset(field.name for field in fields(Mention)) - {"name", "position"}
OF_MENTIONS = _OF_MENTIONS | {GIVEN_NAMES}
FIELDS = _OF_PAPERS | OF_MENTIONS
_LOCATING = frozenset({"volume", "issue", "pages"})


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
        reference_texts=_union(base.reference_texts, other.reference_texts),
        groups=_union(base.groups, other.groups),
        addresses=_union(base.addresses, other.addresses),
        ror_ids=_union(base.ror_ids, other.ror_ids),
        truncated=longest.truncated,
        records=_by_id([*records_of(base), *_retargeted(other, places)]),
    )


def combine(records: Sequence[Paper]) -> Paper:
    """One paper of these copies. It has the id and the positions of the first."""
    return reduce(merge, records)


def led_by(paper: Paper, id: str) -> Paper:
    """The same paper with the id and the positions of another of its records."""
    if id == paper.id:
        return paper
    (leader,) = (record for record in paper.records if record.id == id)
    places = dict(zip(leader.targets, leader.positions, strict=True))
    if not places:
        return replace(paper, id=id)
    free = count(max(leader.positions) + 1)
    for mention in paper.mentions:
        if mention.position not in places:
            places[mention.position] = next(free)
    mentions = _in_order(_moved(mention, places[mention.position]) for mention in paper.mentions)
    return replace(paper, id=id, mentions=mentions, records=_by_id(_retargeted(paper, places)))


def completed(new: Paper, old: Paper, unknown: Set[str]) -> Paper:
    """A corrected record, with its `unknown` fields filled from the one that it supersedes."""
    paper = _filled(new, old, unknown)
    for name in unknown & _OF_PAPERS:
        if _is_subset(getattr(new, name), getattr(old, name)):
            setattr(paper, name, getattr(old, name))
    if not unknown.isdisjoint(_LOCATING) and _is_part_of(new.locator, old.locator):
        paper.locator = old.locator
    is_cut = new.truncated and len(old.mentions) > len(new.mentions)
    if is_cut and GIVEN_NAMES in unknown:
        return replace(paper, mentions=old.mentions, truncated=old.truncated)
    if new.mentions == old.mentions:
        return paper
    old_position = same_people(new, old)
    earlier = {mention.position: mention for mention in old.mentions}
    mentions = list(new.mentions)
    for at, mention in enumerate(mentions):
        if mention.position in old_position:
            was = earlier[old_position[mention.position]]
            mentions[at] = _completed_mention(mention, was, unknown)
    return replace(paper, mentions=tuple(mentions))


def _completed_mention(new: Mention, old: Mention, unknown: Set[str]) -> Mention:
    kept = {
        name: getattr(old, name)
        for name in unknown & _OF_MENTIONS
        if not getattr(new, name) or _is_subset(getattr(new, name), getattr(old, name))
    }
    if GIVEN_NAMES in unknown and not is_spelled_out(new.name):
        kept["name"] = _fuller_name(new.name, old.name)
    return replace(new, **kept)


def is_spelled_out(name: str) -> bool:
    """Whether it has a given name, and not only initials."""
    given = names.parse(name).given
    return not given.isupper() and any(len(word) > 1 for word in words(given))


def _is_subset(values: object, others: tuple[str, ...]) -> bool:
    return isinstance(values, tuple) and set(values) < set(others)


def changed_fields(old: Paper, new: Paper) -> list[str]:
    """In what two versions of a record differ, whatever their ids and files."""
    changed = {name for name in _OF_PAPERS if getattr(old, name) != getattr(new, name)}
    if changed & _LOCATING:
        changed.discard("locator")
    if old.citations != new.citations:
        changed.add("citations")
    bylines = [([(m.name, m.position) for m in p.mentions], p.truncated) for p in (old, new)]
    if bylines[0] != bylines[1]:
        changed.add("authors")
    for name in _OF_MENTIONS:
        before, after = ([getattr(m, name) for m in p.mentions] for p in (old, new))
        if Counter(filter(None, before)) != Counter(filter(None, after)):
            changed.add(name)
    return sorted(changed)


def _is_part_of(locator: str, other: str) -> bool:
    parts = zip(locator.split(":"), other.split(":"), strict=False)
    return bool(other) and all(part in ("", fuller) for part, fuller in parts)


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


def _filled(paper: Paper, other: Paper, unknown: Set[str] = FIELDS) -> Paper:
    """The paper, with its gaps in the `unknown` fields filled from the other."""
    gaps = {name for name in unknown & _OF_PAPERS if not getattr(paper, name)}
    if paper.type:  # the source's word for it must come from the same record
        gaps.discard("source_type")
    elif "type" in gaps:
        gaps.add("source_type")
    return replace(
        paper,
        **{name: getattr(other, name) or getattr(paper, name) for name in gaps},
        sources=all_sources(paper, other),
        citations=most_citations(paper, other),
    )


def _fuller(base: Mention, other: Mention) -> Mention:
    values: dict[str, Any] = {}
    for field in _OF_MENTIONS:
        ours = getattr(base, field)
        theirs = getattr(other, field)
        values[field] = _union(ours, theirs) if isinstance(ours, tuple) else ours or theirs
    return replace(base, name=_fuller_name(base.name, other.name), **values)


def _fuller_name(name: str, other: str) -> str:
    if name == other:
        return name
    if are_compatible(name, other):
        return names.fullest([name, other])
    return other if _spelled_out(other) > _spelled_out(name) else name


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
