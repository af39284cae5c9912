"""How sure a run is of each mention."""

import numpy as np

from graphres.ensemble.logistic import sigmoid
from graphres.resolver.history import History, ScoredPairs, sizes
from graphres.sparse.arrays import Floats


def confidence(history: History, pairs: ScoredPairs) -> Floats:
    """The probability that each mention is with the right author.

    Every merge that carried the mention into a larger profile must be right, and its whole author
    must belong to no other. A missed merge counts in full against the smaller author, and against
    the larger one as far as it is no larger. `pairs` are those still open.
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
    size = sizes(labels)
    large = labels[pairs.large]
    small = labels[pairs.small]
    missed = np.minimum(sigmoid(pairs.logit), 0.5)
    np.multiply.at(apart, small, 1 - missed)
    np.multiply.at(apart, large, 1 - missed * (size[small] / size[large]) ** 2)
    return sure * apart[labels]
