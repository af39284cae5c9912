"""The trained ensemble: how it scores pairs, and how it is stored."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from graphres.ensemble import feature_spec
from graphres.ensemble.feature_spec import EXPERTS, FEATURES, Evidence, Features, Inputs
from graphres.ensemble.fusion import FUSIONS
from graphres.ensemble.network import MonotoneNetwork
from graphres.ensemble.rivals import margins
from graphres.errors import InputError
from graphres.sparse.arrays import Floats, Ints

FORMAT = 3  # 2 and 1 read no subjects, nor the share of strangers
DEFAULT = Path(__file__).with_name("default")
_PARTS = (*EXPERTS, "first_stage", "stacker")
_FORMAT_1_NAMES = {  # as regular expressions, with today's
    "draft": "first_stage",
    "_lead$": "_margin",
    "loyalty": "coauthor_repeat_rate",
    "wordiness": "words_per_paper",
    "placed_alike": "affiliation_coverage_alike",
    "placed": "affiliations",
}


class Scores(NamedTuple):
    """Log-odds that each pair is one person."""

    fused: Floats
    experts: Features  # NaN where an expert has no evidence


@dataclass
class Model:
    """Four experts; a first stage that fuses them; a stacker that also sees each pair's rivals."""

    networks: dict[str, MonotoneNetwork]
    skill: dict[str, float]  # of each expert, from 0 to 1, for the fusions that vote
    about: dict[str, Any] = field(default_factory=dict)  # the manifest's other entries

    @property
    def name(self) -> str:
        return f"{self.about.get('name', 'model')} {self.about.get('digest', '')}".strip()

    def experts(self, evidence: Evidence) -> Features:
        scores = {}
        for expert in EXPERTS:
            features, _ = feature_spec.expert_inputs(expert, evidence)
            scores[expert] = self.networks[expert](features)
            if optional := self.networks[expert].optional:
                scores[expert][np.isnan([features[name] for name in optional]).all(axis=0)] = np.nan
        return scores

    def stacked(self, evidence: Evidence, experts: Features, large: Ints, small: Ints) -> Inputs:
        """The stacker's inputs, and the names of the monotone ones."""
        first = self.networks["first_stage"](feature_spec.first_stage_inputs(experts, evidence)[0])
        scores = {"first_stage": first} | {expert: experts[expert] for expert in EXPERTS[1:]}
        return feature_spec.stack_inputs(experts, evidence, margins(large, small, scores))

    def score(
        self, evidence: Evidence, large: Ints, small: Ints, fusion: str = "stacking"
    ) -> Scores:
        """Score pairs of profiles. The pairs that share a profile are each other's rivals."""
        experts = self.experts(evidence)
        if fusion == "stacking":
            fused = self.networks["stacker"](self.stacked(evidence, experts, large, small)[0])
        else:
            fused = FUSIONS[fusion](experts, self.skill)
        for expert, boost in self.fixed_weights(evidence):
            fused += boost
            own = experts[expert]
            experts[expert] = np.where(boost, np.nan_to_num(own) + boost, own)
        return Scores(fused, experts)

    def reads(self, feature: str) -> bool:
        """Whether the model was fitted to a feature, which takes examples that vary in it."""
        stacker = self.networks["stacker"]
        return feature in stacker.inputs and stacker.scale[stacker.inputs.index(feature)] > 0

    def fixed_weights(self, evidence: Evidence) -> list[tuple[str, Floats]]:
        """The log-odds of features that the model was not fitted to, each with its expert."""
        boosts = []
        for name, values in feature_spec.flat(evidence).items():
            fixed = FEATURES[name].fixed_weight if name in FEATURES else None
            if fixed and not self.reads(name):
                expert, weight = fixed
                boosts.append((expert, weight * np.nan_to_num(values)))
        return boosts


def save_model(model: Model, folder: Path) -> None:
    """Write plain JSON files. The manifest comes last, and its digest names this very model."""
    folder.mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    for part in _PARTS:
        text = json.dumps(model.networks[part].to_json(), separators=(",", ":")) + "\n"
        (folder / f"{part}.json").write_text(text, "utf-8")
        digest.update(text.encode())
    model.about["digest"] = digest.hexdigest()[:8]
    manifest = {"format": FORMAT, **model.about, "skill": model.skill}
    (folder / "manifest.json").write_text(json.dumps(manifest, indent=2) + "\n", "utf-8")


def load_model(folder: Path | None = None) -> Model:
    """The model in a folder, or the one that ships."""
    return _default() if folder is None else _read(Path(folder))


@cache
def _default() -> Model:
    return _read(DEFAULT)


def _read(folder: Path) -> Model:
    path = folder / "manifest.json"
    try:
        about = json.loads(path.read_bytes())
        version = about.pop("format")
        if version > FORMAT:
            raise InputError(f"{folder}: this model needs a newer graphres")
        skill = about.pop("skill")
        renamed = _FORMAT_1_NAMES if version == 1 else {}
        networks = {}
        for part in _PARTS:
            path = folder / f"{'draft' if (version, part) == (1, 'first_stage') else part}.json"
            network = MonotoneNetwork.from_json(json.loads(path.read_bytes()))
            for old, new in renamed.items():
                network.inputs = [re.sub(old, new, name) for name in network.inputs]
            networks[part] = network
            network({name: np.zeros(1, np.float32) for name in network.inputs})  # shapes must fit
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; `graphres train` writes a model") from error
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise InputError(f"{path}: not part of a graphres model ({error!r})") from error
    return Model(networks, skill, about)
