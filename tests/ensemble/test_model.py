import json
import shutil

import numpy as np
import pytest

from graphres.ensemble import corpus_models, feature_spec
from graphres.ensemble.fitting import average, fit
from graphres.ensemble.fusion import FUSIONS
from graphres.ensemble.logistic import sigmoid
from graphres.ensemble.model import DEFAULT, load_model, save_model
from graphres.ensemble.rivals import margins
from graphres.errors import InputError


def random_evidence(model, count):
    """Values around those that the model was trained on, for every feature that it reads."""
    random, evidence = np.random.default_rng(0), {"block_stats": {}, "fixed_weight": {}}
    block_stats = model.networks["first_stage"].inputs
    for expert in feature_spec.EXPERTS:
        network, evidence[expert] = model.networks[expert], {}
        for name, mean, scale in zip(network.inputs, network.mean, network.scale, strict=False):
            values = random.normal(mean, 1 / max(scale, 0.1), count).astype(np.float32)
            evidence["block_stats" if name in block_stats else expert][name] = values
    return evidence


def test_more_similarity_never_lowers_the_shipped_models_score():
    model = load_model()
    evidence = random_evidence(model, 600)
    large, small = np.arange(600) + 200, np.arange(600) // 3  # three rivals each
    before = model.score(evidence, large, small).fused[::3]
    raised = 0
    for expert in feature_spec.EXPERTS:
        for name in feature_spec.expert_inputs(expert, evidence)[1]:
            values = evidence[expert][name].copy()
            values[::3] += 0.5
            changed = evidence | {expert: evidence[expert] | {name: values}}
            after = model.score(changed, large, small).fused[::3]
            assert (after >= before - 1e-4).all(), name
            raised += (after > before + 0.01).any()
    assert raised > 30


def test_a_fitted_network_obeys_its_constraint_against_the_data():
    random = np.random.default_rng(0)
    features = {
        name: random.normal(size=5000).astype(np.float32) for name in ("up", "down", "free")
    }
    probability = sigmoid(2 * features["up"] - 2 * features["down"] - 2 * features["free"])
    fits = [
        fit(features, ["up", "down"], [], probability, np.ones(5000), steps=300, seed=s)
        for s in (0, 1)
    ]
    network = average(fits)
    assert network(features) == pytest.approx((fits[0](features) + fits[1](features)) / 2, abs=1e-4)
    rise = {
        name: network(features | {name: v + 1}) - network(features) for name, v in features.items()
    }
    assert rise["up"].mean() > 0.8
    assert rise["free"].mean() < -0.8
    assert rise["down"].min() > -1e-4


def test_a_model_survives_saving(tmp_path):
    shipped = load_model()
    save_model(shipped, tmp_path)
    evidence, ends = random_evidence(shipped, 50), (np.arange(50), np.arange(50) + 50)
    again = load_model(tmp_path)
    assert again.name == shipped.name
    assert (again.score(evidence, *ends).fused == shipped.score(evidence, *ends).fused).all()


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("manifest.json", json.dumps({"format": 99}), "needs a newer graphres"),
        ("graph.json", '{"inputs": [', r"graph\.json: not part of a graphres model"),
        ("text.json", None, r"text\.json: No such file"),
    ],
)
def test_a_broken_model_is_one_line(tmp_path, file, text, cause):
    folder = shutil.copytree(DEFAULT, tmp_path / "model")
    (folder / file).write_text(text) if text else (folder / file).unlink()
    with pytest.raises(InputError, match=cause):
        load_model(folder)


def test_a_margin_is_over_the_smaller_profiles_best_other_pair():
    found = margins(np.array([0, 1, 0]), np.array([2, 2, 3]), {"text": np.float32([3, 1, -8])})
    assert found["text_margin"].tolist() == [2, -2, 1]


@pytest.mark.parametrize("fuse", FUSIONS.values(), ids=FUSIONS)
def test_fusions_follow_the_experts_and_ignore_abstentions(fuse):
    scores = {"names": np.float32([2, -2, 2]), "graph": np.float32([3, -3, np.nan])}
    both, neither, one = fuse(scores, {"names": 0.7, "graph": 0.7})
    assert neither < 0 < one < both
    assert one == pytest.approx(fuse({"names": scores["names"]}, {"names": 0.7})[2])


def test_a_corpus_model_learns_what_tells_people_apart_here():
    random, same = np.random.default_rng(0), np.repeat(np.float32([1, 0]), 300)
    evidence = random_evidence(load_model(), 600)
    evidence["context"]["venue_odds"] = random.normal(size=600) + 3 * same
    evidence["context"]["same_venue"] = random.normal(size=600) - 3 * same
    evidence["context"]["address_odds"][:] = np.nan
    models = corpus_models.fit(evidence["text"] | evidence["context"], same)
    assert models["local_venue"][0] > 1
    assert models["local_venue"][1] == 0
    advised = corpus_models.add_features(evidence, models)
    assert ((advised["context"]["local_venue"] > 0) == same).mean() > 0.85
    assert np.abs(advised["text"]["local_text"]).mean() < 0.5
    assert np.isnan(advised["context"]["local_place"]).all()
