"""Ridge logistic regression with offsets and lower bounds, neither of which scikit-learn takes."""

import numpy as np
from scipy.sparse import sparray

from graphres.sparse.arrays import Floats


def regress(
    x: Floats | sparray, same: Floats, weight: Floats, ridge: Floats, floor: Floats, offset: Floats
) -> Floats:
    """The coefficients, at least `floor`, that best predict `same` by `offset + x @ them`."""
    # These take a third of a second to import, and an incremental run fits nothing.
    from scipy.optimize import Bounds, minimize
    from scipy.special import expit

    def loss(w: Floats) -> tuple[Floats, Floats]:
        logits = offset + x @ w
        value = weight @ (np.logaddexp(0, logits) - same * logits) + ridge @ w**2 / 2
        return value, x.T @ (weight * (expit(logits) - same)) + ridge * w

    return minimize(loss, np.zeros(len(floor)), jac=True, method="L-BFGS-B", bounds=Bounds(floor)).x
