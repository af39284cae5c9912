"""A random forest's distance, clustered by DBSCAN.

Dudhbhate's thesis on querying disambiguated authors, 2017, chapter 2.
"""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from graphres.methods.catalogue import Choice
from graphres.methods.common import blocking, classifier, sampling, training
from graphres.methods.common.classifier import Features
from graphres.methods.common.fields import Fields, by_form, forename, years_apart
from graphres.methods.common.merging import shifted
from graphres.methods.common.training import TrainingSet
from graphres.methods.protocol import MethodContext
from graphres.resolver.clustering import components
from graphres.sparse.arrays import Floats, Ints, best_of
from graphres.sparse.bags import Pairs

_RADII = (0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5)
_POINTS = (2, 3, 4)
_NEAR = 0.15  # how far past the radius a pair is still worth a review


def features(fields: Fields, pairs: Pairs) -> Features:
    """The thesis's section 2.2.3.2, with keywords for MeSH terms."""
    corpus = fields.corpus

    def of_names(a: Ints, b: Ints) -> Features:
        first, middle = (
            zip(forename(corpus, a, k), forename(corpus, b, k), strict=True) for k in (0, 1)
        )
        return {
            "first name": np.array([_first(x, y) for x, y in first]),
            "middle name": np.array([_middle(x, y) for x, y in middle]),
            "surname rarity": -corpus.forms.commonness[a, 0].round(1),
        }

    is_first, is_last = (np.diff(corpus.paper, **{end: -1}) != 0 for end in ("prepend", "append"))
    order = np.where(
        is_first[pairs.large] & is_first[pairs.small],
        2,
        is_last[pairs.large] & is_last[pairs.small],
    )
    coauthors, teams = fields.coauthors.overlap(pairs)
    keywords, _ = fields.words("keywords").overlap(pairs)
    place, addresses = fields.words("affiliation").overlap(pairs)
    title, titles = fields.words("title").overlap(pairs)
    return by_form(corpus, pairs, of_names) | {
        "author order": order.astype(np.float32),
        "affiliation overlap": place.shared / addresses,
        "shared coauthors": coauthors.shared,
        "rare coauthors": coauthors.weight,
        "coauthor overlap": coauthors.shared / teams,
        "shared keywords": keywords.shared,
        "rare keywords": keywords.weight,
        "rare venue": fields.journal.overlap(pairs)[0].weight,
        "years apart": years_apart(corpus, pairs),
        "title overlap": title.shared / titles,
    }


def _first(x: str, y: str) -> int:
    if len(x) > 1 and len(y) > 1:
        return 3 * (x == y)
    return 2 if x[:1] == y[:1] else 1


def _middle(x: str, y: str) -> int:
    return 3 * (x[0] == y[0]) if x and y else 1 + bool(x or y)


def dbscan(count: int, pairs: Pairs, proba: Floats, radius: float, points: float) -> Ints:
    """The pairs that make the clusters: those of two core points, and each border point's best."""
    close = np.flatnonzero(proba >= 1 - radius)
    a, b = pairs.where(close)
    core = np.bincount(a, minlength=count) + np.bincount(b, minlength=count) + 1 >= points
    edge = np.flatnonzero(core[a] != core[b])
    best = best_of(np.where(core[a[edge]], b[edge], a[edge]), proba[close[edge]], count)
    return close[np.r_[np.flatnonzero(core[a] & core[b]), edge[best[best >= 0]]]]


def cluster(context: MethodContext) -> str:
    corpus = context.problem.corpus
    blocks = blocking.block(corpus, context.problem.mentions)
    measure = partial(features, context.fields)
    path, data = context.model()
    known = list(measure(blocks.pairs(blocks.mentions[:0])))
    model, (radius, points) = classifier.loads(path, data, known, ["radius", "points"])
    radius = 1 - float(shifted(1 - radius, context.shift))
    for batch in blocks.batches(context.report):
        pairs = blocks.pairs(batch)
        proba = model.score(measure, pairs)
        made = dbscan(len(corpus.paper), pairs, proba, radius, points)
        merged = proba[made]
        context.merger.offer_all(pairs.where(made), merged, partial(_reason, merged, radius))
        near = proba > 1 - radius - _NEAR
        context.merger.review(pairs.where(near), proba[near])
    return classifier.named("forest-dbscan", data)


def _reason(proba: Floats, radius: float, k: int) -> str:
    return f"the forest's distance is {1 - proba[k]:.2f}, within DBSCAN's radius of {radius:.2f}"


def collect_examples(context: MethodContext, person: Ints) -> TrainingSet:
    blocks = blocking.block(context.problem.corpus, context.problem.mentions)
    return training.training_set(blocks, partial(features, context.fields), person, "blocked")


def fit_model(sets: Sequence[TrainingSet], choice: Choice, names: Sequence[str]) -> str:
    model = training.from_training_sets("forest", sets)
    scored = [(one, model(one.features)) for one in sets]

    def quality(setting: tuple[float, int]) -> float:
        total = 0.0
        for one, proba in scored:
            made = one.pairs.where(dbscan(len(one.person), one.pairs, proba, *setting))
            total += sampling.b_cubed(one.person, components(len(one.person), *made))
        return total

    radius, points = max(product(_RADII, _POINTS), key=quality)
    return classifier.dumps(model, {"trained_on": names, "radius": radius, "points": points})
