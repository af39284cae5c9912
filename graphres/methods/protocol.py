"""What a published method is given, and how its merges become a resolution.

A method is a module with `cluster(context)`, which offers merges to `context.merger` and returns
the name of its model. Everything before and after is the resolver's own.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphres.errors import InputError
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.methods.catalogue import MODEL_FILES, Choice
from graphres.methods.common.blocking import Blocks, block
from graphres.methods.common.fields import Fields
from graphres.methods.common.merging import Merger
from graphres.progress import Progress
from graphres.records import Paper
from graphres.resolver import pipeline
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints, Resolution, Scope, Settings
from graphres.sparse.arrays import Ints

SHIPPED = Path(__file__).with_name("models")

Arrays = dict[str, np.ndarray]


@dataclass
class MethodContext:
    problem: Instance
    choice: Choice
    settings: Settings = Settings()  # noqa: RUF009
    progress: Progress | None = None

    @cached_property
    def merger(self) -> Merger:
        return Merger(self.problem)

    @cached_property
    def fields(self) -> Fields:
        return Fields(self.problem.corpus, self.problem.mentions)

    @cached_property
    def shift(self) -> float:
        """The log-odds that the user's strictness adds to the method's own threshold."""
        return pipeline.threshold(self.settings.strictness)

    @cached_property
    def claimed(self) -> Ints:
        """By mention, the number of the person who claims it, or -1."""
        return persons(self.problem, self.problem.constraints.claims)

    def blocks(self) -> Blocks:
        """By the key that the `blocking` option names."""
        return block(self.problem.corpus, self.problem.mentions, self.choice.option("blocking"))

    def report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress("resolving", done, total)

    def model(self) -> tuple[Path, bytes]:
        """The method's model file: the user's, or the one that ships."""
        path = Path(self.settings.model or SHIPPED) / MODEL_FILES[self.choice.name]
        try:
            return path, path.read_bytes()
        except OSError as error:
            remedy = f"`graphres train --method {self.choice.name}` writes it"
            raise InputError(f"{path}: {error.strerror}; {remedy}") from error

    def remember(self, name: str, fit: Callable[[], Arrays]) -> Arrays:
        """What a full run fits to the corpus, kept so that a later part is judged alike."""
        statistics = self.problem.corpus.statistics
        prefix = f"{self.choice.name} {name}."
        if statistics.frozen:
            kept = {key: value for key, value in statistics.arrays.items() if prefix in key}
            return {key.removeprefix(prefix): value for key, value in kept.items()} or fit()
        fitted = fit()
        statistics.arrays.update({prefix + key: value for key, value in fitted.items()})
        return fitted


def persons(problem: Instance, labels: Mapping[str, str]) -> Ints:
    """The persons of mention ids, as a number by mention: -1 if unknown or out of focus."""
    index = problem.corpus.index
    known = sorted((index[m], person) for m, person in labels.items() if m in index)
    numbers, _ = terms.number(person for _, person in known)
    person_of = np.full(len(problem.labels), -1, np.int32)
    person_of[[mention for mention, _ in known]] = numbers
    focused = np.full_like(person_of, -1)
    focused[problem.mentions] = person_of[problem.mentions]
    return focused


def module(choice: Choice) -> Any:
    return import_module(f"graphres.methods.{choice.name.replace('-', '_')}")


def run(context: MethodContext) -> Resolution:
    with threadpool_limits(1):
        model = module(context.choice).cluster(context)
    context.report(1, 1)
    merger = context.merger
    name = context.choice.name
    return pipeline.conclude(context.problem, merger.history(), model, lambda: merger.merges(name))


def resolve(
    choice: Choice,
    papers: Sequence[Paper] | Corpus,
    constraints: Constraints = Constraints(),  # noqa: B008
    settings: Settings = Settings(),  # noqa: B008
    scope: Scope | None = None,
    progress: Progress | None = None,
) -> Resolution:
    if progress:
        progress("weighing", 0, 1)
    with threadpool_limits(1):
        problem = prepare(papers, constraints, scope)
    return run(MethodContext(problem, choice, settings, progress))
