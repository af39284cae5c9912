"""A new version may compute other authors, so its first run considers the whole library."""

import importlib.metadata
import tomllib
from pathlib import Path
from types import SimpleNamespace

import graphres
from graphres import Library

HERE = Path(__file__).parent
RELEASE = HERE / "releases" / "d82aa45"
RELEASED_VERSION = "0.1.0"


def test_the_version_is_not_that_of_a_release():
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["version"] != RELEASED_VERSION


def test_an_upgrade_makes_the_next_run_full_though_the_model_is_the_users_own(empty, monkeypatch):
    installed = importlib.metadata.distribution

    def as_released(name):
        return SimpleNamespace(version=RELEASED_VERSION) if name == "graphres" else installed(name)

    with monkeypatch.context() as patch, Library(empty) as library:
        patch.setattr(importlib.metadata, "distribution", as_released)
        library.load(RELEASE / "papers.bib")
        library.resolve(model=RELEASE / "model")
        assert library.resolve().run is None

    with Library(empty) as library:
        assert library.resolve().full
        assert library.resolve().run is None
        runs = library.query("MATCH (r:Run) RETURN r.version AS version ORDER BY r.number")
    assert [run["version"] for run in runs] == [RELEASED_VERSION, graphres.__version__]
