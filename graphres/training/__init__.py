"""Fit a model to labelled collections."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from graphres.ensemble.feature_spec import flat
from graphres.ensemble.model import Model, save_model
from graphres.errors import InputError
from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.progress import Progress
from graphres.records import Paper
from graphres.resolver.adaptation.pseudo_labels import adapt
from graphres.resolver.scoring import Ensemble
from graphres.training import collection, exports
from graphres.training.augmentation import AUGMENTATIONS, augment
from graphres.training.collection import Collection
from graphres.training.examples import Examples, combine, heuristic, record_pairs, subsample
from graphres.training.stacking import stack

__all__ = ["train"]

_PAIRS = 25_000  # kept from one variant
_EXPORT_SHARE = 720.0  # the weight of each of an export's variants
_LEAST = 20  # labelled pairs of each kind


def train(dirs: Sequence[Path], out: Path, *, progress: Progress | None = None) -> None:
    """Fit a model from nothing but these folders' labels, and write it to `out`."""
    collections = [collection.read(Path(folder)) for folder in dirs]
    sets: list[Examples] = []
    with threadpool_limits(1):
        for done, one in enumerate(collections):
            if progress:
                progress("training", done, len(collections) + 1)
            sets += collect_examples(one)
        model = fit_model(sets)
    model.about = {"name": out.resolve().name, "trained_on": [one.name for one in collections]}
    try:
        save_model(model, out)
    except OSError as error:
        raise InputError(f"{out}: cannot write the model: {error.strerror}") from error
    if progress:
        progress("training", len(collections) + 1, len(collections) + 1)


def collect_examples(collection: Collection) -> list[Examples]:
    """A collection's examples, if it has any. They owe nothing to any other collection's labels.

    A heuristic drives the first rounds. A model fitted to those drives the ones that count.
    """
    # Real collections count for more than their variants, and large ones a little more.
    cases = [collection, *augment(collection)]
    shares = [min(len(one.truth), 3000) ** 0.5 for one in cases]
    shares[0] *= len(AUGMENTATIONS) / 3
    return _examples(cases, shares, [3 * _PAIRS] + [_PAIRS] * len(AUGMENTATIONS))


def collect_export_examples(name: str, papers: Sequence[Paper]) -> list[Examples]:
    """The examples that an ordinary export gives without any label."""
    return collect_variant_examples(exports.variants(name, papers))


def collect_variant_examples(variants: Iterable[Collection]) -> list[Examples]:
    """The examples of an export's variants, which all weigh the same."""
    cases = list(variants)
    return _examples(cases, [_EXPORT_SHARE] * len(cases), [_PAIRS] * len(cases))


def beside_exports(examples: Examples) -> Examples:
    """A collection's examples, weighted for a model that also learns from exports.

    Where a corpus looks ordinary, exports are the better witness and outweigh them. They keep
    their say where exports have none: in searches by name, and with no coauthors or text.
    """
    features = flat(examples.evidence)
    searched = np.clip(4 * features["name_selection"] - 1, 0, 1)
    bare = np.isnan(features["shared"]) & np.isnan(features["word_cosine"])
    return replace(examples, weight=examples.weight * (1 + 9 * np.maximum(searched, bare)))


def _examples(cases: list[Collection], shares: list[float], most: list[int]) -> list[Examples]:
    encoded = [(one, _encoded(one.papers)) for one in cases]
    first = [examples for case in encoded[2:5] for examples in record_pairs(*case, heuristic)]
    scorer = Ensemble(stack(subsample(first, 2 * _PAIRS), 0.25)) if _enough(first) else heuristic
    parts = []
    for case, share, pairs in zip(encoded, shares, most, strict=True):
        if seen := record_pairs(*case, scorer):
            part = subsample(seen, pairs)
            parts.append(part)
            part.weight *= np.float32(share / max(part.mass(), 1e-6))
    return [combine(parts)] if parts else []


def fit_model(sets: Sequence[Examples], seed: int = 0) -> Model:
    if not _enough(sets):
        raise InputError(
            f"too few labels to train on: it takes {_LEAST} pairs of like names that are one "
            "person, and as many that are not. Fewer can still be given to `resolve --claims`"
        )
    return stack(combine(sets), seed=seed)


def _encoded(papers: Sequence[Paper]) -> Corpus:
    corpus = encode(papers)
    adapt(corpus)
    return corpus


def _enough(parts: Sequence[Examples]) -> bool:
    counts = [[(part.same > 0.5).sum(), (part.same < 0.5).sum()] for part in parts]
    return bool(parts) and np.sum(counts, axis=0).min() >= _LEAST
