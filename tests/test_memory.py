import mmap

import numpy as np

from graphres import memory


def test_a_spool_moves_to_a_file_whose_pages_come_back_after_a_release(monkeypatch):
    monkeypatch.setattr(memory, "SPOOL_BYTES", 1000)
    data = np.random.default_rng(0).bytes(30_000)
    spool = memory.Spool()
    for start in range(0, len(data), 700):
        spool.write(data[start : start + 700])
    array = spool.finish()
    assert isinstance(array.base, mmap.mmap)
    assert array.tobytes() == data
    memory.release_pages(np.ndarray(9000, np.uint8, array.base, 5001))
    memory.release()
    assert array.tobytes() == data
