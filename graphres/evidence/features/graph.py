"""Graph evidence: shared coauthors, vertex similarity, longer paths and citations."""

from dataclasses import replace

import numpy as np

from graphres.evidence.profiles import Profiles
from graphres.sparse.arrays import Floats, Mask, unknown_where
from graphres.sparse.bags import Bag, Pairs, common, overlap, pool, shared, squash


def similarities(near: Bag, closeness: Floats, pairs: Pairs) -> dict[str, Floats]:
    """The vertex similarities of Leicht, Holme and Newman (2006), and Adamic-Adar."""
    degree = unknown_where(near.sizes == 0, near.sizes.astype(np.float32))
    a = degree[pairs.large]
    b = degree[pairs.small]
    no_coauthors = np.isnan(a) | np.isnan(b)
    count = unknown_where(no_coauthors, common(near, pairs))
    adamic_adar = shared(near, replace(near, weight=closeness), pairs)
    return {
        "shared": count,
        "jaccard": count / (a + b - count),
        "dice": 2 * count / (a + b),
        "cosine": count / np.sqrt(a * b),
        "vertex": count / (a * b),
        "adamic_adar": unknown_where(no_coauthors, adamic_adar),
    }


def features(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    near = profiles.coauthors
    vertex = similarities(near, profiles.corpus.coauthors.closeness, pairs)
    named = overlap(near, near, pairs, dirichlet_prior=8)
    short = overlap(profiles.coauthor_blocks, profiles.coauthor_blocks, pairs, dirichlet_prior=8)
    people = profiles.resolved.pool(profiles.coauthor_lists, profiles.starts)
    same = overlap(people, people, pairs, dirichlet_prior=8)
    coauthors = np.log1p(near.sizes, dtype=np.float32)
    repeat_rate = _coauthor_repeat_rate(near)
    return {
        **{name: np.log1p(values) for name, values in vertex.items()},
        "rare_shared": np.log1p(named.weight),
        "rarest_shared": named.rarest,
        "coauthor_cosine": named.cosine,
        "coauthor_cover": named.cover,
        "coauthor_odds": squash(named.odds),
        "coauthor_mean_odds": squash(named.mean_odds),
        "short_shared": np.log1p(short.weight),
        "short_rarest": short.rarest,
        "short_cover": short.cover,
        "short_odds": squash(short.odds),
        "resolved_shared": np.log1p(same.shared),
        "resolved_cover": same.cover,
        "resolved_odds": squash(same.odds),
        **_longer_paths(profiles, pairs, no_coauthors=np.isnan(named.shared)),
        "large_coauthors": coauthors[pairs.large],
        "small_coauthors": coauthors[pairs.small],
        "large_coauthor_repeat_rate": repeat_rate[pairs.large],
        "small_coauthor_repeat_rate": repeat_rate[pairs.small],
    }


def _longer_paths(profiles: Profiles, pairs: Pairs, no_coauthors: Mask) -> dict[str, Floats]:
    """Paths of three and four edges between two profiles; a shared coauthor is one of two.

    That there is no such path is a finding, and counts as 0, unless a profile has no coauthors.
    """
    there = overlap(profiles.reach, profiles.coauthors, pairs)
    back = overlap(profiles.coauthors, profiles.reach, pairs)
    four = overlap(profiles.reach, profiles.reach, pairs)
    paths = {
        "three_hops": np.log1p(np.fmax(there.weight, 0) + np.fmax(back.weight, 0)),
        "three_hops_rarest": np.fmax(np.fmax(there.rarest, back.rarest), 0),
        "three_hops_cover": np.fmax(there.cover, 0),
        "four_hops": np.log1p(np.fmax(four.weight, 0)),
        "four_hops_cosine": np.fmax(four.cosine, 0),
    }
    return {name: unknown_where(no_coauthors, values) for name, values in paths.items()}


def _coauthor_repeat_rate(near: Bag) -> Floats:
    """How often a profile's coauthors return; the more often, the more a stranger tells."""
    return np.log((near.total_counts + 1) / (near.sizes + 1), dtype=np.float32)


def citations(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """Whether one profile cites the other, and how many rare references they share."""
    cited = pool(profiles.corpus.references, profiles.starts, profiles.papers)
    own = profiles.citable()
    both = overlap(cited, cited, pairs)
    cites = shared(cited, own, pairs) + shared(own, cited, pairs) > 0
    return {
        "self_citation": unknown_where(~cites & np.isnan(both.shared), cites.astype(np.float32)),
        "shared_references": np.minimum(np.log1p(both.weight), 2.5),
        "reference_cosine": np.sqrt(both.cosine),
    }


def namesake_ranks(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """Whether two profiles hold one place among the namesakes of one large team."""
    if not len(profiles.corpus.namesake_ranks.tokens):
        return {}
    same = shared(profiles.namesake_ranks, profiles.namesake_ranks, pairs) > 0
    team = overlap(profiles.coauthors, profiles.coauthors, pairs).cover > 0.8
    return {"same_namesake_rank": (same & team).astype(np.float32)}
