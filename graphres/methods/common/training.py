"""Fit a supervised method to labelled collections.

Such a method has `collect_examples(context, person)`, which draws on one collection, and
`fit_model(sets, choice, names)`, which returns the text of its model file.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphres.errors import InputError
from graphres.methods import protocol
from graphres.methods.catalogue import MODEL_FILES, Choice
from graphres.methods.common import classifier, sampling
from graphres.methods.common.blocking import Blocks, block
from graphres.methods.common.classifier import Classifier, Features, Measure
from graphres.methods.protocol import MethodContext
from graphres.progress import Progress, silent
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints
from graphres.sparse.arrays import Ints, Mask
from graphres.sparse.bags import Pairs
from graphres.training import collection

_FROM_COLLECTION = 8000  # pairs
_FROM_CLAIMS = 20_000


@dataclass
class TrainingSet:
    """What a classifier of pairs learns from: examples, and whole blocks to tune a cut on."""

    examples: Features
    same: Mask
    person: Ints  # of the mentions of those blocks
    block: Ints
    pairs: Pairs  # as places among them
    features: Features


def training_set(blocks: Blocks, measure: Measure, person: Ints, how: str) -> TrainingSet:
    examples, same = sampling.sample(blocks, person, how, _FROM_COLLECTION)
    mentions = sampling.some_blocks(blocks, person)
    pairs = blocks.among(mentions)
    features = measure(Pairs(mentions[pairs.large], mentions[pairs.small]))
    home = blocks.block[blocks.corpus.form[mentions]]
    return TrainingSet(measure(examples), same, person[mentions], home, pairs, features)


def from_training_sets(kind: str, sets: Sequence[TrainingSet]) -> Classifier:
    names = sets[0].examples
    features = {name: np.concatenate([one.examples[name] for one in sets]) for name in names}
    return classifier.fit(kind, features, np.concatenate([one.same for one in sets]))


def from_claims(
    context: MethodContext, blocks: Blocks, measure: Measure, kind: str, how: str
) -> Classifier | None:
    """A classifier fitted to the claims, if they are enough and the user named no model."""

    def fit() -> protocol.Arrays:
        if (context.claimed < 0).all():
            return {}
        pairs, same = sampling.sample(blocks, context.claimed, how, _FROM_CLAIMS)
        if not sampling.enough(pairs, same):
            return {}
        return classifier.fit(kind, measure(pairs), same).arrays()

    fitted = {} if context.settings.model else context.remember("classifier", fit)
    return classifier.restore(fitted) if fitted else None


def collect_examples(choice: Choice, name: str, problem: Instance, truth: dict[str, str]) -> Any:
    """One collection's training set. It owes nothing to any other collection's labels."""
    person = protocol.persons(problem, truth)
    problem = replace(problem, mentions=np.flatnonzero(person >= 0).astype(np.int32))
    blocks = block(problem.corpus, problem.mentions)
    if not sampling.enough(*sampling.sample(blocks, person, "blocked", 200)):
        raise InputError(
            f"{name}: too few labels: training needs {sampling.LEAST} pairs of like names "
            "that are one person, and as many that are not"
        )
    return protocol.module(choice).collect_examples(MethodContext(problem, choice), person)


def write(choice: Choice, sets: dict[str, Any], out: Path) -> None:
    text = protocol.module(choice).fit_model(list(sets.values()), choice, list(sets))
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / MODEL_FILES[choice.name]).write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"{out}: cannot write the model: {error.strerror}") from error


def train(choice: Choice, dirs: Sequence[Path], out: Path, progress: Progress | None) -> None:
    if choice.name not in MODEL_FILES:
        raise InputError(f"{choice.name} needs no training: it learns from the papers it resolves")
    if not dirs:
        raise InputError("training needs at least one labelled collection")
    report = progress or silent
    sets: dict[str, Any] = {}
    with threadpool_limits(1):
        for done, folder in enumerate(dirs):
            report("training", done, len(dirs) + 1)
            labelled = collection.read(Path(folder))
            name = labelled.name if labelled.name not in sets else f"{labelled.name} ({done + 1})"
            problem = prepare(labelled.papers, Constraints())
            sets[name] = collect_examples(choice, name, problem, labelled.truth)
        write(choice, sets, Path(out))
    report("training", len(dirs) + 1, len(dirs) + 1)
