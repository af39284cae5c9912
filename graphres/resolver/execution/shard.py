"""A part of a corpus: all that scoring some mentions needs, small enough to send to a worker."""

from dataclasses import replace

import numpy as np

from graphres.evidence.encoding.coauthors import CoauthorIndex, Coauthors
from graphres.evidence.encoding.corpus import Corpus, Field
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.sparse.arrays import Ints, distinct, offsets, pack, spans
from graphres.sparse.bags import Bag, bag


def rows(source: Bag, which: Ints, tokens: Ints | None = None) -> tuple[Bag, Ints]:
    """Some rows, and the tokens that they are renumbered by: those they use, and those given.

    Every renumbering here keeps the order, so ties fall as they do in the whole corpus.
    """
    used = source.tokens[spans(source.indptr[which], source.sizes[which])[1]]
    kept = distinct(used if tokens is None else np.r_[used, tokens])
    found = offsets(source.sizes[which]), _among(kept, used), source.counts[:0]
    return Bag(*found, source.weight[kept], source.frequency[kept]), kept


def _among(kept: Ints, values: Ints) -> Ints:
    return np.searchsorted(kept, values).astype(np.int32)


def _field(field: Field, which: Ints) -> Field:
    kept = distinct(field.row[which])
    whole, words = rows(field.whole, kept)[0], rows(field.words, kept)[0]
    parts = tuple(rows(part, kept)[0] for part in field.parts)
    return Field(_among(kept, field.row[which]), whole, words, field.hashes[:0], parts)


def _coauthor_index(
    index: CoauthorIndex, lists: Bag, coauthors: Ints, more: Ints | None = None
) -> tuple[CoauthorIndex, Ints]:
    nodes = index.node[coauthors]
    kept = distinct(nodes if more is None else np.r_[nodes, more])
    of = replace(lists, weight=index.of.weight[kept], frequency=index.of.frequency[kept])
    return CoauthorIndex(_among(kept, nodes), of), kept


def _forms(forms: Forms, kept: Ints) -> Forms:
    """Blocks keep their numbers."""
    compatible, every = forms.compatible[kept][:, kept].sorted_indices(), np.arange(len(kept))
    ranked = np.argsort(forms.rank[kept]).astype(np.int32)
    return Forms(
        names=[forms.names[form] for form in kept.tolist()],
        blocks=[],
        block_commonness=forms.block_commonness[:0],
        ranked=ranked,
        rank=np.argsort(ranked).astype(np.int32),
        block=forms.block[kept],
        firsts=[],
        first=forms.first[kept],
        commonness=forms.commonness[kept],
        local_commonness=forms.local_commonness[kept],
        origin=forms.origin[kept],
        each=bag(every, every, len(kept), len(kept)),
        compatible=compatible,
        links=pack(np.repeat(every, np.diff(compatible.indptr)), compatible.indices),
    )


def part(
    corpus: Corpus, resolved: CoauthorIndex, mentions: Ints
) -> tuple[Corpus, CoauthorIndex, Ints]:
    """For these sorted mentions, numbered from 0: their corpus, their coauthors, their forms."""
    papers, forms = distinct(corpus.paper[mentions]), distinct(corpus.form[mentions])
    graph, of = corpus.coauthors, corpus.coauthors.aliases.of
    listed = of.tokens[spans(of.indptr[mentions], of.sizes[mentions])[1]]
    coauthors = distinct(listed)
    lists = replace(of, indptr=offsets(of.sizes[mentions]), tokens=_among(coauthors, listed))
    near = distinct(graph.aliases.node[coauthors])
    neighbours, nodes = rows(graph.neighbours, near, near)
    sizes = np.zeros(len(nodes), np.int64)
    sizes[_among(nodes, near)] = neighbours.sizes
    # A paper is a reference token too, and the part's own papers must come first as such.
    references, cited = rows(corpus.references, papers, papers)
    order = np.argsort(~np.isin(cited, papers), kind="stable")
    tokens = np.argsort(order).astype(np.int32)[references.tokens]
    weight, frequency = references.weight[order], references.frequency[order]
    references = replace(references, tokens=tokens, weight=weight, frequency=frequency)
    small = {name: a for name, a in corpus.statistics.arrays.items() if a.size <= 100}
    found = Corpus(
        papers=(),
        mentions=(),
        ids=(),
        identified=mentions[:0],
        statistics=CorpusStatistics(small, frozen=True),
        forms=_forms(corpus.forms, forms),
        coauthors=Coauthors(
            blocks=_coauthor_index(graph.blocks, lists, coauthors)[0],
            aliases=_coauthor_index(graph.aliases, lists, coauthors, nodes)[0],
            neighbours=replace(neighbours, indptr=offsets(sizes)),
            closeness=graph.closeness[nodes],
            home=graph.home[nodes],
            teams=graph.teams[:0, :0],
        ),
        paper=_among(papers, corpus.paper[mentions]),
        form=_among(forms, corpus.form[mentions]),
        workplace=_field(corpus.workplace, mentions),
        namesake_ranks=rows(corpus.namesake_ranks, mentions)[0],
        source_ids=rows(corpus.source_ids, mentions)[0],
        sources=rows(corpus.sources, mentions)[0],
        team=corpus.team[papers],
        team_institutions=rows(corpus.team_institutions, papers)[0],
        year=corpus.year[papers],
        words=rows(corpus.words, papers)[0],
        topics=corpus.topics[papers],
        venue=_field(corpus.venue, papers),
        references=references,
    )
    return found, _coauthor_index(resolved, lists, coauthors)[0], forms
