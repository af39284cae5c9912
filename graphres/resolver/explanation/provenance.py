"""Say why profiles were merged, and find the two mentions that show it best."""

from collections.abc import Iterator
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
from graphres.packed import PackedValues
from graphres.resolver.explanation.merge_table import GRAPH, MergeTable
from graphres.resolver.history import History, ScoredPairs, sizes
from graphres.resolver.protocol import Progress, silent
from graphres.sparse import kernels
from graphres.sparse.arrays import Floats, Ints, distinct, offsets, spans
from graphres.sparse.bags import Bag

_LISTED = 3  # coauthors named in a reason
_CHUNK = 20_000
_CACHED = 1 << 16
ONLY_NAMES = "equal names with no coauthors or text to compare, which need less evidence"

Members = tuple[Ints, Ints]  # the starts and the mentions of some profiles


class Shared(NamedTuple):
    """How many tokens each pair shares, and for the most telling few a mention that has each."""

    number: Ints
    large: Ints  # a row for each pair, as are the next two
    small: Ints
    token: Ints  # as the source bag has it, on the small side


class Accounts(NamedTuple):
    """For each pair, two mentions and what they have in common."""

    a: Ints
    b: Ints
    reasons: list[tuple[str, ...]]


def _shared(
    bag: Bag, rows: Ints, rename: Ints, members: Members, pairs: tuple[Ints, Ints]
) -> Shared:
    """`rows` are those of the members."""
    large, small = (side.astype(np.int32) for side in pairs)
    number, best = np.zeros(len(large), np.int32), np.zeros((3, len(large), _LISTED), np.int32)
    given = members[0], rows.astype(np.int32), bag.indptr, bag.tokens, rename, bag.weight
    holder = kernels.scratch(len(bag.weight), np.int32)
    kernels.witness(np.argsort(large, kind="stable"), large, small, *given, holder, number, best)
    return Shared(number, members[1][best[0]], members[1][best[1]], best[2])


