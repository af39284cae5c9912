"""Train the models: one without each family of sets, and the one that ships."""

import pickle
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from joblib import Parallel, delayed
from sets import CURATED, EXPORTS, FAMILY, MEASURING_ONLY, MIXES, MODELS
from threadpoolctl import threadpool_limits

from graphres import readers, training
from graphres.ensemble.model import DEFAULT, save_model
from graphres.records import Paper
from graphres.training import collection, exports
from graphres.training.examples import Examples

EXAMPLES = MODELS.with_name("examples")
OVERLAPPING = {"acl": "openreview", "openreview": "acl"}  # families, which share some labels


class Source(NamedTuple):
    """What a part of the examples is made from."""

    sets: tuple[str, ...]
    is_labelled: bool

    @property
    def name(self) -> str:
        return " + ".join(self.sets) + ("" if self.is_labelled else " (unlabelled)")

    @property
    def file(self) -> Path:
        return EXAMPLES / f"{self.name}.pickle"

    def may_train(self, family: str) -> bool:
        """Whether the model that scores a family may learn from this."""
        families = {(FAMILY | EXPORTS).get(name) for name in self.sets}
        has_its_labels = self.is_labelled and OVERLAPPING.get(family) in families
        return family not in families and not has_its_labels


SOURCES = [
    *(Source((name,), is_labelled=True) for name in [*FAMILY, CURATED]),
    *(Source((name,), is_labelled=False) for name in ["acl", *EXPORTS] if name != CURATED),
    *(Source(mix, is_labelled=False) for mix in MIXES),
]


def gather(data: Path, jobs: int) -> None:
    """Write each source's examples."""
    Parallel(jobs)(delayed(gather_source)(data, source) for source in SOURCES)


def gather_source(data: Path, source: Source) -> None:
    with threadpool_limits(1):
        [examples] = _collect([_folder(data, name) for name in source.sets], source)
    EXAMPLES.mkdir(parents=True, exist_ok=True)
    source.file.write_bytes(pickle.dumps(examples))


def _collect(folders: list[Path], source: Source) -> list[Examples]:
    if len(folders) > 1:
        mixed = exports.mixed_variants(source.name, list(map(_papers, folders)))
        return training.collect_variant_examples(mixed)
    if not source.is_labelled:
        return training.collect_export_examples(source.name, _papers(folders[0]))
    labelled = collection.read(folders[0])
    if labelled.name == CURATED:
        return training.collect_variant_examples(exports.curated_variants(labelled))
    return training.collect_examples(labelled)


def _folder(data: Path, name: str) -> Path:
    if name in FAMILY:
        return data / name
    return data.with_name("ordinary" if name in EXPORTS else "collections") / name


def _papers(folder: Path) -> Sequence[Paper]:
    return readers.read(sorted(folder.glob("*.gz")))[0]


def _examples(source: Source) -> Examples:
    examples = pickle.loads(source.file.read_bytes())
    return training.beside_exports(examples) if source.name in FAMILY else examples


def fit(sources: list[Source], name: str, out: Path, seed: int = 0) -> None:
    with threadpool_limits(1):
        model = training.fit_model(list(map(_examples, sources)), seed)
    model.about = {"name": name, "trained_on": sorted(source.name for source in sources)}
    save_model(model, out)


def held_out(family: str, seed: int = 0) -> Path:
    """The folder of a model that saw neither this family nor the exports that it scores."""
    return MODELS / (f"{family}-{seed}" if seed else family)


def scoring(name: str) -> Path:
    """The folder of the model that may score a set."""
    return DEFAULT if name in MEASURING_ONLY else held_out((FAMILY | EXPORTS)[name])


def fit_held_out(families: Iterable[str], seeds: int, jobs: int) -> None:
    def others(family: str) -> list[Source]:
        return [source for source in SOURCES if source.may_train(family)]

    Parallel(jobs)(
        delayed(fit)(others(family), f"without-{family}", held_out(family, seed), seed)
        for family in families
        for seed in range(seeds)
    )
