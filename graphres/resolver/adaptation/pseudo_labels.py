"""Learn from the user's own corpus, without labels, what likeness is worth in it.

Two papers under one rare name are surely one person's, and two under different names surely are
not. Such pairs show how much shared words, venues and addresses mean here: little in a library
of one narrow field, and much in a search across all of science. The regressions fitted to them
give the experts further features.
"""

import numpy as np

from graphres.ensemble import corpus_models
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.features import context, text
from graphres.evidence.profiles import gather
from graphres.sparse.arrays import Ints, offsets, runs, spans
from graphres.sparse.bags import Pairs

_RARE = -5.5  # log10 share of the world's researchers, below which a name is one person's
_PEOPLE = 3000
_PAPERS = 40  # of one person


def adapt(corpus: Corpus) -> None:
    """Add the corpus's regressions to its statistics, if it has enough rare names."""
    if split := _split(corpus):
        profiles = gather(corpus, corpus.coauthors.aliases, *split)
        # Each person's piece meets the rest of that person, and the rest of the next one.
        piece = np.arange(0, len(profiles.size), 2, dtype=np.int32)
        pairs = Pairs(np.r_[piece + 1, np.roll(piece + 1, 1)], np.r_[piece, piece])
        fair = ~profiles.share_paper(pairs)
        pairs = pairs.where(fair)
        same = np.repeat(np.array([1, 0], np.float32), len(piece))[fair]
        features = text.features(profiles, pairs) | context.features(profiles, pairs)
        corpus.statistics.arrays.update(corpus_models.fit(features, same))


def _split(corpus: Corpus) -> tuple[Ints, Ints] | None:
    """Rarely named people's mentions, each person's as a small piece and then the rest."""
    random = np.random.default_rng(0)
    rare = (corpus.forms.commonness.sum(axis=1) < _RARE)[corpus.form]
    # Members of large collaborations all look alike, and would outnumber everyone else.
    mentions = np.flatnonzero(rare & (corpus.team <= 25)[corpus.paper]).astype(np.int32)
    random.shuffle(mentions)
    mentions = mentions[np.argsort(corpus.form[mentions], kind="stable")]
    starts = runs(corpus.form[mentions])
    sizes = np.minimum(np.diff(starts), _PAPERS)
    # Drawn in proportion to their papers, as mentions are met.
    draw = random.exponential(size=len(sizes)) / sizes
    drawn = np.argsort(np.where(sizes > 1, draw, np.inf))[: min(_PEOPLE, (sizes > 1).sum())]
    people = random.permutation(drawn)
    if len(people) < corpus_models.LEAST:
        return None
    sizes = sizes[people]
    piece = np.maximum(sizes * random.choice([0, 0, 0.3], len(people)), 1).astype(np.int64)
    parts = np.column_stack([piece, sizes - piece]).ravel()
    return offsets(parts), mentions[spans(starts[people], sizes)[1]]