class Narrator:
    """Puts into words what profiles of one corpus have in common."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        self._venues: dict[int, str] = {}  # by row of the field, since papers may be on disk
        self._workplaces: dict[int, tuple[str, ...]] = {}
        self._parsed = lru_cache(_CACHED)(lambda k: names.parse(corpus.columns.spellings[k]))

    def accounts(
        self, members: Members, pairs: tuple[Ints, Ints], details: dict[str, Floats]
    ) -> Accounts:
        corpus, (starts, mentions) = self._corpus, members
        teams, none = corpus.coauthors_of(mentions), np.zeros(0, np.int32)

        def coauthors(index: CoauthorIndex) -> Shared:
            return _shared(index.weigh(teams), np.arange(len(mentions)), index.node, members, pairs)

        named, alike = coauthors(corpus.coauthors.aliases), coauthors(corpus.coauthors.blocks)
        place = _shared(
            corpus.workplace.whole, corpus.workplace.row[mentions], none, members, pairs
        )
        outlets = corpus.venue.row[corpus.paper[mentions]]
        venue = _shared(corpus.venue.whole, outlets, none, members, pairs)
        a, b = (mentions[starts[side]] for side in pairs)
        for one in (venue, alike, place, named):  # the last that a pair shares gives its mentions
            a = np.where(one.number, one.large[:, 0], a)
            b = np.where(one.number, one.small[:, 0], b)

        quoted = [name for name, feature in FEATURES.items() if feature.words and name in details]
        remarks = np.zeros(len(a), np.int64)
        for bit, name in enumerate(quoted):
            remarks |= (details[name] > FEATURES[name].least) << bit
        worded = {bits: _remarks(quoted, bits) for bits in distinct(remarks).tolist()}
        exact = (
            self._coauthors(named, "shared coauthors", named.number > 0),
            self._coauthors(
                alike,
                "coauthors with the same surname and initial",
                named.number < np.sign(alike.number),
            ),
            self._places(place),
            self._outlets(venue),
        )
        spellings = corpus.columns.spelling[a].tolist(), corpus.columns.spelling[b].tolist()
        written = corpus.columns.names(a), corpus.columns.names(b)
        reasons = []
        for bits, mine, theirs, x, y, team, like, there, outlet in zip(
            remarks.tolist(), *spellings, *written, *exact, strict=True
        ):
            same, paths, places, rest = worded[bits]
            is_same = mine == theirs or self._parsed(mine)[2:] == self._parsed(theirs)[2:]
            name = same + x if is_same else f"like names: {x} / {y}"
            facts = name, team or like or paths, there or places, outlet
            reasons.append((*filter(None, facts), *rest))
        return Accounts(a, b, reasons)

    def _coauthors(self, shared: Shared, what: str, wanted: np.ndarray) -> list[str]:
        found, at = [""] * len(wanted), np.flatnonzero(wanted)
        count = shared.number[at]
        listed = shared.token[at][np.arange(_LISTED) < count[:, None]]
        spellings = self._corpus.columns.spelling[listed].tolist()
        families = [self._parsed(spelling).family for spelling in spellings]
        ends = pairwise(offsets(np.minimum(count, _LISTED)).tolist())
        for k, more, (start, end) in zip(
            at.tolist(), (count - _LISTED).tolist(), ends, strict=True
        ):
            text = f"{what}: {', '.join(families[start:end])}"
            found[k] = f"{text} and {more} more" if more > 0 else text
        return found

    def _places(self, shared: Shared) -> list[str]:
        found, at = [""] * len(shared.number), np.flatnonzero(shared.number)
        sides = (map(self._affiliations, side[at, 0].tolist()) for side in shared[1:3])
        for k, text in zip(at.tolist(), map(_workplace, *sides), strict=True):
            found[k] = text
        return found

    def _affiliations(self, mention: int) -> tuple[str, ...]:
        if (row := self._corpus.workplace.row.item(mention)) not in self._workplaces:
            self._workplaces[row] = self._corpus.mentions[mention].affiliations
        return self._workplaces[row]

    def _outlets(self, shared: Shared) -> list[str]:
        corpus, papers = self._corpus, self._corpus.paper[shared.small[:, 0]]
        rows = np.where(shared.number, corpus.venue.row[papers], -1).tolist()
        for row, paper in dict(zip(rows, papers.tolist(), strict=True)).items():
            if row not in self._venues:
                self._venues[row] = f"same venue: {corpus.papers[paper].venue[:120]}" * (row >= 0)
        return list(map(self._venues.__getitem__, rows))

    def describe(self, labels: Ints, scored: ScoredPairs) -> Iterator[tuple[ScoredPairs, Accounts]]:
        """Scored pairs, whose profiles are those of `labels`, in parts with their accounts."""
        order, size = np.argsort(labels, kind="stable"), sizes(labels)
        starts = offsets(size)
        for first in range(0, len(scored.logit), _CHUNK):
            part = scored.where(np.arange(first, min(first + _CHUNK, len(scored.logit))))
            large, small = labels[part.large], labels[part.small]
            used = distinct(np.r_[large, small])
            members = offsets(size[used]), order[spans(starts[used], size[used])[1]]
            pairs = np.searchsorted(used, large), np.searchsorted(used, small)
            yield part, self.accounts(members, pairs, part.details)


def _remarks(quoted: list[str], bits: int) -> tuple[str, str, str, tuple[str, ...]]:
    """The words before a name; those for want of a coauthor and of an affiliation; the rest."""
    holding = compress(quoted, (bits >> bit & 1 for bit in range(len(quoted))))
    words = {name: FEATURES[name].words for name in holding}
    same = " ".join(filter(None, ("same", words.pop("name_rarity", ""), "name: ")))
    paths, places = words.pop("three_hops", ""), words.pop("address_cosine", "")
    return same, paths, words.pop("same_institution", places), tuple(words.values())


@lru_cache(_CACHED)
def _workplace(mine: tuple[str, ...], theirs: tuple[str, ...]) -> str:
    common = [text for text in theirs if text in mine]
    if not common:
        phrases = set(map(terms.place, mine))
        common = [text for text in theirs if terms.place(text) in phrases]
    return f"same affiliation: {common[0][:120]}" if common else "same e-mail domain"


def describe(
    corpus: Corpus, labels: Ints, scored: ScoredPairs
) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """For each pair two mentions and the reasons, of which none quotes a feature."""
    for _, (a, b, reasons) in Narrator(corpus).describe(labels, replace(scored, details={})):
        yield from zip(a.tolist(), b.tolist(), reasons, strict=True)


def merges(corpus: Corpus, history: History, progress: Progress = silent) -> Iterator[MergeTable]:
    narrator, done = Narrator(corpus), 0
    total = sum(len(scored.logit) for scored in history.rounds)
    for step, (labels, merged) in enumerate(history.replay(), 1):
        for scored, (a, b, reasons) in narrator.describe(labels, merged):
            details = scored.details
            for k in np.flatnonzero(details["lenient"]).tolist():
                reasons[k] += (ONLY_NAMES,)
            yield MergeTable(
                a,
                b,
                _probability(scored.logit),
                np.full(len(a), step, np.int32),
                PackedValues.of((("ensemble", *each) for each in reasons), tuple[str, ...]),
                {expert: _probability(details[expert]) for expert in EXPERTS},
                {k: np.expm1(details[name], dtype=float).round(3) for k, name in GRAPH.items()},
            )
            progress("explain", done := done + len(a), total)


def _probability(logit: Floats) -> Floats:
    return sigmoid(logit.astype(float)).round(4)
