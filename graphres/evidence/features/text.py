"""Text evidence: the words, topics and subjects of titles, abstracts and keywords."""

import numpy as np

from graphres.evidence.encoding import subjects
from graphres.evidence.profiles import Profiles
from graphres.sparse import kernels
from graphres.sparse.arrays import Floats, unknown_where
from graphres.sparse.bags import Pairs, overlap, pool, squash


def features(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    words = pool(profiles.corpus.words, profiles.starts, profiles.papers)
    same = overlap(words, words, pairs, dirichlet_prior=400)
    cosines = np.zeros((3, len(pairs.large)), np.float32)
    kernels.nearest(*pairs, profiles.starts, profiles.topics, profiles.centres, cosines)
    focus = np.sqrt(np.einsum("ij,ij->i", profiles.centres, profiles.centres))
    focus[focus == 0] = np.nan
    lengths = focus[pairs.large] * focus[pairs.small]
    lacks_text = np.isnan(lengths) | np.isnan(same.shared)
    centre_product, best, mean_nearest = unknown_where(lacks_text, cosines)
    words_per_paper = np.log1p(words.total_counts / profiles.size, dtype=np.float32)
    narrowness = np.linalg.norm(profiles.corpus.statistics.arrays["topics.mean"])
    return {
        "word_cosine": np.sqrt(same.cosine),
        "rare_words": np.log1p(same.weight),
        "rarest_word": same.rarest,
        "word_cover": same.cover,
        "word_odds": squash(same.odds),
        "word_mean_odds": squash(same.mean_odds * 3),
        "topic_cosine": centre_product / lengths,
        "topic_mean": centre_product,
        "topic_best": best,
        "topic_nearest": mean_nearest,
        # In one narrow field, where any two papers are alike, a name has fewer bearers.
        "field_narrowness": unknown_where(np.isnan(lengths), np.full(len(lengths), narrowness)),
        "large_focus": focus[pairs.large],
        "small_focus": focus[pairs.small],
        "large_words_per_paper": words_per_paper[pairs.large],
        "small_words_per_paper": words_per_paper[pairs.small],
    } | _subjects(profiles, pairs)


def _subjects(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    vectors = profiles.corpus.subjects[profiles.papers]
    centres = profiles.means(vectors)
    cosines = np.zeros((3, len(pairs.large)), np.float32)
    kernels.nearest(*pairs, profiles.starts, vectors, centres, cosines)
    centre_product, _, mean_nearest = cosines
    focus = np.sqrt(np.einsum("ij,ij->i", centres, centres))
    focus[focus == 0] = np.nan
    cosine = centre_product / (focus[pairs.large] * focus[pairs.small])
    is_unknown = np.isnan(cosine)

    mean = subjects.mean(profiles.corpus.statistics)
    # The cosine that each profile has with the average paper, and that a pair would by chance.
    typical = np.einsum("ij,j->i", centres, mean) / focus
    by_chance = np.minimum(typical[pairs.large] * typical[pairs.small] / (mean @ mean + 0.01), 0.9)
    return {
        "subject_cosine": cosine,
        "subject_nearest": unknown_where(is_unknown, mean_nearest),
        "subject_lift": (cosine - by_chance) / (1 - by_chance),
        "subject_narrowness": unknown_where(is_unknown, np.full(len(cosine), mean @ mean)),
        "large_subject_focus": focus[pairs.large],
    }
