"""Graph evidence: shared coauthors, vertex similarity, longer paths and citations."""

from dataclasses import replace

import numpy as np

from graphres.evidence.profiles import Profiles
from graphres.sparse.arrays import Floats
from graphres.sparse.bags import Bag, Pairs, common, overlap, pool, shared, squash


def similarities(near: Bag, closeness: Floats, pairs: Pairs) -> dict[str, Floats]:
    """The vertex similarities of Leicht, Holme and Newman (2006), and Adamic-Adar."""
    a, b = (np.where(n, n, np.nan).astype(np.float32) for n in map(near.sizes.take, pairs))
    count = common(near, pairs) + 0 * a * b
    return {
        "shared": count,
        "jaccard": count / (a + b - count),
        "dice": 2 * count / (a + b),
        "cosine": count / np.sqrt(a * b),
        "vertex": count / (a * b),
        "adamic_adar": shared(near, replace(near, weight=closeness), pairs) + 0 * count,
    }


def features(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    near, far = profiles.coauthors, profiles.reach
    found = similarities(near, profiles.corpus.coauthors.closeness, pairs)
    found = {name: np.log1p(values) for name, values in found.items()}
    named = overlap(near, near, pairs, dirichlet_prior=8)
    short = overlap(profiles.coauthor_blocks, profiles.coauthor_blocks, pairs, dirichlet_prior=8)
    people = profiles.resolved.pool(profiles.coauthor_lists, profiles.starts)
    same = overlap(people, people, pairs, dirichlet_prior=8)
    # A path has one edge from each profile: two edges for a shared coauthor, then three, then four.
    there, back, four = (
        overlap(far, near, pairs),
        overlap(near, far, pairs),
        overlap(far, far, pairs),
    )
    zero = 0 * named.shared  # no longer path is a finding, unless there are no coauthors at all
    return found | {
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
        "three_hops": np.log1p(np.fmax(there.weight, 0) + np.fmax(back.weight, 0)) + zero,
        "three_hops_rarest": np.fmax(np.fmax(there.rarest, back.rarest), 0) + zero,
        "three_hops_cover": np.fmax(there.cover, 0) + zero,
        "four_hops": np.log1p(np.fmax(four.weight, 0)) + zero,
        "four_hops_cosine": np.fmax(four.cosine, 0) + zero,
        "large_coauthors": np.log1p(near.sizes, dtype=np.float32)[pairs.large],
        "small_coauthors": np.log1p(near.sizes, dtype=np.float32)[pairs.small],
        "large_coauthor_repeat_rate": _coauthor_repeat_rate(near)[pairs.large],
        "small_coauthor_repeat_rate": _coauthor_repeat_rate(near)[pairs.small],
    }


def _coauthor_repeat_rate(near: Bag) -> Floats:
    """How often a profile's coauthors return; the more often, the more a stranger tells."""
    return np.log((near.totals[0] + 1) / (near.sizes + 1), dtype=np.float32)


def citations(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """Whether one profile cites the other, and how many rare references they share."""
    cited = pool(profiles.corpus.references, profiles.starts, profiles.papers)
    own, both = profiles.citable(), overlap(cited, cited, pairs)
    cites = shared(cited, own, pairs) + shared(own, cited, pairs) > 0
    return {
        "self_citation": np.where(cites, 1, 0 * both.shared),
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
