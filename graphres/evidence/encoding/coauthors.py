"""The coauthor graph before anything is resolved: its nodes are names."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.sparse.arrays import Floats, Ints, cut, distinct, offsets, pack, runs, spans
from graphres.sparse.bags import Bag, bag, ones, pool

MOST = 24  # coauthors that speak for one mention, however large its team
_NEIGHBOURS = 24  # of a node, that longer paths may pass through
_CHUNK = 50_000  # mentions


@dataclass
class CoauthorIndex:
    """One way of identifying coauthors: by block, by alias or by profile."""

    node: Ints  # by mention
    # By node:
    weight: Floats
    frequency: Floats

    def weigh(self, lists: Bag) -> Bag:
        """Lists of coauthors' mentions, with the weights that their nodes will have."""
        return replace(lists, weight=self.weight, frequency=self.frequency)

    def pool(self, lists: Bag, starts: Ints) -> Bag:
        """The nodes in each run of lists."""
        rows = np.arange(lists.height, dtype=np.int32)
        return pool(self.weigh(lists), starts, rows, self.node)


@dataclass
class Coauthors:
    # By paper: its mentions. A large team is sampled by the hash of the name, so that two papers
    # of one collaboration show the same few people, and the work stays linear.
    teams: Bag
    blocks: CoauthorIndex  # by surname and initial, which survives abbreviation
    aliases: CoauthorIndex  # by the whole first name too, where surname and initial are common
    neighbours: Bag  # each alias's most frequent coauthors
    closeness: Floats  # by alias: 1 / log(degree), the weight of Adamic and Adar
    home: Ints  # by alias: its block

    def lists(self, paper: Ints, block: Ints) -> Bag:
        """Mentions' coauthors, less those of their own blocks, who may be mistaken for them."""
        owner, at = self.teams.entries(paper)
        listed = self.teams.tokens.take(at)
        indptr = offsets(self.teams.sizes_of(paper))
        other = self.home.take(self.aliases.node.take(listed)) != block.take(owner)
        return replace(self.teams, indptr=indptr, tokens=listed).where(other)

    def resolved(self, labels: Ints) -> CoauthorIndex:
        """Coauthors as the profiles that they belong to so far, each named by a mention."""
        sizes = np.zeros(len(labels), np.float32)
        np.add.at(sizes, labels, np.float32(1))
        return by_profile(labels, sizes, len(labels))

    def telling(self, papers: Ints, team: Ints) -> csr_array:
        """Some papers by the aliases that are rare enough to be one person."""
        owner, at = self.teams.entries(papers)
        node = self.aliases.node[self.teams.tokens[at]]
        keep = (self.aliases.weight[node] > 0.6) & (team[papers][owner] <= MOST)
        return bag(owner[keep], node[keep], len(papers), len(self.home)).matrix()


def by_profile(profile: Ints, sizes: np.ndarray, mentions: int) -> CoauthorIndex:
    """From each mention's profile, and each profile's size in a corpus of so many mentions."""
    frequency = sizes.astype(np.float32) + np.float32(0.5)
    frequency /= np.float32(mentions + 2000)
    return CoauthorIndex(profile, ones(len(sizes)), frequency)


def rarity(commonness: Floats) -> Floats:
    """How much a shared coauthor tells: about 1 for a unique name, 0.1 for the commonest."""
    return np.clip((-commonness - 2.2) / 4.5, 0.1, 1.1).astype(np.float32)


