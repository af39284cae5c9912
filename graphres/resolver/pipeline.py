"""From papers and constraints to authors."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from graphres import names
from graphres.ensemble.fusion import FUSIONS
from graphres.ensemble.model import load_model
from graphres.errors import InputError
from graphres.evidence.encoding.corpus import Corpus
from graphres.packed import PackedPapers
from graphres.progress import Progress, silent
from graphres.records import Doubt, Mention, Paper
from graphres.resolver import execution, rounds
from graphres.resolver.adaptation import corrections
from graphres.resolver.blocking import similar_names
from graphres.resolver.blocking.candidates import limited
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.resolver.explanation import provenance, review
from graphres.resolver.explanation.confidence import confidence
from graphres.resolver.explanation.divided_ids import divided_ids
from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.history import History
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints, Resolution, Scope, Settings
from graphres.resolver.scoring import Ensemble
from graphres.sparse.arrays import marked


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
    corpus = problem.corpus
    mentions = problem.mentions
    history.open.append(divided_ids(problem, history.labels))
    still_open = history.still_open()
    conflicts = [*review.disputes(corpus, history.labels, still_open), *problem.must_link.conflicts]
    sure = confidence(history, still_open)[mentions]
    whole = len(mentions) == len(corpus.paper)

    @cache
    def every() -> MergeTable:
        ruled = problem.must_link
        return MergeTable.join([MergeTable.of(ruled.merges, ruled.edges()), *merges()])

    def doubts() -> list[Doubt]:
        questions = conflicts + review.questions(problem, history.labels, still_open, every())
        return sorted(questions, key=lambda doubt: -doubt.gain)

    return Resolution(
        mentions=corpus.ids if whole else list(corpus.columns.ids(mentions)),
        labels=array("i", history.labels[mentions].astype(np.int32, copy=False).tobytes()),
        confidence=array("d", sure.astype(float).round(3).tobytes()),
        model=model,
        merges=lambda: every().merges(corpus.columns),
        merge_table=every,
        doubts=doubts,
        statistics=corpus.statistics.dump,
        corpus=corpus,
        conflicts=conflicts,
        notes=limited(corpus, history.labels, mentions),
    )


def resolve(
    papers: Sequence[Paper] | Corpus,
    constraints: Constraints = Constraints(),  # noqa: B008
    settings: Settings = Settings(),  # noqa: B008
    scope: Scope | None = None,
    progress: Progress | None = None,
    similar: FormPairs | None = None,
) -> Resolution:
    """Find the authors. The result depends neither on the papers' order nor on `settings.jobs`.

    `papers` may be an encoded corpus, and `similar` then an earlier run's `Resolution.similar`.
    """
    model = ensemble(settings)
    least = threshold(settings.strictness)
    if isinstance(papers, Corpus):
        size = len(papers.paper)
    else:
        papers = PackedPapers.of(papers)
        size = papers.mention_count
    report = execution.releasing(progress or silent)
    with execution.opened(settings, size) as (workers, mapper):
        problem = prepare(papers, constraints, scope, workers, report)
        problem.reasons = settings.reasons
        corpus = problem.corpus
        names.clear_caches()  # every spelling has been parsed
        if similar is None:
            present = np.flatnonzero(marked(corpus.form[problem.mentions], len(corpus.forms.block)))
            search = partial(similar_names.search, corpus, present, workers)
            wait_for_similar = workers.beside(search, report)
        report("weighing", 0, 1)
        corrections.learn(problem, model, least, report)
        scorer = corrections.scorer_for(corpus, model, constraints.claims)
        report("weighing", 1, 1)
        history = rounds.merge_within_blocks(problem, scorer, least, mapper, True, report)
        if similar is None:
            similar = wait_for_similar()
        rounds.merge_across_blocks(problem, scorer, least, history, similar, mapper, report)
        report("resolving", rounds.STEPS, rounds.STEPS)
        merges = partial(provenance.merges, corpus, history, report)
        return replace(conclude(problem, history, model.model.name, merges), similar=similar)


def preload() -> None:
    """Read the compiled code, the tables and the model, as a first small run would."""
    team = Mention("Ostrel, Mina", 0), Mention("Yarrow, Ben", 1)
    problem = prepare([Paper(id, team, "Peat") for id in "ab"], Constraints())
    rounds.merge_within_blocks(problem, ensemble(Settings()))
