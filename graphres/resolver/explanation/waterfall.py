"""Split a model's log-odds into what each family of evidence contributes.

A family's part is its Shapley value: what it adds to the stacker, averaged over the orders in
which the families could come. So no family answers for the others by coming last. A family that
is left out stands at the mean of the pairs that the model was fitted to.
"""

from functools import cache
from math import comb

import numpy as np

from graphres.ensemble.feature_spec import EXPERTS, Evidence, Features
from graphres.ensemble.model import Model
from graphres.sparse.arrays import Floats
from graphres.sparse.bags import Pairs

# Each set of experts is a number, with a bit for each. The last set also has the rivals.
_SETS = np.array([*range(2 ** len(EXPERTS)), 2 ** (len(EXPERTS) + 1) - 1])


def waterfall(model: Model, evidence: Evidence, pairs: Pairs) -> tuple[Features, Features]:
    """The parts "prior", one for each expert, and "rivals"; and the stacker's inputs."""
    stacker = model.networks["stacker"]
    inputs = model.stacked(evidence, model.experts(evidence), *pairs)[0]
    bit = {name: 1 << k for k, e in enumerate(EXPERTS) for name in (e, *evidence[e])}
    needs = np.array(
        [
            1 << len(EXPERTS) if name.endswith("_margin") else bit.get(name, 0)
            for name in stacker.inputs + stacker.optional
        ]
    )[:, None]
    masked = stacker.encode(inputs)[:, None] * (needs & _SETS == needs)[:, :, None]
    logits = stacker.layers(masked.reshape(len(needs), -1))[-1].reshape(len(_SETS), -1)
    parts = {"prior": logits[0]} | dict(zip(EXPERTS, _shapley() @ logits[:-1], strict=True))
    # What has a fixed weight is added to an expert's score, and not passed through the stacker.
    for expert, boost in model.fixed_weights(evidence):
        parts[expert] += boost
    return parts | {"rivals": logits[-1] - logits[-2]}, inputs


@cache
def _shapley() -> Floats:
    """For each expert, the weight of each set's score in its value."""
    count = len(EXPERTS)

    def weight(expert: int, given: int) -> float:
        inside = given >> expert & 1
        return (1 if inside else -1) / (count * comb(count - 1, given.bit_count() - inside))

    return np.array([[weight(k, given) for given in range(2**count)] for k in range(count)], "f4")
