"""Phonetic blocks, a learnt distance and hierarchical clustering.

Louppe, Al-Natsheh, Susik and Maguire, "Ethnicity sensitive author disambiguation using
semi-supervised learning", 2016.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from graphres.errors import InputError
from graphres.methods.catalogue import Choice
from graphres.methods.common import blocking, classifier, training
from graphres.methods.common.blocking import Blocks
from graphres.methods.common.classifier import Classifier, Features
from graphres.methods.common.fields import Fields, by_form, forename, jaro_winkler, years_apart
from graphres.methods.common.merging import shifted
from graphres.methods.common.training import TrainingSet
from graphres.methods.louppe import dendrogram
from graphres.methods.louppe.dendrogram import Tree
from graphres.methods.protocol import MethodContext
from graphres.names import ORIGINS
from graphres.sparse.arrays import Floats, Ints, runs
from graphres.sparse.bags import Pairs

_SHOWN = {"forest": "a forest", "boosting": "boosted trees", "logistic": "logistic regression"}
_NOTHING = Pairs(np.zeros(0, np.int32), np.zeros(0, np.int32))


def features(fields: Fields, pairs: Pairs) -> Features:
    """The paper's Table 1."""
    corpus = fields.corpus

    def of_names(a: Ints, b: Ints) -> Features:
        first, second = ([forename(corpus, side, k) for side in (a, b)] for k in (0, 1))
        both = Pairs(fields.bearer[a], fields.bearer[b])
        origin = corpus.forms.origin[a] * corpus.forms.origin[b]
        return {
            "full name": fields.grams("name").cosine(both),
            "given names": fields.grams("given").cosine(both),
            "first given name": jaro_winkler(*first),
            "second given name": jaro_winkler(*second),
            "initial": np.array([x[:1] == y[:1] for x, y in zip(*first, strict=True)]),
        } | {f"origin: {name}": origin[:, k].round(2) for k, name in enumerate(ORIGINS)}

    return by_form(corpus, pairs, of_names) | {
        "affiliation": fields.grams("affiliation").cosine(pairs),
        "coauthors": fields.coauthors.cosine(pairs),
        "title": fields.grams("title").cosine(pairs),
        "venue": fields.grams("venue").cosine(pairs),
        "abstract": fields.words("abstract").cosine(pairs),
        "keywords": fields.words("keywords").cosine(pairs),
        "collaborations": fields.words("groups").cosine(pairs),
        "references": fields.references.cosine(pairs),
        "years apart": years_apart(corpus, pairs),
    }


def cluster(context: MethodContext) -> str:
    option = context.choice.option
    corpus = context.problem.corpus
    blocks = blocking.block(corpus, context.problem.mentions, option("blocking"))
    measure = partial(features, context.fields)
    model, name, cut = _model(context, blocks)
    trees = [Tree(*_NOTHING, np.zeros(0))]
    for batch in blocks.batches(context.report):
        places = blocks.among(batch)
        places = places.where(
            corpus.paper[batch[places.large]] != corpus.paper[batch[places.small]]
        )
        proba = model.score(measure, Pairs(batch[places.large], batch[places.small]))
        tree = dendrogram.grow(blocks.block[corpus.form[batch]], places, proba, option("linkage"))
        trees.append(Tree(batch[tree.a], batch[tree.b], tree.height))
    tree = Tree(*map(np.concatenate, zip(*trees, strict=True)))

    needed = shifted(
        1 - _cuts(context, blocks.block[corpus.form[tree.a]], tree, cut), context.shift
    )
    proba = 1 - tree.height
    pairs = Pairs(tree.a, tree.b)
    made = np.flatnonzero(proba >= needed)
    how = f"{option('linkage')} linkage by {_SHOWN[model.kind]}"
    context.merger.offer_all(
        pairs.where(made),
        proba[made],
        lambda k: f"{how}: {proba[made[k]]:.2f}, where the cut is at {needed[made[k]]:.2f}",
    )
    near = (proba < needed) & (proba > needed / 2)
    context.merger.review(pairs.where(near), proba[near])
    return name


def _model(context: MethodContext, blocks: Blocks) -> tuple[Classifier, str, float | None]:
    """The classifier, its name, and the global cut that came with it."""
    kind = context.choice.option("classifier")
    how = context.choice.option("sampling")
    if model := training.from_claims(context, blocks, partial(features, context.fields), kind, how):
        return model, "louppe, fitted to the claims", None
    if learnt := sorted({"classifier", "sampling"}.intersection(context.choice.given)):
        raise InputError(
            f"louppe: {learnt[0]} is chosen in training: give it to `graphres train --method`, "
            "or give enough --claims to train on and no --model"
        )
    path, data = context.model()
    model, (cut,) = classifier.loads(path, data, list(features(context.fields, _NOTHING)), ["cut"])
    return model, classifier.named("louppe", data), cut


def _cuts(context: MethodContext, block: Ints, tree: Tree, cut: float | None) -> Floats:
    """For each join, the height at which its block is cut."""
    strategy = context.choice.option("cut")
    starts = runs(block)
    if strategy == "none":
        return np.ones(len(block))
    gains = {}
    claimed = (context.claimed[tree.a] >= 0) | (context.claimed[tree.b] >= 0)
    for k in np.unique(np.searchsorted(starts, np.flatnonzero(claimed), "right") - 1).tolist():
        own = slice(starts[k], starts[k + 1])
        part = Tree(tree.a[own], tree.b[own], tree.height[own])
        gains[k] = dendrogram.gains(part, context.claimed)
    if cut is None:
        tuned = float(np.mean(dendrogram.best_cuts(list(gains.values()))))
        cut = float(context.remember("cut", lambda: {"height": np.array(tuned)})["height"])
    cuts = np.full(len(starts) - 1, cut)
    if strategy == "block":
        for k, rows in gains.items():
            # Few claims leave a wide range of best cuts, in which the global one breaks the tie.
            cuts[k] = np.clip(cut, *dendrogram.best_cuts([rows]))
    return np.repeat(cuts, np.diff(starts))


def collect_examples(context: MethodContext, person: Ints) -> TrainingSet:
    blocks = context.blocks()
    measure = partial(features, context.fields)
    return training.training_set(blocks, measure, person, context.choice.option("sampling"))


def fit_model(sets: Sequence[TrainingSet], choice: Choice, names: Sequence[str]) -> str:
    model = training.from_training_sets(choice.option("classifier"), sets)
    parts = []
    for one in sets:
        tree = dendrogram.grow(one.block, one.pairs, model(one.features), choice.option("linkage"))
        rows = dendrogram.gains(tree, one.person)
        parts.append(rows / [1, len(one.person), len(one.person)])  # collections count alike
    cut = round(float(np.mean(dendrogram.best_cuts(parts))), 4)
    return classifier.dumps(model, {"trained_on": names, "cut": cut})
