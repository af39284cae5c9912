import json
import shutil

import pytest

from graphres.cli.research.generate import generate
from graphres.errors import InputError
from graphres.evaluation import measure
from graphres.resolver import resolve
from graphres.resolver.protocol import Settings
from graphres.training import collection, train


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("labelled")
    for seed in (1, 2):
        generate(root / f"set{seed}", mentions=1200, seed=seed)
    return root / "set1", root / "set2"


@pytest.mark.slow
def test_a_trained_model_resolves_other_papers(folders, tmp_path, monkeypatch):
    monkeypatch.setattr("graphres.training._PAIRS", 4000)
    train(folders[:1], tmp_path / "mine")
    assert json.loads((tmp_path / "mine/manifest.json").read_text())["trained_on"] == ["set1"]
    other = collection.read(folders[1])
    found = resolve(other.papers, settings=Settings(tmp_path / "mine"))
    assert found.model.startswith("mine ")
    label = dict(zip(found.mentions, found.labels, strict=True))
    assert measure([(person, label[m]) for m, person in other.truth.items()])["b3_f1"] > 0.88


@pytest.mark.parametrize(
    ("truth", "cause"),
    [
        (None, "needs papers.jsonl and truth.csv"),
        ("paper_id,position\n", "line 1: the header lacks person"),
        ("paper_id,position,person\nnowhere,0,x\n", "line 2: paper 'nowhere' has no person"),
        ("paper_id,position,person\n", "too few labels"),
    ],
)
def test_bad_labels_are_refused_with_their_place(folders, tmp_path, truth, cause):
    folder = shutil.copytree(folders[0], tmp_path / "copy")
    (folder / "truth.csv").write_text(truth) if truth else (folder / "truth.csv").unlink()
    with pytest.raises(InputError, match=cause):
        train([folder], tmp_path / "model")
    assert not (tmp_path / "model").exists()
