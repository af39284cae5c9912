"""Profiles: groups of mentions, with their evidence pooled on first use."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from graphres.evidence.encoding.coauthors import CoauthorIndex
from graphres.evidence.encoding.contents import Field
from graphres.evidence.encoding.corpus import Corpus
from graphres.sparse.arrays import Floats, Ints, Mask, distinct, find, offsets, pack, runs, spans
from graphres.sparse.bags import Bag, Pairs, common, counted, pool
from graphres.sparse.lazy import lazy


class CompatibleForms(NamedTuple):
    """Which profiles have compatible names, told by their canonical forms."""

    forms: Ints  # the distinct canonical forms, sorted
    place: Ints  # by profile: where its own stands among them
    matrix: csr_array  # by place and place: 1 where the two are compatible


@dataclass
class Profiles:
    """Profile k holds the mentions `members[starts[k]:starts[k + 1]]`."""

    corpus: Corpus
    resolved: CoauthorIndex  # who the coauthors are, as far as is known
    starts: Ints
    members: Ints
    canonical: Ints  # each profile's fullest form of the name

    @lazy
    def size(self) -> Ints:
        return np.diff(self.starts)

    @lazy
    def first(self) -> Ints:
        """A mention of each profile."""
        return self.members[self.starts[:-1]]

    @lazy
    def papers(self) -> Ints:
        return self.corpus.paper[self.members]

    @lazy
    def block(self) -> Ints:
        return self.corpus.forms.block[self.canonical]

    @lazy
    def compatible(self) -> CompatibleForms:
        forms = distinct(self.canonical)
        matrix = self.corpus.forms.among(forms)
        matrix.data = np.ones(matrix.nnz)
        return CompatibleForms(forms, np.searchsorted(forms, self.canonical), matrix)

    @lazy
    def forms(self) -> Bag:
        return counted(self.starts, self.corpus.form[self.members], len(self.corpus.forms.block))

    @lazy
    def coauthor_lists(self) -> Bag:
        """Each member's coauthors, as mentions."""
        return self.corpus.coauthors_of(self.members)

    @lazy
    def coauthor_blocks(self) -> Bag:
        return self.corpus.coauthors.blocks.pool(self.coauthor_lists, self.starts)

    @lazy
    def coauthors(self) -> Bag:
        return self.corpus.coauthors.aliases.pool(self.coauthor_lists, self.starts)

    @lazy
    def reach(self) -> Bag:
        """The coauthors of each profile's coauthors, but for its own name."""
        graph = self.corpus.coauthors
        near = self.coauthors
        # Paths through a very common name join strangers.
        near = near.where(near.weight[near.tokens] > 0.3)
        far = pool(graph.neighbours, near.indptr, near.tokens)
        return far.where(graph.home.take(far.tokens) != np.repeat(self.block, far.sizes))

    @lazy
    def institutes(self) -> Bag:
        return self.of(self.corpus.workplace, self.members)

    @lazy
    def places(self) -> list[Bag]:
        """Institutions, cities and countries."""
        field = self.corpus.workplace
        return [pool(part, self.starts, field.row[self.members]) for part in field.parts]

    @lazy
    def venues(self) -> Bag:
        return self.of(self.corpus.venue, self.papers)

    @lazy
    def namesake_ranks(self) -> Bag:
        return pool(self.corpus.namesake_ranks, self.starts, self.members)

    @lazy
    def source_ids(self) -> Bag:
        return pool(self.corpus.source_ids, self.starts, self.members)

    @lazy
    def topics(self) -> Floats:
        return self.corpus.topics[self.papers]

    @lazy
    def centres(self) -> Floats:
        """The mean topic vector: the longer it is, the narrower the profile's interests."""
        return self.means(self.topics)

    def means(self, vectors: Floats) -> Floats:
        """Each profile's mean of its members' vectors."""
        shares = np.repeat(1 / self.size.astype(np.float32), self.size)
        mean = csr_array((shares, np.arange(len(shares)), self.starts))
        return mean @ vectors

    def mentions(self, profile: int) -> Ints:
        return self.members[self.starts[profile] : self.starts[profile + 1]]

    def take(self, which: Ints) -> "Profiles":
        _, at = spans(self.starts[which], self.size[which])
        starts = offsets(self.size[which])
        return Profiles(self.corpus, self.resolved, starts, self.members[at], self.canonical[which])

    def among(self, pairs: Pairs) -> tuple["Profiles", Pairs]:
        """Only the profiles of these pairs, if that saves pooling the evidence of many others."""
        used = np.zeros(len(self.size), bool)
        used[pairs.large] = used[pairs.small] = True
        if self.size[used].sum() > 0.8 * len(self.members) or not used.any():
            return self, pairs
        place = np.cumsum(used, dtype=np.int32) - np.int32(1)
        return self.take(np.flatnonzero(used)), Pairs(place[pairs.large], place[pairs.small])

    def contested(self) -> "Profiles":
        """Only the profiles that have another of compatible name."""
        _, place, compatible = self.compatible
        return self.take(np.flatnonzero((compatible @ np.bincount(place))[place] > 1))

    def of(self, field: Field, rows: Ints, words: bool = False) -> Bag:
        """A field's pooled values, or their `words`. `rows` are `members` or `papers`."""
        return pool(field.words if words else field.whole, self.starts, field.row[rows])

    def citable(self) -> Bag:
        """The references that mean each profile's papers, as tokens of `Corpus.references`."""
        own = pool(self.corpus.citable, self.starts, self.papers)
        cited = self.corpus.references
        tokens, known = find(cited.keys, self.corpus.citable.keys[own.tokens])
        own = replace(own, tokens=tokens.astype(np.int32), weight=cited.weight)
        return replace(own, frequency=cited.frequency).where(known)

    def share_paper(self, pairs: Pairs) -> Mask:
        own = counted(self.starts, self.papers, len(self.corpus.team))
        return common(own, pairs) > 0


def gather(corpus: Corpus, resolved: CoauthorIndex, starts: Ints, members: Ints) -> Profiles:
    """The given groups of mentions as profiles, in the given order."""
    rank = np.maximum.reduceat(corpus.forms.rank[corpus.form[members]], starts[:-1])
    return Profiles(corpus, resolved, starts, members.astype(np.int32), corpus.forms.ranked[rank])


def group(corpus: Corpus, resolved: CoauthorIndex, labels: Ints, mentions: Ints) -> Profiles:
    """The profiles that these mentions make up, by canonical form and then largest first.

    Forms are numbered block by block, so the profiles of one block stand together.
    """
    mentions = mentions[np.argsort(pack(labels[mentions], mentions))]
    profiles = gather(corpus, resolved, runs(labels[mentions]), mentions)
    rank = pack(profiles.canonical, len(labels) - profiles.size)
    return profiles.take(np.argsort(rank, kind="stable"))


def canonical_forms(corpus: Corpus, labels: Ints) -> Ints:
    """For each mention, the canonical form of its profile."""
    rank = np.zeros(len(labels), np.int32)
    np.maximum.at(rank, labels, corpus.forms.rank[corpus.form])
    return corpus.forms.ranked[rank[labels]]
