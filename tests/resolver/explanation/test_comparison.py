"""A comparison on an excerpt is the run's own judgement of the pair."""

import random

import numpy as np
import pytest

from graphres.ensemble.feature_spec import flat
from graphres.evidence.encoding.corpus import encode
from graphres.evidence.encoding.excerpts import Source, excerpt, select
from graphres.evidence.encoding.statistics import load_statistics
from graphres.evidence.profiles import group
from graphres.resolver import pipeline, resolve, rounds
from graphres.resolver.blocking.candidates import candidates
from graphres.resolver.explanation.comparison import compare
from graphres.resolver.explanation.known import KnownAuthors
from graphres.resolver.explanation.rivals import Query
from graphres.resolver.protocol import Constraints, Settings
from graphres.resolver.scoring import compute_features


def features(corpus, ids):
    """Of the candidate pairs among some mentions, by the pair's ids."""
    mentions = np.array(sorted(map(corpus.index.get, ids)))
    alone = np.arange(len(corpus.paper), dtype=np.int32)
    profiles = group(corpus, corpus.coauthors.aliases, alone, mentions)
    pairs = candidates(profiles, len(ids))
    columns = flat(compute_features(profiles, pairs))
    ends = (corpus.columns.ids(profiles.first[side]) for side in pairs)
    return {
        pair: {name: values[k] for name, values in columns.items()}
        for k, pair in enumerate(zip(*ends, strict=True))
    }


@pytest.fixture(scope="module")
def whole(invented):
    """A corpus, its frozen statistics, and the mentions of its largest block."""
    corpus = encode(invented.papers)
    block = corpus.coauthors.blocks.node
    mentions = np.flatnonzero(block == np.bincount(block).argmax())[:40]
    return corpus, load_statistics(corpus.statistics.dump()), mentions


def test_an_excerpt_has_the_evidence_of_the_whole(whole):
    corpus, statistics, mentions = whole
    ids = list(corpus.columns.ids(mentions))
    expected = features(corpus, ids)
    found = features(excerpt([select(Source(corpus), mentions)], statistics), ids)
    assert found.keys() == expected.keys() != set()
    for pair, values in expected.items():
        assert found[pair] == pytest.approx(values, abs=1e-4, nan_ok=True)


def test_papers_that_were_encoded_apart_meet_in_an_excerpt(whole):
    corpus, statistics, mentions = whole
    ids = list(corpus.columns.ids(mentions))
    later = set(corpus.paper[mentions[::3]].tolist())
    selections = []
    for is_later in (False, True):
        papers = [paper for k, paper in enumerate(corpus.papers) if (k in later) == is_later]
        part = encode(papers, statistics)
        own = np.array(sorted(part.index[id] for id in ids if id in part.index))
        selections.append(select(Source(part), own))
    expected = features(corpus, ids)
    found = features(excerpt(selections, statistics), ids)
    assert set(map(frozenset, found)) == set(map(frozenset, expected))
    kept = ("shared", "jaccard", "first_equal", "form_cosine", "topic_cosine", "years_near")
    for pair in found.keys() & expected.keys():
        for name in kept:
            assert found[pair][name] == pytest.approx(expected[pair][name], abs=0.02, nan_ok=True)


def test_a_comparison_has_the_corrections_that_its_run_learnt(invented, monkeypatch):
    claims = dict(random.Random(0).sample(sorted(invented.truth.items()), 600))
    scorers = []
    across = rounds.merge_across_blocks
    monkeypatch.setattr(
        rounds, "merge_across_blocks", lambda *given: scorers.append(given[1]) or across(*given)
    )
    run = resolve(invented.papers, Constraints(claims=claims))
    corpus = run.corpus
    labels = np.array(run.labels, np.int32)
    known = KnownAuthors(
        corpus, labels, claims, list(corpus.ids), np.bincount(labels, None, len(labels))
    )
    profiles = group(corpus, known.coauthors, labels, np.arange(len(labels)))
    pairs = candidates(profiles, 1)
    unequal = np.flatnonzero(profiles.size[pairs.large] > profiles.size[pairs.small])
    both = profiles.take(np.array([pairs.large[unequal[0]], pairs.small[unequal[0]]]))
    pair = type(pairs)(np.int32([0]), np.int32([1]))
    evidence = compute_features(both, pair)
    (of_run,) = scorers[0](both, pair, evidence).fused
    (of_model,) = pipeline.ensemble(Settings())(both, pair, evidence).fused

    nobody = np.zeros(0, int)
    query = Query(both.mentions(1), nobody, nobody, other=both.mentions(0))
    [[comparison]] = compare(known, [query], Settings())
    assert sum(comparison.waterfall.values()) == pytest.approx(of_run, abs=0.01)
    assert abs(of_run - of_model) > 0.05