def connect(
    paper: Ints, team: Ints, form: Ints, forms: Forms, stats: CorpusStatistics
) -> Coauthors:
    """The coauthor graph of a corpus whose mentions have these papers and forms."""
    home = np.zeros(len(forms.aliases), np.int32)
    home[forms.alias] = forms.block
    commonness = np.full(len(home), -np.inf, np.float32)
    np.maximum.at(commonness, forms.alias, forms.commonness.sum(axis=1))
    blocks = _index(forms.block[form], forms.blocks, forms.block_commonness, "blocks", stats)
    aliases = _index(forms.alias[form], forms.aliases, commonness, "aliases", stats)
    teams = _teams(team, blocks.node, forms.blocks)
    unlinked = Coauthors(teams, blocks, aliases, neighbours=teams, closeness=ones(0), home=home)
    neighbours, degree = _neighbours(unlinked, paper)
    closeness = 1 / np.log(np.maximum(degree, 2), dtype=np.float32)
    return replace(unlinked, neighbours=neighbours, closeness=closeness)


def _neighbours(graph: Coauthors, paper: Ints) -> tuple[Bag, Ints]:
    """Each alias's most frequent coauthors, and how many coauthors it has in all."""
    aliases = graph.aliases
    uses = np.bincount(aliases.node, minlength=len(graph.home))
    by_alias = np.argsort(aliases.node, kind="stable").astype(np.int32)
    starts = offsets(uses)
    degree = np.zeros(len(uses), np.int32)
    sizes = np.zeros(len(uses), np.int32)
    tokens: list[Ints] = [np.zeros(0, np.int32)]
    for part in cut(uses, _CHUNK):
        own = starts[part.start : part.stop + 1]
        mentions = by_alias[own[0] : own[-1]]
        lists = graph.lists(paper[mentions], graph.blocks.node[mentions])
        every = aliases.pool(lists, own - own[0])
        best = every.top(_NEIGHBOURS, every.counts * every.weight[every.tokens])
        degree[part] = every.sizes
        sizes[part] = best.sizes
        tokens.append(best.tokens.copy())
    neighbours = replace(graph.teams, indptr=offsets(sizes), tokens=np.concatenate(tokens))
    return aliases.weigh(neighbours), degree


def namesake_ranks(paper: Ints, team: Ints, form: Ints) -> Bag:
    """For a name that a large team lists more than once: which of its bearers this mention is.

    Namesakes in one collaboration have all other evidence in common, but keep their order from
    paper to paper. The token is the name, the number of bearers, and the place among them.
    """
    large = np.flatnonzero((team > MOST)[paper])
    keys = pack(paper[large], form[large])
    order = np.argsort(keys, kind="stable")
    starts = runs(keys[order])
    sizes = np.diff(starts)
    name, at = spans(starts[:-1][sizes > 1], sizes[sizes > 1])
    place = at - starts[:-1][sizes > 1][name]
    mentions = large[order[at]]
    tokens = pack(form[mentions], sizes[sizes > 1][name] ** 2 + place)
    seen = distinct(tokens)
    return bag(mentions, np.searchsorted(seen, tokens), len(paper), len(seen))


def _teams(team: Ints, block: Ints, hashes: Ints) -> Bag:
    """Each paper's mentions; of a large team, those whose blocks have the least hashes."""
    starts = offsets(team)
    sizes = np.minimum(team, MOST + 1)
    tokens = [np.zeros(0, np.int32)]
    for part in cut(team, _CHUNK):
        first = starts[part.start]
        paper = np.repeat(np.arange(len(team[part])), team[part])
        order = np.argsort(pack(paper, hashes[block[first : starts[part.stop]]]), kind="stable")
        _, kept = spans(starts[part] - first, sizes[part])
        tokens.append((order[kept] + first).astype(np.int32))
    return Bag(offsets(sizes), np.concatenate(tokens), ones(0), ones(0), ones(0))


def _index(
    node: Ints, hashes: Ints, commonness: Floats, name: str, stats: CorpusStatistics
) -> CoauthorIndex:
    counts = np.bincount(node, minlength=len(hashes))
    whole, (_, total) = stats.frequency(name, hashes, counts, len(node))
    frequency = (whole + 0.5) / (total + 2000) + 10**commonness
    return CoauthorIndex(node, rarity(commonness), frequency.astype(np.float32))
