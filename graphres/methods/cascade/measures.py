"""What the weak classifiers measure on pairs of profiles: from 0 to 1, or NaN without data."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.profiles import Profiles, gather
from graphres.methods.cascade import letters
from graphres.methods.common.blocking import Blocks
from graphres.methods.common.fields import Column, Fields, by_form
from graphres.names import First, Middle
from graphres.sparse.arrays import Floats, Ints, pack, runs
from graphres.sparse.bags import Bag, Overlap, Pairs, overlap, shared

_FIRST = {First.CLASH: 0, First.TYPO: 0.4, First.INITIAL: 0.5, First.VARIANT: 0.7, First.EQUAL: 0.8}
_MIDDLE = {Middle.INITIAL: 0.15, Middle.EQUAL: 0.2}


class Entities:
    """The profiles that a batch of blocks holds at one moment."""

    def __init__(self, fields: Fields, blocks: Blocks, labels: Ints, mentions: Ints) -> None:
        corpus = fields.corpus
        owner = pack(blocks.block[corpus.form[mentions]], labels[mentions])
        # The fullest name comes first in each, and speaks for it.
        order = np.lexsort((-corpus.forms.rank[corpus.form[mentions]], owner))
        starts = runs(owner[order])
        self.fields = fields
        self.profiles: Profiles = gather(corpus, corpus.coauthors.aliases, starts, mentions[order])
        self._blocks = blocks
        self._bags: dict[int, Bag] = {}

    @cached_property
    def pairs(self) -> Pairs:
        """Every two of compatible name."""
        canonical = self.profiles.canonical
        size = self.profiles.size
        order = np.argsort(pack(self._blocks.block[canonical], canonical), kind="stable").astype(
            np.int32
        )
        a, b = (order[side] for side in self._blocks.among(self.profiles.first[order]))
        if size.max(initial=1) == 1:
            return Pairs(a, b)
        swap = size[b] > size[a]
        pairs = Pairs(np.where(swap, b, a), np.where(swap, a, b))
        return pairs.where(np.argsort(pairs.large, kind="stable"))

    def bag(self, column: Column) -> Bag:
        if id(column) not in self._bags:
            self._bags[id(column)] = column.pool(self.profiles.starts, self.profiles.members)
        return self._bags[id(column)]

    def overlap(self, column: Column, pairs: Pairs) -> Overlap:
        return overlap(self.bag(column), self.bag(column), pairs)

    def share(self, column: Column, pairs: Pairs) -> Floats:
        """The share of the shorter of two bags that the other holds."""
        sizes = self.bag(column).sizes
        least = np.maximum(np.minimum(sizes[pairs.large], sizes[pairs.small]), 1)
        return (self.overlap(column, pairs).shared / least).astype(np.float32)

    def names(self, pairs: Pairs, measure: Callable[[names.Name, names.Name], float]) -> Floats:
        written = self.fields.corpus.forms.names
        first = self.profiles.first

        def of_forms(a: Ints, b: Ints) -> dict[str, Floats]:
            both = zip(a.tolist(), b.tolist(), strict=True)
            return {"": np.array([measure(written[x], written[y]) for x, y in both])}

        return by_form(self.fields.corpus, Pairs(*map(first.take, pairs)), of_forms)[""]


def _surname(a: names.Name, b: names.Name) -> float:
    """Of the likest parts, since a compound surname is often cut or turned."""
    return max((letters.similarity(x, y) for x in a.surname for y in b.surname), default=np.nan)


def _forenames(a: names.Name, b: names.Name) -> float:
    first, middle = names.agreement(a, b)
    return _FIRST[first] + _MIDDLE.get(middle, 0) if first and middle else 0


def _rarity(entities: Entities, pairs: Pairs) -> Floats:
    """Of the vaguer name: a tenth for each power of ten."""
    common = entities.fields.corpus.forms.commonness[entities.profiles.canonical].sum(axis=1)
    return np.clip(-np.maximum(common[pairs.large], common[pairs.small]) / 10, 0, 1)


def _rare_coauthors(entities: Entities, pairs: Pairs) -> Floats:
    """One coauthor of unique name gives about 0.63, and two 0.86."""
    return -np.expm1(-entities.overlap(entities.fields.coauthors, pairs).weight)


def _citation(entities: Entities, pairs: Pairs) -> Floats:
    cited = entities.bag(entities.fields.references)
    own = entities.profiles.citable()
    cites = (shared(cited, own, pairs) + shared(own, cited, pairs) > 0).astype(np.float32)
    return np.where(cited.sizes[pairs.large] + cited.sizes[pairs.small], cites, np.nan)


class Measure(NamedTuple):
    cost: int  # the work for a pair, roughly; a fixed figure, so that training is repeatable
    of: Callable[[Entities, Pairs], Floats]


MEASURES = {
    "surname": Measure(1, lambda e, pairs: e.names(pairs, _surname)),
    "forenames": Measure(1, lambda e, pairs: e.names(pairs, _forenames)),
    "name rarity": Measure(1, _rarity),
    "coauthors": Measure(2, lambda e, pairs: e.share(e.fields.coauthors, pairs)),
    "rare coauthors": Measure(2, _rare_coauthors),
    "venue": Measure(2, lambda e, pairs: e.share(e.fields.journal, pairs)),
    "title": Measure(3, lambda e, pairs: e.overlap(e.fields.words("title"), pairs).cosine),
    "affiliation": Measure(3, lambda e, pairs: e.share(e.fields.words("affiliation"), pairs)),
    "keywords": Measure(3, lambda e, pairs: e.share(e.fields.words("keywords"), pairs)),
    "abstract": Measure(6, lambda e, pairs: e.overlap(e.fields.words("abstract"), pairs).cosine),
    "references": Measure(4, lambda e, pairs: e.share(e.fields.references, pairs)),
    "citation": Measure(4, _citation),
}
