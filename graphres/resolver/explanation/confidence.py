"""How sure a run is of each mention."""

import numpy as np

from graphres.ensemble.logistic import sigmoid
from graphres.resolver.history import History, ScoredPairs, sizes
from graphres.sparse.arrays import Floats


def confidence(history: History, pairs: ScoredPairs) -> Floats:
    """The probability that each mention is with the right author.

    Every merge that carried the mention into a larger profile must be right, and its whole author
    must belong to no other that is at least as large. `pairs` are those still open.
    """
    count = len(history.labels)
    sure = np.ones(count, np.float32)
    for labels, merges in history.replay():
        carried = np.ones(count, np.float32)  # by label: the probability of the merge that moved it
        size = sizes(labels)
        large = labels[merges.large]
        small = labels[merges.small]
        probability = sigmoid(merges.logit)
        np.minimum.at(carried, small, probability)
        equal = size[large] == size[small]
        np.minimum.at(carried, large[equal], probability[equal])
        sure *= carried[labels]
    labels = history.labels
    apart = np.ones(count, np.float32)
    np.multiply.at(apart, labels[pairs.small], 1 - np.minimum(sigmoid(pairs.logit), 0.5))
    return sure * apart[labels]
