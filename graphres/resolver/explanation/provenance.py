"""Say why profiles were merged, and find the two mentions that show it best.

This works on arrays, for all of a run's merges at once, and says only what the two sides share.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.ensemble.feature_spec import EXPERTS, FEATURES
from graphres.ensemble.logistic import sigmoid
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.coauthors import CoauthorIndex
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles, gather
from graphres.packed import PackedValues
from graphres.progress import Progress, silent
from graphres.resolver.explanation import phrases
from graphres.resolver.explanation.merge_table import GRAPH, MergeTable
from graphres.resolver.explanation.phrases import LISTED
from graphres.resolver.history import History, ScoredPairs, sizes
from graphres.sparse import kernels
from graphres.sparse.arrays import Floats, Ints, Mask, distinct, offsets, spans
from graphres.sparse.bags import Bag, Pairs

_CHUNK = 20_000  # pairs
_CACHED = 1 << 16
_AS_THEY_ARE = np.zeros(0, np.int32)  # in place of a renaming of tokens


class _Shared(NamedTuple):
    """How many tokens each pair shares, and for the most telling few a mention that has each."""

    number: Ints
    large: Ints  # a row for each pair, as are the next two
    small: Ints
    token: Ints  # as the source bag has it, on the small side


class _Accounts(NamedTuple):
    """For each pair, two mentions and what they have in common."""

    a: Ints
    b: Ints
    reasons: list[tuple[str, ...]]


class _Remarks(NamedTuple):
    """What a pair's features say."""

    is_rare: bool  # the name
    paths: str  # said when no coauthor is shared
    place: str  # said when no affiliation is shared
    others: tuple[str, ...]


def _shared(bag: Bag, rows: Ints, rename: Ints, profiles: Profiles, pairs: Pairs) -> _Shared:
    """`rows` are those of the profiles' mentions in the bag."""
    number = np.zeros(len(pairs.large), np.int32)
    best = np.zeros((3, len(pairs.large), LISTED), np.int32)
    kernels.witness(
        np.argsort(pairs.large, kind="stable"),
        pairs.large.astype(np.int32),
        pairs.small.astype(np.int32),
        profiles.starts,
        rows.astype(np.int32),
        bag.indptr,
        bag.tokens,
        rename,
        bag.weight,
        kernels.scratch(len(bag.weight), np.int32),
        number,
        best,
    )
    in_large, in_small, token = best
    return _Shared(number, profiles.members[in_large], profiles.members[in_small], token)


