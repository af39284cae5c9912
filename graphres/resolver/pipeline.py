"""From papers and constraints to authors."""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np
from threadpoolctl import threadpool_limits

from graphres.ensemble.fusion import FUSIONS
from graphres.ensemble.model import load_model
from graphres.errors import InputError
from graphres.records import Doubt, Merge, Paper
from graphres.resolver import rounds
from graphres.resolver.adaptation import answers, holdout
from graphres.resolver.adaptation.pseudo_labels import adapt
from graphres.resolver.blocking import cross_block
from graphres.resolver.blocking.candidates import limited
from graphres.resolver.execution import local
from graphres.resolver.explanation import provenance, review
from graphres.resolver.explanation.confidence import confidence
from graphres.resolver.history import History
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints, Progress, Resolution, Scope, Settings, silent
from graphres.resolver.scoring import Ensemble
from graphres.sparse.arrays import distinct


def ensemble(settings: Settings) -> Ensemble:
    if settings.fusion != "stacking" and settings.fusion not in FUSIONS:
        known = ", ".join(["stacking", *FUSIONS])
        raise InputError(f"there is no fusion called {settings.fusion!r}: choose from {known}")
    return Ensemble(load_model(settings.model), settings.fusion)


def threshold(strictness: float) -> float:
    """The log-odds that a merge needs."""
    if not 0 <= strictness <= 1:
        raise InputError(f"strictness must lie between 0 and 1, not {strictness}")
    probability = min(max(strictness, 0.001), 0.999)
    return math.log(probability / (1 - probability))


def conclude(
    problem: Instance, history: History, model: str, merges: Callable[[], Iterator[Merge]]
) -> Resolution:
    """A method's history as a result. `merges` explains the merges of that history."""
    corpus, mentions = problem.corpus, problem.mentions
    conflicts = [*review.disputes(corpus, history), *problem.must_link.conflicts]
    whole = len(mentions) == len(corpus.paper)
    every = cache(lambda: [*problem.must_link.merges, *merges()])

    def doubts() -> list[Doubt]:
        found = conflicts + review.questions(problem, history, every())
        return sorted(found, key=lambda doubt: -doubt.gain)

    return Resolution(
        mentions=corpus.ids if whole else [corpus.ids[number] for number in mentions.tolist()],
        labels=array("i", history.labels[mentions].astype(np.int32).tobytes()),
        confidence=array("d", confidence(history)[mentions].astype(float).round(3).tobytes()),
        model=model,
        merges=lambda: iter(every()),
        doubts=doubts,
        statistics=corpus.statistics.dump,
        conflicts=conflicts,
        notes=limited(corpus, history.labels, mentions),
    )


def resolve(
    papers: Sequence[Paper],
    constraints: Constraints = Constraints(),  # noqa: B008
    settings: Settings = Settings(),  # noqa: B008
    scope: Scope | None = None,
    progress: Progress | None = None,
) -> Resolution:
    """Find the authors. The result depends neither on the papers' order nor on `settings.jobs`."""
    model, least = ensemble(settings), threshold(settings.strictness)
    report = progress or silent
    # The matrices are small, and threads inside BLAS would only fight with the jobs.
    with threadpool_limits(1), local.workers(settings, papers) as (executor, mapper):
        search = cross_block.Search(executor)
        problem = prepare(papers, constraints, scope, executor, report, search.begin)
        report("weighing", 0, 1)
        corpus = problem.corpus
        if scope:
            search.begin(corpus.forms, distinct(corpus.form[problem.mentions]))
        adapt(corpus)
        scorer = holdout.recalibrate(problem, model, least)
        answers.learn(problem, scorer, least)
        scorer = answers.taught(corpus, scorer)
        report("weighing", 1, 1)
        history = rounds.merge_within_blocks(problem, scorer, least, mapper, True, report)
        rounds.merge_across_blocks(problem, scorer, least, history, search.result())
        report("resolving", rounds.STEPS, rounds.STEPS)
    merges = partial(provenance.merges, corpus, history)
    return conclude(problem, history, model.model.name, merges)
