"""Profiles: groups of mentions, with their evidence pooled on first use."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from graphres.evidence.arrays import Floats, Ints, distinct, offsets, pack, runs, spans
from graphres.evidence.bags import Bag, pool
from graphres.evidence.coauthors import Naming
from graphres.evidence.corpus import Corpus, Field


@dataclass
class Profiles:
    """Profile k holds the mentions `members[starts[k]:starts[k + 1]]`."""

    corpus: Corpus
    resolved: Naming  # who the coauthors are, as far as is known
    starts: Ints
    members: Ints
    lead: Ints  # each profile's fullest form of the name

    @cached_property
    def size(self) -> Ints:
        return np.diff(self.starts)

    @cached_property
    def first(self) -> Ints:
        """A mention of each profile."""
        return self.members[self.starts[:-1]]

    @cached_property
    def papers(self) -> Ints:
        return self.corpus.paper[self.members]

    @cached_property
    def block(self) -> Ints:
        return self.corpus.forms.block[self.lead]

    @cached_property
    def kin(self) -> tuple[Ints, Ints, csr_array]:
        """The distinct lead forms, each profile's place among them, and which are compatible."""
        leads = distinct(self.lead)
        return leads, np.searchsorted(leads, self.lead), self.corpus.forms.kin[leads][:, leads]

    @cached_property
    def forms(self) -> Bag:
        return pool(self.corpus.forms.each, self.starts, self.corpus.form[self.members])

    @cached_property
    def coauthor_blocks(self) -> Bag:
        return self.corpus.coauthors.blocks.pool(self.starts, self.members)

    @cached_property
    def coauthors(self) -> Bag:
        return self.corpus.coauthors.aliases.pool(self.starts, self.members)

    @cached_property
    def reach(self) -> Bag:
        """The coauthors of each profile's coauthors, but for its own name."""
        graph, near = self.corpus.coauthors, self.coauthors
        # Paths through a very common name join strangers.
        near = near.where(near.weight[near.tokens] > 0.3)
        far = pool(graph.neighbours, near.indptr, near.tokens)
        return far.where(graph.home[far.tokens] != np.repeat(self.block, far.sizes))

    @cached_property
    def institutes(self) -> Bag:
        return self.of(self.corpus.workplace, self.members)

    @cached_property
    def venues(self) -> Bag:
        return self.of(self.corpus.venue, self.papers)

    @cached_property
    def source_ids(self) -> Bag:
        return pool(self.corpus.source_ids, self.starts, self.members)

    @cached_property
    def topics(self) -> Floats:
        return self.corpus.topics[self.papers]

    @cached_property
    def centres(self) -> Floats:
        """The mean topic vector: the longer it is, the narrower the profile's interests."""
        shares = np.repeat(1 / self.size.astype(np.float32), self.size)
        mean = csr_array((shares, np.arange(len(shares)), self.starts))
        return mean @ self.topics

    def of(self, field: Field, rows: Ints, words: bool = False) -> Bag:
        return pool(field.words if words else field.whole, self.starts, field.row[rows])

    def own_papers(self, like: Bag) -> Bag:
        """Each profile's papers, as tokens of a bag that numbers papers first."""
        counts = np.ones(len(self.papers), np.float32)
        return replace(like, indptr=self.starts, tokens=self.papers, counts=counts)


def gather(corpus: Corpus, resolved: Naming, starts: Ints, members: Ints) -> Profiles:
    """The given groups of mentions as profiles, in the given order."""
    rank = np.maximum.reduceat(corpus.forms.rank[corpus.form[members]], starts[:-1])
    return Profiles(corpus, resolved, starts, members.astype(np.int32), corpus.forms.ranked[rank])


def group(corpus: Corpus, resolved: Naming, mentions: Ints) -> Profiles:
    """The profiles that these mentions make up, by lead form and then largest first.

    Forms are numbered block by block, so the profiles of one block stand together.
    """
    labels = resolved.node
    mentions = mentions[np.argsort(pack(labels[mentions], mentions))]
    found = gather(corpus, resolved, runs(labels[mentions]), mentions)
    order = np.argsort(pack(found.lead, len(labels) - found.size), kind="stable")
    _, at = spans(found.starts[order], found.size[order])
    starts = offsets(found.size[order])
    return Profiles(corpus, resolved, starts, found.members[at], found.lead[order])


def leads(corpus: Corpus, labels: Ints) -> Ints:
    """For each mention, the lead form of its profile."""
    rank = np.zeros(len(labels), np.int32)
    np.maximum.at(rank, labels, corpus.forms.rank[corpus.form])
    return corpus.forms.ranked[rank[labels]]
