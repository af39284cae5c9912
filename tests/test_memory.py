import mmap
from dataclasses import dataclass, field

import numpy as np

from graphres import memory


@dataclass
class Holder:
    values: np.ndarray
    named: dict = field(default_factory=dict)
    listed: list = field(default_factory=list)


def test_spilled_arrays_keep_their_values_and_stay_shared_even_in_a_cycle():
    large, small = np.arange(memory.LARGE), np.arange(3)
    inner = Holder(large + 1)
    outer = Holder(large, {"again": large, "small": small}, [inner, "text"])
    inner.named["outer"] = outer
    memory.spill(outer)
    assert all(isinstance(each.values.base, mmap.mmap) for each in (outer, inner))
    assert outer.named["again"] is outer.values and outer.named["small"] is small
    outer.values[0] = 7
    memory.release()
    assert outer.values[:2].tolist() == [7, 1] and np.array_equal(inner.values, large + 1)
