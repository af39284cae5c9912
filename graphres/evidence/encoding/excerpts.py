"""Some papers of several encoded corpora as one small corpus, without encoding them again.

The corpora must have been encoded with the same statistics. Weights and the coauthor graph stay
those of the whole, so a pair of profiles has the same evidence in every excerpt that holds it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from graphres.evidence.encoding import compatibility, contents
from graphres.evidence.encoding.coauthors import CoauthorIndex, Coauthors, namesake_ranks
from graphres.evidence.encoding.columns import Columns
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.forms import BY_FORM, Forms, identity
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.packed import PackedPapers, PackedValues
from graphres.sparse.arrays import Ints, compact, distinct, find, offsets, pack, spans
from graphres.sparse.bags import Bag, bag
from graphres.sparse.lazy import lazy


class HashTable:
    """Finds items by their hashes."""

    def __init__(self, hashes: Ints) -> None:
        self._order = np.argsort(hashes, kind="stable")
        self._sorted = hashes[self._order]

    def numbers(self, hashes: Ints) -> Ints:
        """The item that has each hash, or -1."""
        if not len(self._order):
            return np.full(len(hashes), -1)
        at, is_known = find(self._sorted, hashes)
        return np.where(is_known, self._order[at], -1)


@dataclass
class Source:
    """A corpus to take excerpts from."""

    corpus: Corpus

    @lazy
    def blocks(self) -> HashTable:
        return HashTable(self.corpus.forms.blocks)

    @lazy
    def aliases(self) -> HashTable:
        return HashTable(self.corpus.forms.aliases)


class Selection(NamedTuple):
    """What one source gives to an excerpt. All numbers are the source's own, and sorted."""

    source: Source
    papers: Ints
    mentions: Ints  # all that are on those papers
    compared: Ints  # those whose names may be compared; the others are only coauthors

    @property
    def corpus(self) -> Corpus:
        return self.source.corpus


def select(source: Source, compared: Ints) -> Selection:
    """The papers of some sorted mentions."""
    corpus = source.corpus
    papers = distinct(corpus.paper[compared])
    _, mentions = spans(corpus.columns.starts[papers], corpus.team[papers])
    return Selection(source, papers, mentions, compared)


class _Numbering:
    """One set of numbers for the blocks, or the aliases, of all the sources.

    Each source's items follow those of the source before. One that an earlier source has too
    takes the number that it has there.
    """

    def __init__(self, tables: Sequence[HashTable], hashes: Sequence[Ints]) -> None:
        self.tables = tables
        self.hashes = np.concatenate(hashes)
        self._starts = offsets(np.array([len(own) for own in hashes]))

    def of(self, source: int, items: Ints) -> Ints:
        numbers = items + self._starts[source]
        hashes = self.hashes[numbers] if source else numbers
        for earlier in reversed(range(source)):
            there = self.tables[earlier].numbers(hashes)
            numbers = np.where(there < 0, numbers, there + self._starts[earlier])
        return numbers

    def in_source(self, source: int, numbers: Ints) -> Ints:
        """The source's own number for each, or -1."""
        if source:
            return self.tables[source].numbers(self.hashes[numbers])
        return np.where(numbers < self._starts[1], numbers, -1)


def excerpt(selections: Sequence[Selection], statistics: CorpusStatistics) -> Corpus:
    """Its papers and mentions are those of the selections in turn, and so not in order of id."""
    sources = [each.source for each in selections]
    all_forms = [source.corpus.forms for source in sources]
    blocks = _Numbering([s.blocks for s in sources], [forms.blocks for forms in all_forms])
    aliases = _Numbering([s.aliases for s in sources], [forms.aliases for forms in all_forms])
    columns = _columns(selections)
    form, forms = _forms(selections, blocks, aliases)
    coauthors, forms = _coauthors(selections, form, forms, blocks, aliases)
    taken = [each.corpus.take(each.papers, each.mentions) for each in selections]
    filled = [part for part in taken if len(part.year)]
    return Corpus(
        **contents.columns(contents.stack(filled or taken[:1])),
        columns=columns,
        statistics=statistics,
        forms=forms,
        coauthors=coauthors,
        team=columns.team,
        paper=columns.paper,
        form=form,
        namesake_ranks=namesake_ranks(columns.paper, columns.team, form),
    )


