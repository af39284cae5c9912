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


def export_with_strangers():
    """The release's model joins the equal rare names at its end, and today's does not."""
    words = [f"{a}{b}{c}" for a in "BDGKLMPRTV" for b in ("al", "or", "un") for c in "aeiou"]
    teams = [{"authors": [f"{w}quist, Ada", f"{w}holm, Ib"], "title": w} for w in words]
    papers = [paper | {"year": 1900 + k % 115} for k, paper in enumerate(teams + teams[:40])]
    subjects = [
        {"title": "Nitrogen leaching in clay soil", "year": 1996},
        {"title": "Regulation of a protein kinase", "year": 2014},
    ]
    for name in ("Falkner", "Haverkort"):
        for subject, coauthor in zip(subjects, ["Tom", "Una"], strict=True):
            papers.append(subject | {"authors": [f"{name}, J.", f"{name[:4]}ley, {coauthor}"]})
    return [paper | {"id": f"p{k}"} for k, paper in enumerate(papers)]


def test_a_new_model_keeps_ids_and_decisions_and_lists_what_moved(empty):
    falkner = "p190:0", "p191:0"
    haverkort = "p192:0", "p193:0"
    with Library(empty) as library:
        library.load(export_with_strangers())
        library.resolve(model=RELEASE / "model")
        confirmed = library.merge(*haverkort).decision
        before = dict(library.result().author_of)
        assert before[falkner[0]] == before[falkner[1]]

        assert library.resolve(model="default").full
        after = dict(library.result().author_of)
        [moved] = [mention for mention in before if after[mention] != before[mention]]
        assert moved in falkner
        changes = {change.author: change.kind for change in library.changes()}
        assert changes == {before[moved]: "changed", after[moved]: "split"}
        assert [decision.id for decision in library.decisions()] == [confirmed.id]
        assert library.check() == []
