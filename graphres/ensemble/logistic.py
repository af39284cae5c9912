"""Between log-odds and probabilities, and a regression on them."""

from typing import TYPE_CHECKING

import numpy as np

from graphres.sparse.arrays import Floats

if TYPE_CHECKING:
    from scipy.sparse import sparray


def sigmoid(logits: Floats) -> Floats:
    """The probabilities of log-odds."""
    return 1 / (1 + np.exp(-np.clip(logits, -30, 30)))


def logit(p: Floats) -> Floats:
    """The log-odds of probabilities, which are first kept off 0 and 1."""
    p = np.clip(p, 1e-4, 1 - 1e-4)
    return np.log(p / (1 - p))


def regress(
    x: "Floats | sparray",
    same: Floats,
    weight: Floats,
    ridge: Floats,
    floor: Floats,
    offset: Floats,
) -> Floats:
    """The coefficients, at least `floor`, that best predict `same` by `offset + x @ them`.

    This is ridge logistic regression with offsets and bounds, neither of which scikit-learn takes.
    """
    # These take a third of a second to import, and an incremental run fits nothing.
    from scipy.optimize import Bounds, minimize
    from scipy.special import expit

    def loss(w: Floats) -> tuple[Floats, Floats]:
        logits = offset + x @ w
        value = weight @ (np.logaddexp(0, logits) - same * logits) + ridge @ w**2 / 2
        return value, x.T @ (weight * (expit(logits) - same)) + ridge * w

    return minimize(loss, np.zeros(len(floor)), jac=True, method="L-BFGS-B", bounds=Bounds(floor)).x