class Narrator:
    """Puts into words what profiles of one corpus have in common."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        # By row of the field, so that a paper is unpacked once for each venue or workplace.
        self._venues: dict[int, str] = {}
        self._workplaces: dict[int, tuple[str, ...]] = {}

    def describe(
        self, labels: Ints, scored: ScoredPairs
    ) -> Iterator[tuple[ScoredPairs, _Accounts]]:
        """Scored pairs, whose profiles are those of `labels`, in parts with their accounts."""
        corpus = self._corpus
        order = np.argsort(labels, kind="stable")
        size = sizes(labels)
        starts = offsets(size)
        for first in range(0, len(scored.logit), _CHUNK):
            part = scored.where(np.arange(first, min(first + _CHUNK, len(scored.logit))))
            ends = labels[part.large], labels[part.small]
            used = distinct(np.concatenate(ends))
            members = order[spans(starts[used], size[used])[1]]
            profiles = gather(corpus, corpus.coauthors.aliases, offsets(size[used]), members)
            pairs = Pairs._make(np.searchsorted(used, end) for end in ends)
            yield part, self.accounts(profiles, pairs, part.details)

    def accounts(self, profiles: Profiles, pairs: Pairs, details: dict[str, Floats]) -> _Accounts:
        corpus = self._corpus
        mentions = profiles.members
        teams = corpus.coauthors_of(mentions)

        def coauthors(index: CoauthorIndex) -> _Shared:
            rows = np.arange(len(mentions))
            return _shared(index.weigh(teams), rows, index.node, profiles, pairs)

        named = coauthors(corpus.coauthors.aliases)
        alike = coauthors(corpus.coauthors.blocks)
        workplaces = corpus.workplace.row[mentions]
        place = _shared(corpus.workplace.whole, workplaces, _AS_THEY_ARE, profiles, pairs)
        venues = corpus.venue.row[corpus.paper[mentions]]
        venue = _shared(corpus.venue.whole, venues, _AS_THEY_ARE, profiles, pairs)
        a = mentions[profiles.starts[pairs.large]]
        b = mentions[profiles.starts[pairs.small]]
        for shared in (venue, alike, place, named):  # the last that a pair has gives its mentions
            a = np.where(shared.number, shared.large[:, 0], a)
            b = np.where(shared.number, shared.small[:, 0], b)

        only_alike = (alike.number > 0) & (named.number == 0)
        columns = zip(
            _remarks(details, len(a)),
            corpus.columns.names(a),
            corpus.columns.names(b),
            self._coauthors(named, named.number > 0, phrases.shared_coauthors),
            self._coauthors(alike, only_alike, phrases.like_coauthors),
            self._places(place),
            self._venue_of(venue),
            strict=True,
        )
        reasons = []
        for remarks, mine, theirs, team, like_team, affiliation, outlet in columns:
            if mine == theirs or names.parse(mine).folded == names.parse(theirs).folded:
                name = phrases.same_name(mine, remarks.is_rare)
            else:
                name = phrases.like_names(mine, theirs, remarks.is_rare)
            facts = name, team or like_team or remarks.paths, affiliation or remarks.place, outlet
            reasons.append((*filter(None, facts), *remarks.others))
        return _Accounts(a, b, reasons)

    def _coauthors(
        self, shared: _Shared, wanted: Mask, phrase: Callable[[Sequence[str], int], str]
    ) -> list[str]:
        texts = [""] * len(wanted)
        pairs = np.flatnonzero(wanted)
        counts = shared.number[pairs]
        listed = shared.token[pairs][np.arange(LISTED) < counts[:, None]]
        written = list(self._corpus.columns.names(listed))
        ends = pairwise(offsets(np.minimum(counts, LISTED)).tolist())
        for pair, count, (start, end) in zip(pairs.tolist(), counts.tolist(), ends, strict=True):
            texts[pair] = phrase(written[start:end], count)
        return texts

    def _places(self, shared: _Shared) -> list[str]:
        texts = [""] * len(shared.number)
        for pair in np.flatnonzero(shared.number).tolist():
            mine = self._affiliations(shared.large.item(pair, 0))
            theirs = self._affiliations(shared.small.item(pair, 0))
            texts[pair] = _workplace(mine, theirs)
        return texts

    def _affiliations(self, mention: int) -> tuple[str, ...]:
        row = self._corpus.workplace.row.item(mention)
        if row not in self._workplaces:
            self._workplaces[row] = self._corpus.mentions[mention].affiliations
        return self._workplaces[row]

    def _venue_of(self, shared: _Shared) -> list[str]:
        corpus = self._corpus
        pairs = np.flatnonzero(shared.number)
        papers = corpus.paper[shared.small[pairs, 0]]
        rows = corpus.venue.row[papers].tolist()
        for row, paper in dict(zip(rows, papers.tolist(), strict=True)).items():
            if row not in self._venues:
                self._venues[row] = phrases.same_venue([corpus.papers[paper].venue])
        texts = [""] * len(shared.number)
        for pair, row in zip(pairs.tolist(), rows, strict=True):
            texts[pair] = self._venues[row]
        return texts


def _remarks(details: dict[str, Floats], count: int) -> list[_Remarks]:
    """Few sets of features occur, so each set is worded once. A pair's set is a bit for each."""
    quoted = [name for name, feature in FEATURES.items() if feature.words and name in details]
    sets = np.zeros(count, np.int64)
    for bit, name in enumerate(quoted):
        sets |= (details[name] > FEATURES[name].least) << bit
    worded = {}
    for bits in distinct(sets).tolist():
        holding = compress(quoted, (bits >> bit & 1 for bit in range(len(quoted))))
        words = {name: phrases.of_feature(name) for name in holding}
        is_rare = bool(words.pop("name_rarity", ""))
        paths = words.pop("three_hops", "")
        addresses = words.pop("address_cosine", "")
        place = words.pop("same_institution", addresses)
        worded[bits] = _Remarks(is_rare, paths, place, tuple(words.values()))
    return list(map(worded.__getitem__, sets.tolist()))


@lru_cache(_CACHED)
def _workplace(mine: tuple[str, ...], theirs: tuple[str, ...]) -> str:
    common = [text for text in theirs if text in mine]
    if not common:
        places = set(map(terms.place, mine))
        common = [text for text in theirs if terms.place(text) in places]
    return phrases.same_affiliation(common[0]) if common else "same e-mail domain"


def describe(
    corpus: Corpus, labels: Ints, scored: ScoredPairs
) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """For each pair two mentions and the reasons, of which none quotes a feature."""
    for _, (a, b, reasons) in Narrator(corpus).describe(labels, replace(scored, details={})):
        yield from zip(a.tolist(), b.tolist(), reasons, strict=True)


def merges(corpus: Corpus, history: History, progress: Progress = silent) -> Iterator[MergeTable]:
    narrator = Narrator(corpus)
    done = 0
    total = sum(len(scored.logit) for scored in history.rounds)
    for step, (labels, merged) in enumerate(history.replay(), 1):
        for scored, (a, b, reasons) in narrator.describe(labels, merged):
            details = scored.details
            for k in np.flatnonzero(details["lenient"]).tolist():
                reasons[k] += (phrases.ONLY_NAMES,)
            yield MergeTable(
                a,
                b,
                _probability(scored.logit),
                np.full(len(a), step, np.int32),
                PackedValues.of((("ensemble", *each) for each in reasons), tuple[str, ...]),
                {expert: _probability(details[expert]) for expert in EXPERTS},
                {k: np.expm1(details[name], dtype=float).round(3) for k, name in GRAPH.items()},
            )
            done += len(a)
            progress("explain", done, total)


def _probability(logit: Floats) -> Floats:
    return sigmoid(logit.astype(float)).round(4)
