"""Choose which of its namesakes a profile is weighed against, as the last rounds of a run do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.profiles import Profiles, gather
from graphres.resolver import rounds
from graphres.resolver.blocking.candidates import candidates
from graphres.resolver.blocking.cross_block import FormPairs, across
from graphres.resolver.constraints.cannot_link import names_clash
from graphres.resolver.explanation.known import UNRESOLVED, KnownAuthors
from graphres.sparse.arrays import Ints, Mask, distinct, offsets, pack, unpack
from graphres.sparse.bags import Pairs


@dataclass
class Query:
    """A profile that seeks its author. Mentions and authors are numbers of `KnownAuthors`."""

    mentions: Ints
    namesakes: Ints  # the other authors of a like name
    linked: Ints  # those of them that share an identifier with it, whatever their names
    barred: Ints = field(default_factory=lambda: np.zeros(0, int))  # and that curators ruled out
    other: Ints | None = None  # the one profile to compare it with; None for its best matches
    is_second: bool = False  # whether reasons speak of `other` first


class Weighed(NamedTuple):
    """The profiles of some queries, and the pairs that are to be scored."""

    profiles: Profiles
    pairs: Pairs
    author: Ints  # by profile: its number if it is a namesake, else `UNRESOLVED`
    # By pair:
    query: Ints  # its place among the queries
    seeker: Ints  # the query's own profile
    candidate: Ints  # and the other


def independent(known: KnownAuthors, queries: Sequence[Query]) -> Iterator[list[int]]:
    """Groups of queries that share no block, and so can be weighed together without effect."""
    block = known.corpus.coauthors.blocks.node
    groups: list[tuple[set[int], list[int]]] = []
    for number, query in enumerate(queries):
        blocks = set(block[np.concatenate(_profiles_of(known, query))].tolist())
        home = next((group for group in groups if group[0].isdisjoint(blocks)), None)
        if home is None:
            groups.append((blocks, [number]))
        else:
            home[0].update(blocks)
            home[1].append(number)
    return (members for _, members in groups)


def _profiles_of(known: KnownAuthors, query: Query) -> list[Ints]:
    own = [query.mentions] if query.other is None else [query.mentions, query.other]
    return own + known.mentions_of(query.namesakes)


def choose(known: KnownAuthors, queries: Sequence[Query], most: int) -> Weighed:
    """For independent queries. Each gets at least `most` candidates, if it has as many."""
    members: list[Ints] = []
    query_of: list[int] = []
    authors: list[int] = []
    is_seeker: list[bool] = []
    is_required: list[bool] = []
    is_barred: list[bool] = []
    for number, query in enumerate(queries):
        own = _profiles_of(known, query)
        namesakes = query.namesakes.tolist()
        given = len(own) - len(namesakes)
        linked = set(query.linked.tolist())
        barred = set(query.barred.tolist())
        members += own
        query_of += [number] * len(own)
        authors += [UNRESOLVED] * given + namesakes
        is_seeker += [True] + [False] * (len(own) - 1)
        is_required += [False] + [True] * (given - 1) + [a in linked for a in namesakes]
        is_barred += [False] * given + [author in barred for author in namesakes]
    starts = offsets(np.array(list(map(len, members))))
    profiles = gather(known.corpus, known.coauthors, starts, np.concatenate(members))
    # The order that `candidates` needs. The authors' numbers, which differ between two indexes
    # of one library, decide no tie.
    order = np.lexsort((profiles.first, -profiles.size, profiles.canonical))
    profiles = profiles.take(order)
    query_number = np.array(query_of)[order]
    seekers = np.flatnonzero(np.array(is_seeker)[order])
    seeker_of = seekers[np.argsort(query_number[seekers])][query_number]

    likely = _likely(profiles, seeker_of, max(most, rounds.FINAL_CANDIDATES))
    pairs = _oriented(profiles, seeker_of[likely], likely)
    likely = likely[~(profiles.share_paper(pairs) | names_clash(profiles, pairs))]
    candidate = distinct(np.concatenate([likely, np.flatnonzero(np.array(is_required)[order])]))
    candidate = candidate[~np.array(is_barred)[order][candidate]]
    seeker = seeker_of[candidate]
    pairs = _oriented(profiles, seeker, candidate)
    author = np.array(authors)[order]
    return Weighed(profiles, pairs, author, query_number[candidate], seeker, candidate)


def _oriented(profiles: Profiles, seeker: Ints, candidate: Ints) -> Pairs:
    """The smaller profile chooses among rivals; of two equals, the one that seeks."""
    is_larger = profiles.size[seeker] > profiles.size[candidate]
    large = np.where(is_larger, seeker, candidate).astype(np.int32)
    small = np.where(is_larger, candidate, seeker).astype(np.int32)
    return Pairs(large, small)


def _likely(profiles: Profiles, seeker_of: Ints, most: int) -> Ints:
    """The profiles that their seeker would choose as candidates, or that would choose it."""
    is_seeker = seeker_of == np.arange(len(seeker_of))
    chooses = is_seeker | (profiles.size < profiles.size[seeker_of])
    chosen = [candidates(profiles, most, chooses)]
    similar = _similar_forms(profiles, seeker_of, is_seeker)
    if len(similar.a):
        chosen.append(across(profiles, similar))
    large, small = map(np.concatenate, zip(*chosen, strict=True))
    return distinct(np.r_[large[seeker_of[large] == small], small[seeker_of[small] == large]])


def _similar_forms(profiles: Profiles, seeker_of: Ints, is_seeker: Mask) -> FormPairs:
    """The like names of seekers and of the namesakes whose fullest name is not compatible."""
    forms = profiles.corpus.forms
    entry = forms.compatible.locate(profiles.canonical[seeker_of], profiles.canonical)
    keys: list[Ints] = [np.zeros(0, np.int64)]
    for profile in np.flatnonzero((entry < 0) & ~is_seeker).tolist():
        mine = profiles.forms.row(seeker_of.item(profile))
        theirs = profiles.forms.row(profile)
        keys.append(pack(mine.repeat(len(theirs)), np.tile(theirs, len(mine))))
    a, b = unpack(distinct(np.concatenate(keys)))
    similarity = (forms.compatible.locate(a, b) >= 0).astype(np.float32)
    for k in np.flatnonzero(forms.block[a] != forms.block[b]).tolist():
        similarity[k] = names.similarity(forms.names[a.item(k)], forms.names[b.item(k)])
    return FormPairs(a, b, similarity).where(np.flatnonzero(similarity > 0))
