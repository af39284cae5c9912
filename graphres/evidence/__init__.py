"""Evidence that two profiles are one person, in four families. What is missing is NaN."""

import numpy as np

from graphres.evidence.features import context, graph, names, text
from graphres.evidence.profiles import Profiles
from graphres.sparse.arrays import Floats
from graphres.sparse.bags import Pairs


def compute_features(profiles: Profiles, pairs: Pairs, round_: int) -> dict[str, dict[str, Floats]]:
    """Named features of each pair, by family.

    Beside the four families stand `block_stats`, the circumstances in which they are read, and
    `fixed_weight`, which no labelled collection holds and which therefore have fixed weights.
    """
    block_stats = names.block_stats(profiles, pairs)
    block_stats["round"] = np.full(len(pairs.large), round_, "f4")
    profiles, pairs = profiles.among(pairs)
    return {
        "names": names.features(profiles, pairs),
        "graph": graph.features(profiles, pairs) | graph.citations(profiles, pairs),
        "text": text.features(profiles, pairs),
        "context": context.features(profiles, pairs),
        "block_stats": block_stats,
        "fixed_weight": graph.namesake_ranks(profiles, pairs)
        | context.identifiers(profiles, pairs)
        | context.overlong_career(profiles, pairs),
    }