def _columns(selections: Sequence[Selection]) -> Columns:
    by_name = defaultdict(list)
    papers = []
    spellings = []
    spelling_count = 0
    paper_count = 0
    mention_count = 0
    for each in selections:
        own = each.corpus.columns
        at, is_identified = find(own.identified, each.mentions)
        written = own.spelling[each.mentions]
        spelled_out = own.spelled_out[at[is_identified]]
        used, spelling = compact(np.concatenate([written, spelled_out]), len(own.spellings))
        by_name["spelling"].append(spelling[: len(written)] + spelling_count)
        by_name["spelled_out"].append(spelling[len(written) :] + spelling_count)
        by_name["identified"].append(np.flatnonzero(is_identified) + mention_count)
        by_name["joined"].append(np.flatnonzero(find(own.joined, each.papers)[1]) + paper_count)
        by_name["position"].append(own.position[each.mentions])
        by_name["team"].append(own.team[each.papers])
        papers.append(own.papers.take(each.papers))
        spellings.append(own.spellings.take(used))
        spelling_count += len(used)
        paper_count += len(each.papers)
        mention_count += len(each.mentions)
    arrays = {name: np.concatenate(parts).astype(np.int32) for name, parts in by_name.items()}
    return Columns(
        papers=PackedPapers.joined(papers),
        spellings=PackedValues.joined(spellings),
        paper=np.repeat(np.arange(paper_count, dtype=np.int32), arrays["team"]),
        **arrays,
    )


class _Links(NamedTuple):
    """Ordered pairs of compatible forms."""

    a: Ints
    b: Ints
    grades: Ints


def _forms(
    selections: Sequence[Selection], blocks: _Numbering, aliases: _Numbering
) -> tuple[Ints, Forms]:
    """Each mention's form, and the forms, whose blocks and aliases are as yet those of all."""
    parts = []
    form_of_mention = []
    compared = []
    links = []
    count = 0
    for number, each in enumerate(selections):
        corpus = each.corpus
        used, form = compact(corpus.form[each.mentions], len(corpus.forms.block))
        part = corpus.forms.take(used)
        part.block = blocks.of(number, part.block)
        part.alias = aliases.of(number, part.alias)
        parts.append(part)
        form_of_mention.append(form + count)
        compared.append(np.searchsorted(used, distinct(corpus.form[each.compared])) + count)
        links.append(
            _Links(part.compatible.owners() + count, part.compatible.tokens + count, part.grades)
        )
        count += len(used)
    names = PackedValues.joined([part.names for part in parts])
    columns = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in (*BY_FORM, "block", "alias")
    }
    first_of_name, across = _across_sources(names, columns["block"], compared)

    kept = np.flatnonzero(first_of_name == np.arange(count))
    kept = kept[np.argsort(columns["block"][kept], kind="stable")]
    place = np.zeros(count, np.int32)
    place[kept] = np.arange(len(kept))
    place = place[first_of_name]
    a, b, grades = map(np.concatenate, zip(*links, across, strict=True))
    _, once = np.unique(pack(place[a], place[b]), return_index=True)
    forms = replace(
        parts[0],
        names=names.take(kept),
        compatible=bag(place[a[once]], place[b[once]], len(kept), len(kept)),
        grades=grades[once],
        **{name: column[kept] for name, column in columns.items()},
    )
    return place[np.concatenate(form_of_mention)], forms


def _across_sources(
    names: PackedValues, block: Ints, compared: Sequence[Ints]
) -> tuple[Ints, _Links]:
    """For each form the first that is the same name, and the links between two sources' forms."""
    own_blocks = np.concatenate([distinct(block[forms]) for forms in compared])
    shared, sources = np.unique(own_blocks, return_counts=True)
    shared = shared[sources > 1]
    by_source = [forms[find(shared, block[forms])[1]] for forms in compared]
    meeting = np.concatenate(by_source)
    parsed = list(names.pick(meeting))
    source_of = np.repeat(np.arange(len(by_source)), list(map(len, by_source))).tolist()

    first_of_name = np.arange(len(block))
    firsts: dict[str, int] = {}
    members: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, form in enumerate(meeting.tolist()):
        first_of_name[form] = firsts.setdefault(identity(parsed[at]), form)
        if first_of_name[form] == form:
            members[block.item(form)][source_of[at]].append(at)
    pairs = [
        pair
        for sides in members.values()
        for mine, theirs in combinations(sides.values(), 2)
        for pair in product(mine, theirs)
    ]
    a, b, grades = compatibility.graded(parsed, pairs)
    both_ways = _Links(meeting[np.r_[a, b]], meeting[np.r_[b, a]], np.concatenate([grades, grades]))
    return first_of_name, both_ways


