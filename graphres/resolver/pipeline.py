"""From papers and constraints to authors."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

import numpy as np

from graphres.ensemble.fusion import FUSIONS
from graphres.ensemble.model import load_model
from graphres.errors import InputError
from graphres.packed import count_mentions
from graphres.records import Doubt, Mention, Paper
from graphres.resolver import execution, rounds
from graphres.resolver.adaptation import answers, holdout
from graphres.resolver.adaptation.pseudo_labels import adapt
from graphres.resolver.blocking import similar_names
from graphres.resolver.blocking.candidates import limited
from graphres.resolver.explanation import provenance, review
from graphres.resolver.explanation.confidence import confidence
from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.history import History
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints, Progress, Resolution, Scope, Settings, silent
from graphres.resolver.scoring import Ensemble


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
    problem: Instance, history: History, model: str, merges: Callable[[], Iterable[MergeTable]]
) -> Resolution:
    """A method's history as a result. `merges` explains the merges of that history."""
    corpus, mentions = problem.corpus, problem.mentions
    still_open = history.still_open()
    conflicts = [*review.disputes(corpus, history.labels, still_open), *problem.must_link.conflicts]
    sure = confidence(history, still_open)[mentions]
    whole = len(mentions) == len(corpus.paper)

    @cache
    def every() -> MergeTable:
        ruled = problem.must_link
        return MergeTable.join([MergeTable.of(ruled.merges, ruled.edges()), *merges()])

    def doubts() -> list[Doubt]:
        found = conflicts + review.questions(problem, history.labels, still_open, every())
        return sorted(found, key=lambda doubt: -doubt.gain)

    return Resolution(
        mentions=corpus.ids if whole else list(corpus.columns.ids(mentions)),
        labels=array("i", history.labels[mentions].astype(np.int32, copy=False).tobytes()),
        confidence=array("d", sure.astype(float).round(3).tobytes()),
        model=model,
        merges=lambda: every().merges(corpus.columns),
        merge_table=every,
        doubts=doubts,
        statistics=corpus.statistics.dump,
        columns=corpus.columns,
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
    size = count_mentions(papers)
    report = execution.releasing(progress or silent, settings, size)
    with execution.opened(settings, size) as (workers, mapper):
        # Without reasons, nothing reads the contents once the rounds are over.
        keep = bool(settings.scheduler) and not (settings.reasons or scope)
        search = similar_names.Search(workers, scope, report)
        how = {"workers": workers, "progress": report, "keep": keep, "named": search.begin}
        problem = prepare(papers, constraints, scope, **how)
        problem.reasons, corpus = settings.reasons, problem.corpus
        report("weighing", 0, 1)
        problem.set_aside()
        adapt(corpus)
        scorer = holdout.recalibrate(problem, model, least, report)
        answers.learn(problem, scorer, least)
        scorer = answers.taught(corpus, scorer)
        report("weighing", 1, 1)
        history = rounds.merge_within_blocks(problem, scorer, least, mapper, True, report)
        rounds.merge_across_blocks(problem, scorer, least, history, search.wait(), mapper, report)
        report("resolving", rounds.STEPS, rounds.STEPS)
        problem.set_aside(history)
        merges = partial(provenance.merges, corpus, history, report)
        return conclude(problem, history, model.model.name, merges)


def preload() -> None:
    """Read the compiled code, the tables and the model, as a first small run would."""
    team = Mention("Ostrel, Mina", 0), Mention("Yarrow, Ben", 1)
    problem = prepare([Paper(id, team, "Peat") for id in "ab"], Constraints())
    rounds.merge_within_blocks(problem, ensemble(Settings()))
