import shutil

import pytest

import graphres
from graphres import GraphresError
from graphres.library import capacity


def test_a_run_that_cannot_fit_in_memory_is_refused_with_what_it_needs(monkeypatch):
    monkeypatch.setattr(capacity, "usable_memory", lambda: 2 * 2**30)
    capacity.require(4_000_000)
    with pytest.raises(GraphresError, match=r"10,000,000 mentions need at least 2\.8 GB.* 2 GB"):
        capacity.require(10_000_000)

    monkeypatch.setattr(capacity, "_FEW", 0)
    monkeypatch.setattr(capacity, "usable_memory", lambda: 1)
    with pytest.raises(GraphresError, match="1 mention"):
        graphres.resolve({"authors": ["Holt, Ib"]})


def test_an_import_that_cannot_fit_on_disk_is_refused(monkeypatch, tmp_path):
    usage = shutil.disk_usage(tmp_path)._replace(free=2**27)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(GraphresError, match=r"on the disk of .*0.12 GB free"):
        capacity.require(400_000, tmp_path / "new" / "library")