def _coauthors(
    selections: Sequence[Selection],
    form: Ints,
    forms: Forms,
    blocks: _Numbering,
    aliases: _Numbering,
) -> tuple[Coauthors, Forms]:
    """The graph around the excerpt's names, and the forms with its numbers for their nodes."""
    graphs = [each.corpus.coauthors for each in selections]
    all_forms = [each.corpus.forms for each in selections]
    near = distinct(forms.alias)
    starts, ends, closeness = _paths_from(near, graphs, aliases)
    kept_aliases, alias = compact(np.concatenate([forms.alias, starts, ends]), len(aliases.hashes))
    alias, starts, ends = np.split(alias, offsets(np.array([len(forms.alias), len(starts)]))[1:])
    homes = _gathered([blocks.of(k, graph.home) for k, graph in enumerate(graphs)], kept_aliases)
    kept_blocks, block = compact(forms.block, len(blocks.hashes))
    # A path may pass through a name whose block is on none of these papers.
    home, is_here = find(kept_blocks, homes)

    def index(wholes: Sequence[CoauthorIndex], node: Ints, kept: Ints) -> CoauthorIndex:
        weight = _gathered([whole.weight for whole in wholes], kept)
        frequency = _gathered([whole.frequency for whole in wholes], kept)
        return CoauthorIndex(node[form], weight, frequency)

    by_alias = index([graph.aliases for graph in graphs], alias, kept_aliases)
    all_closeness = np.ones(len(kept_aliases), np.float32)
    all_closeness[np.searchsorted(kept_aliases, near)] = closeness
    coauthors = Coauthors(
        teams=_teams(selections),
        blocks=index([graph.blocks for graph in graphs], block, kept_blocks),
        aliases=by_alias,
        neighbours=by_alias.weigh(bag(starts, ends, len(kept_aliases), len(kept_aliases))),
        closeness=all_closeness,
        home=np.where(is_here, home, -1).astype(np.int32),
    )
    forms = replace(
        forms,
        block=block,
        alias=alias,
        blocks=blocks.hashes[kept_blocks],
        aliases=aliases.hashes[kept_aliases],
        block_commonness=_gathered([own.block_commonness for own in all_forms], kept_blocks),
        first_names=_gathered([own.first_names for own in all_forms], kept_blocks),
    )
    return coauthors, forms


def _gathered(by_source: Sequence[np.ndarray], numbers: Ints) -> np.ndarray:
    """The values of some items of a `_Numbering`."""
    return np.concatenate(by_source)[numbers]


def _paths_from(
    near: Ints, graphs: Sequence[Coauthors], aliases: _Numbering
) -> tuple[Ints, Ints, np.ndarray]:
    """The two ends of every edge that leaves some aliases in any source, and their closeness."""
    starts = []
    ends = []
    closeness = np.full(len(near), np.inf, np.float32)
    for number, graph in enumerate(graphs):
        own = aliases.in_source(number, near)
        present = np.flatnonzero(own >= 0)
        which, entry = graph.neighbours.entries(own[present])
        starts.append(near[present][which])
        ends.append(aliases.of(number, graph.neighbours.tokens[entry]))
        # The source in which a name has most coauthors speaks for its degree.
        closeness[present] = np.minimum(closeness[present], graph.closeness[own[present]])
    return np.concatenate(starts), np.concatenate(ends), closeness


def _teams(selections: Sequence[Selection]) -> Bag:
    sizes = []
    listed = []
    count = 0
    for each in selections:
        teams = each.corpus.coauthors.teams
        paper, entry = teams.entries(each.papers)
        shift = (
            offsets(each.corpus.team[each.papers])[:-1] - each.corpus.columns.starts[each.papers]
        )
        sizes.append(teams.sizes_of(each.papers))
        listed.append(teams.tokens[entry] + shift[paper] + count)
        count += len(each.mentions)
    return replace(
        selections[0].corpus.coauthors.teams,
        indptr=offsets(np.concatenate(sizes)),
        tokens=np.concatenate(listed).astype(np.int32),
    )
