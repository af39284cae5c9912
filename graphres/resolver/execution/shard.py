"""A part of a round: all that scoring some mentions needs, small enough to send to a worker.

Every renumbering here keeps the order, so ties fall as they do in the whole corpus.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from graphres import memory
from graphres.evidence.encoding import contents
from graphres.evidence.encoding.coauthors import CoauthorIndex, Coauthors
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.resolver.adaptation.answers import TaughtScorer
from graphres.resolver.adaptation.recalibration import RecalibratedScorer
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.resolver.constraints.cannot_link import CannotLink
from graphres.resolver.rounds import MentionBatch, Round
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Ints, compact, find, offsets
from graphres.sparse.bags import ones, pool

_NO_COLUMNS: Any = None  # scoring reads no paper and no spelling
_SMALL_ARRAY = 128  # numbers; the larger statistics are counts of tokens, which only encoding reads


class Shard(NamedTuple):
    """A round and some of its batches, with their mentions numbered from 0."""

    state: Round
    batches: list[MentionBatch]


def part(state: Round, mentions: Ints, batches: list[MentionBatch]) -> Shard:
    """The shard for some batches, whose `mentions` are sorted."""
    corpus = state.corpus
    papers, paper = compact(corpus.paper[mentions], len(corpus.team))
    forms, form = compact(corpus.form[mentions], len(corpus.forms.block))
    # Each step reads all over its own mapped arrays, so their pages are given back between steps.
    columns = {}
    for name in contents.COLUMNS:
        columns[name] = corpus.take_column(name, papers, mentions)
        memory.release_files()
    coauthors, resolved = _coauthors(corpus.coauthors, state.resolved, papers)
    memory.release()
    arrays = corpus.statistics.arrays
    small = {name: array for name, array in arrays.items() if array.size <= _SMALL_ARRAY}
    own = Corpus(
        **columns,
        columns=_NO_COLUMNS,
        statistics=CorpusStatistics(small, frozen=True),
        forms=corpus.forms.take(forms),
        coauthors=coauthors,
        team=corpus.team[papers],
        paper=paper,
        form=form,
        namesake_ranks=corpus.namesake_ranks.take(mentions),
    )
    own_state = replace(
        state,
        corpus=own,
        cannot_link=_cannot_link(state.cannot_link, mentions),
        scorer=_scorer(state.scorer, mentions, forms),
        labels=_among(mentions, state.labels[mentions]),
        outside=resolved,
        is_query=None if state.is_query is None else state.is_query[mentions],
    )
    own_batches = [
        MentionBatch(_among(mentions, batch.mentions), _similar(batch.similar, forms))
        for batch in batches
    ]
    return Shard(own_state, own_batches)


def _among(kept: Ints, values: Ints) -> Ints:
    return np.searchsorted(kept, values).astype(np.int32)


def _similar(similar: FormPairs | None, forms: Ints) -> FormPairs | None:
    if similar is None:
        return None
    a, has_a = find(forms, similar.a)
    b, has_b = find(forms, similar.b)
    return FormPairs(a, b, similar.similarity).where(np.flatnonzero(has_a & has_b))


def _coauthors(
    graph: Coauthors, resolved: CoauthorIndex, papers: Ints
) -> tuple[Coauthors, CoauthorIndex]:
    """The graph around some papers, and their resolved coauthors."""
    _, entries = graph.teams.entries(papers)
    listed = graph.teams.tokens[entries]  # the mentions that speak as coauthors
    numbers = np.arange(len(listed), dtype=np.int32)
    teams = replace(graph.teams, indptr=offsets(graph.teams.sizes_of(papers)), tokens=numbers)

    def index(whole: CoauthorIndex) -> CoauthorIndex:
        kept, node = compact(whole.node[listed], len(whole.weight))
        return CoauthorIndex(node, whole.weight[kept], whole.frequency[kept])

    # Longer paths pass through the neighbours of these papers' aliases, so those are kept too.
    listed_aliases = graph.aliases.node[listed]
    near, _ = compact(listed_aliases, len(graph.home))
    far = pool(graph.neighbours, np.arange(len(near) + 1), near)
    kept, node = compact(np.concatenate([listed_aliases, far.tokens]), len(graph.home))
    aliases = CoauthorIndex(
        node[: len(listed)], graph.aliases.weight[kept], graph.aliases.frequency[kept]
    )
    neighbours = aliases.weigh(replace(far, tokens=node[len(listed) :], counts=ones(0)))
    own = Coauthors(
        teams=teams,
        blocks=index(graph.blocks),
        aliases=aliases,
        neighbours=neighbours.spread(_among(kept, near), len(kept)),
        closeness=graph.closeness[kept],
        home=graph.home[kept],
    )
    return own, index(resolved)


def _cannot_link(cannot_link: CannotLink, mentions: Ints) -> CannotLink:
    values = cannot_link.values
    kept = compact(values.tokens[values.entries(mentions)[1]], len(values.weight))[0]
    key = compact(cannot_link.key[kept], len(values.weight))[1]
    return CannotLink(values.take(mentions), key, [cannot_link.kinds[k] for k in kept.tolist()])


def _scorer(scorer: Scorer, mentions: Ints, forms: Ints) -> Scorer:
    if isinstance(scorer, TaughtScorer):
        return replace(scorer, scorer=_scorer(scorer.scorer, mentions, forms))
    if not isinstance(scorer, RecalibratedScorer):
        return scorer
    shown = scorer.scope.shown.take(mentions)
    scope = replace(scorer.scope, shown=shown, forms=scorer.scope.forms[forms])
    return replace(scorer, scorer=_scorer(scorer.scorer, mentions, forms), scope=scope)
