"""Train the models: one without each family of sets, and the one that ships."""

import pickle
from collections.abc import Iterable
from pathlib import Path

from joblib import Parallel, delayed
from sets import EXPORTS, FAMILY, MODELS, TRAINING_EXPORTS
from threadpoolctl import threadpool_limits

from graphres import readers, training
from graphres.ensemble.model import save_model
from graphres.training import collection
from graphres.training.examples import Examples

EXAMPLES = MODELS.with_name("examples")
UNLABELLED = " (unlabelled)"
SOURCES = sorted([*FAMILY, *(name + UNLABELLED for name in ["acl", *TRAINING_EXPORTS])])


def gather(data: Path, jobs: int) -> None:
    """Write each source's examples. Those of an export use none of its labels."""
    EXAMPLES.mkdir(parents=True, exist_ok=True)
    Parallel(jobs)(delayed(_gather)(data, source) for source in SOURCES)


def _gather(data: Path, source: str) -> None:
    name = source.removesuffix(UNLABELLED)
    folder = data / name if name in FAMILY else data.with_name("ordinary") / name
    with threadpool_limits(1):
        if name == source:
            [examples] = training.collect_examples(collection.read(folder))
        else:
            papers, _ = readers.read([folder / "papers.jsonl.gz"])
            [examples] = training.collect_export_examples(name, papers)
    (EXAMPLES / f"{source}.pickle").write_bytes(pickle.dumps(examples))


def _examples(source: str) -> Examples:
    examples = pickle.loads((EXAMPLES / f"{source}.pickle").read_bytes())
    return examples if source.endswith(UNLABELLED) else training.beside_exports(examples)


def fit(sources: list[str], name: str, out: Path, seed: int = 0) -> None:
    with threadpool_limits(1):
        model = training.fit_model(list(map(_examples, sources)), seed)
    model.about = {"name": name, "trained_on": sources}
    save_model(model, out)


def held_out(family: str, seed: int = 0) -> Path:
    """The folder of a model that saw neither this family nor the exports that it scores."""
    return MODELS / (f"{family}-{seed}" if seed else family)


def fit_held_out(families: Iterable[str], seeds: int, jobs: int) -> None:
    def others(family: str) -> list[str]:
        return [s for s in SOURCES if (FAMILY | EXPORTS)[s.removesuffix(UNLABELLED)] != family]

    Parallel(jobs)(
        delayed(fit)(others(family), f"without-{family}", held_out(family, seed), seed)
        for family in families
        for seed in range(seeds)
    )
