"""Take one thing at a time from the resolver, and print B³ F1 on every set.

    python benchmarks/ablation.py [DATA]

It needs the models that accuracy.py writes. They were trained with fields hidden, so they are
not trained again. Only the labelled names and their coauthors are resolved, inside their blocks.
"""

from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.cluster import hierarchy
from sets import FAMILY, MODELS, tabulate

from graphres import evaluation
from graphres.ensemble.model import load_model
from graphres.evidence.encoding.contents import Field
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.evidence.encoding.topics import Vectors
from graphres.evidence.profiles import group
from graphres.resolver import rounds
from graphres.resolver.adaptation import corrections
from graphres.resolver.adaptation.pseudo_labels import adapt
from graphres.resolver.blocking.candidates import candidates, neighbourhood
from graphres.resolver.clustering import components
from graphres.resolver.constraints.cannot_link import (
    names_clash,
)
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints
from graphres.resolver.scoring import Ensemble, Scorer, compute_features
from graphres.sparse.arrays import Ints, pack, runs
from graphres.sparse.bags import Bag
from graphres.training import collection


def _empty(bag: Bag) -> Bag:
    return bag.where(np.zeros(len(bag.tokens), bool))


def _blank(field: Field) -> Field:
    return replace(
        field,
        whole=_empty(field.whole),
        words=_empty(field.words),
        parts=tuple(map(_empty, field.parts)),
    )


def without_names(corpus: Corpus) -> Corpus:
    """Names still block and constrain, but all are equally common and of no origin."""
    forms = corpus.forms
    middling = np.tile(np.float32([-3, -2.5]), (len(forms.names), 1))
    origin = np.tile(forms.origin.mean(axis=0), (len(forms.names), 1))
    return replace(
        corpus, forms=replace(forms, commonness=middling, local_commonness=middling, origin=origin)
    )


def without_graph(corpus: Corpus) -> Corpus:
    graph = corpus.coauthors
    return replace(corpus, coauthors=replace(graph, teams=_empty(graph.teams)))


def without_subjects(corpus: Corpus) -> Corpus:
    return replace(corpus, subjects=Vectors(corpus.subjects.steps * 0))


def without_text(corpus: Corpus) -> Corpus:
    corpus = without_subjects(corpus)
    return replace(corpus, words=_empty(corpus.words), topics=Vectors(corpus.topics.steps * 0))


def without_context(corpus: Corpus) -> Corpus:
    return replace(
        corpus,
        venue=_blank(corpus.venue),
        workplace=_blank(corpus.workplace),
        team_institutions=_empty(corpus.team_institutions),
        year=np.full_like(corpus.year, np.nan),
    )


def full(problem: Instance, scorer: Scorer) -> Ints:
    corrections.learn(problem, scorer, 0)
    claims = problem.constraints.claims
    return unadapted(problem, corrections.scorer_for(problem.corpus, scorer, claims))


def unadapted(problem: Instance, scorer: Scorer) -> Ints:
    return rounds.merge_within_blocks(problem, scorer, prune=True).labels


def undiscounted(problem: Instance, scorer: Scorer) -> Ints:
    with patch.object(rounds, "THRESHOLD_DISCOUNT", 0):
        return full(problem, scorer)


def one_pass(problem: Instance, scorer: Scorer) -> Ints:
    """Score pairs of mentions once, and join them by constrained average linkage at 0.5.

    A pair that was no candidate counts as 0.5, which says nothing either way.
    """
    corpus = problem.corpus
    labels = problem.labels.copy()
    adapt(corpus)
    profiles = group(
        corpus, corpus.coauthors.resolved(labels), labels, problem.mentions
    ).contested()
    pairs = candidates(profiles, 12)
    logit = scorer(profiles, pairs, compute_features(profiles, pairs, 0)).fused
    barred = problem.cannot_link.clash(profiles, pairs) | names_clash(profiles, pairs)
    part = components(len(profiles.size), *pairs.where((logit > 0) & ~barred))
    inner = np.flatnonzero(part[pairs.large] == part[pairs.small])
    inner = inner[np.argsort(part[pairs.large[inner]], kind="stable")]
    for edges in np.split(inner, runs(part[pairs.large[inner]])[1:-1]):
        nodes, ends = np.unique(np.r_[pairs.where(edges)], return_inverse=True)
        mentions = profiles.first[nodes]
        a, b = np.triu_indices(len(nodes), 1)
        distance = np.full(len(a), 0.5)
        ends = np.sort(ends.reshape(2, -1), axis=0)
        distance[np.searchsorted(pack(a, b), pack(*ends))] = 1 / (1 + np.exp(logit[edges]))
        a = mentions[a]
        b = mentions[b]
        clash = corpus.forms.clash(corpus.form[a], corpus.form[b])
        distance[clash | (corpus.paper[a] == corpus.paper[b])] = 1e9
        cluster = hierarchy.fcluster(hierarchy.linkage(distance, "average"), 0.49999, "distance")
        _, first_of_cluster = np.unique(cluster, return_index=True)
        labels[mentions] = mentions[first_of_cluster][cluster - 1]
    return labels


ROWS = {
    "everything": (lambda corpus: corpus, full),
    "without name frequency and origin": (without_names, full),
    "without the graph": (without_graph, full),
    "without text": (without_text, full),
    "without subject vectors": (without_subjects, full),
    "without context": (without_context, full),
    "without rounds": (lambda corpus: corpus, one_pass),
    "without adaptation": (lambda corpus: corpus, unadapted),
    "without the lower threshold for names alone": (lambda corpus: corpus, undiscounted),
}


def column(folder: Path) -> list[float]:
    dataset = collection.read(folder)
    problem = prepare(dataset.papers, Constraints())
    corpus = problem.corpus
    labelled = np.array([corpus.index[mention] for mention in dataset.truth])
    problem.mentions = neighbourhood(corpus, labelled)
    scorer = Ensemble(load_model(MODELS / FAMILY[folder.name]))
    figures = []
    for hide, method in ROWS.values():
        fresh = replace(corpus, statistics=CorpusStatistics(dict(corpus.statistics.arrays)))
        labels = method(replace(problem, corpus=hide(fresh)), scorer)[labelled].tolist()
        figures.append(evaluation.measure(list(zip(dataset.truth.values(), labels, strict=True))))
    return [figure["b3_f1"] for figure in figures]


if __name__ == "__main__":
    tabulate(__doc__, ROWS, column)
