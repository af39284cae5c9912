"""Weigh the tokens of all partitions by how rare each is in the whole corpus."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from graphres import affiliations
from graphres.affiliations import Address
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.contents import Contents, Field
from graphres.evidence.encoding.partitions import Partition, Partitions
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.institutions.usual import usual_spellings
from graphres.sparse.arrays import Ints, distinct, find, offsets, runs
from graphres.sparse.bags import Bag, bag, pool

_WORDS = 48  # the most telling words of a paper
_INSTITUTIONS = 12  # of one team
_PLACES = ("key", "city", "country")  # the fields of `Address` that become `Field.parts`


class _Counts(NamedTuple):
    keys: Ints  # of the tokens, sorted
    documents: Ints  # by token: how many hold it
    total: int  # the documents that hold any


class _Weighted(NamedTuple):
    """A bag whose tokens have weights."""

    name: str  # in the statistics
    tokens: Bag
    uses: Ints | None  # the documents that each row stands for, unless it is one


def weigh(parts: Partitions, statistics: CorpusStatistics) -> None:
    """Unify the institutions and weigh all tokens. The counts are kept in the statistics."""
    addresses: Counter[Address] = Counter()
    for own in parts.gather(_count_addresses):
        addresses.update(own)
    usual = usual_spellings(addresses)
    parts.apply(partial(_locate, usual, _institution_tokens(usual, statistics)))
    if len(parts) > 1:  # a lone partition's counts are the corpus's
        totals: dict[str, _Counts] = {}
        for counts in parts.gather(_count):
            totals = {name: _add(own, totals.get(name)) for name, own in counts.items()}
        for name, total in totals.items():
            statistics.frequency(name, *total)
        statistics = statistics.only(totals)
    parts.apply(partial(_weigh, statistics))


def _count_addresses(part: Partition) -> dict[Address, int]:
    assert part.addresses
    counts, _ = terms.count_documents(part.addresses.by_workplace, _uses(part.contents.workplace))
    return dict(zip(part.addresses.each, counts.tolist(), strict=True))


def _institution_tokens(
    usual: Mapping[str, Address], statistics: CorpusStatistics
) -> dict[str, int]:
    """The token of each spelling's institution.

    The statistics keep them, so that a few new papers get the tokens of the whole corpus.
    """
    spellings = hashed(key.lower() for key in usual)
    tokens = hashed(address.key.lower() for address in usual.values())
    if statistics.frozen and "place key.spellings" in statistics.arrays:
        known = statistics.arrays["place key.spellings"]
        for hashes in (tokens.copy(), spellings):  # a spelling's own entry beats its usual one's
            at, is_known = find(known, hashes)
            tokens[is_known] = statistics.arrays["place key.institutions"][at[is_known]]
    else:
        order = np.argsort(spellings, kind="stable")
        statistics.arrays["place key.spellings"] = spellings[order]
        statistics.arrays["place key.institutions"] = tokens[order]
    return dict(zip(usual, tokens.tolist(), strict=True))


def _locate(
    usual: Mapping[str, Address], institutions: Mapping[str, int], part: Partition
) -> Partition:
    """Give the workplaces their institutions, cities and countries, in their usual spellings."""
    assert part.addresses
    by_workplace = part.addresses.by_workplace
    addresses = [affiliations.respelt(address, usual) for address in part.addresses.each]
    places = []
    for name in _PLACES:
        texts = [getattr(address, name).lower() for address in addresses]
        is_named = np.array(list(map(bool, texts)), bool)
        hashes = hashed(texts)
        if name == "key":
            hashes[:] = [institutions.get(address.key, 0) for address in part.addresses.each]
        keys = distinct(hashes[is_named])
        named = by_workplace.where(is_named[by_workplace.tokens])
        tokens = np.searchsorted(keys, hashes)[named.tokens]
        places.append(replace(bag(named.owners(), tokens, named.height, len(keys)), keys=keys))
    workplace = replace(part.contents.workplace, parts=tuple(places))
    contents = replace(part.contents, workplace=workplace)
    return replace(part, contents=contents, columns=None, addresses=None)


def _uses(field: Field) -> Ints:
    return np.bincount(field.row, minlength=len(field.keys))


def _weighted(contents: Contents) -> Iterator[_Weighted]:
    yield _Weighted("words", contents.words, None)
    yield _Weighted("references", contents.references, None)
    for name, field in (("venue", contents.venue), ("workplace", contents.workplace)):
        uses = _uses(field)
        yield _Weighted(name, field.whole, uses)
        yield _Weighted(f"{name} words", field.words, uses)
        for place, tokens in zip(_PLACES, field.parts, strict=False):  # a venue has no parts
            yield _Weighted(f"place {place}", tokens, uses)


def _count(part: Partition) -> dict[str, _Counts]:
    return {
        name: _Counts(tokens.keys, *terms.count_documents(tokens, uses))
        for name, tokens, uses in _weighted(part.contents)
    }


def _add(one: _Counts, other: _Counts | None) -> _Counts:
    if other is None:
        return one
    keys = np.concatenate([one.keys, other.keys])
    order = np.argsort(keys, kind="stable")  # two sorted runs, which this merges in linear time
    keys = keys[order]
    starts = runs(keys)[:-1]
    documents = np.add.reduceat(np.concatenate([one.documents, other.documents])[order], starts)
    return _Counts(keys[starts], documents, one.total + other.total)


def _weigh(statistics: CorpusStatistics, part: Partition) -> Partition:
    old = part.contents
    new = {
        name: terms.idf_weight(tokens, tokens.keys, name, statistics, uses)
        for name, tokens, uses in _weighted(old)
    }
    places = tuple(new[f"place {name}"] for name in _PLACES)
    institutions = new["place key"]
    teams = pool(institutions, offsets(part.team), old.workplace.row)
    # A consortium's many institutions tell nothing of one member.
    teams = teams.where(np.repeat(teams.sizes <= _INSTITUTIONS, teams.sizes))
    words = new["words"]
    contents = replace(
        old,
        # Among equally rare words the hash chooses, so a paper keeps the same ones in any corpus.
        words=words.top(_WORDS, words.weight[words.tokens]),
        references=new["references"],
        venue=replace(old.venue, whole=new["venue"], words=new["venue words"]),
        workplace=replace(
            old.workplace, whole=new["workplace"], words=new["workplace words"], parts=places
        ),
        team_institutions=replace(teams, counts=teams.counts[:0], keys=institutions.keys),
    )
    return replace(part, contents=contents)
