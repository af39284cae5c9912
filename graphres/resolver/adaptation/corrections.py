"""The one scorer of a corpus: the model, under each correction that its statistics hold."""

from collections.abc import Mapping

from graphres.evidence.encoding.corpus import Corpus
from graphres.progress import Progress, silent
from graphres.resolver.adaptation import answers, holdout, pseudo_labels
from graphres.resolver.problem import Instance
from graphres.resolver.scoring import Scorer


def scorer_for(corpus: Corpus, model: Scorer, claims: Mapping[str, str]) -> Scorer:
    """What runs, explanations, questions and matches all score with."""
    scorer = holdout.with_initials(corpus, model)
    scorer = holdout.with_claims(corpus, scorer, claims)
    return answers.taught(corpus, scorer)


def learn(problem: Instance, model: Scorer, threshold: float, progress: Progress = silent) -> None:
    """Fit the corrections, each upon the earlier ones, and keep them in the corpus's statistics.

    Frozen statistics keep those of the run that made them.
    """
    corpus = problem.corpus
    claims = problem.constraints.claims
    if corpus.statistics.frozen:
        return
    pseudo_labels.adapt(corpus)
    holdout.fit_initials(problem, model, threshold, progress)
    if claims:
        holdout.fit_claims(problem, scorer_for(corpus, model, claims), threshold, progress)
    answers.learn(problem, scorer_for(corpus, model, claims), threshold)
