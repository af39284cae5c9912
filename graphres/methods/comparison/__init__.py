"""Run methods on a labelled collection, and measure them, the blocking keys and the features."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np

from graphres import evaluation, methods, names, readers
from graphres.ensemble.fusion import FUSIONS
from graphres.errors import InputError
from graphres.evidence.encoding import terms
from graphres.methods import forest_dbscan, louppe, protocol
from graphres.methods.catalogue import METHODS, MODEL_FILES, choose
from graphres.methods.common import blocking, classifier, sampling
from graphres.methods.common.fields import Fields
from graphres.progress import Progress, silent
from graphres.records import mention_id
from graphres.resolver import pipeline
from graphres.resolver.problem import Instance, prepare
from graphres.resolver.protocol import Constraints, Settings
from graphres.sparse.bags import bag
from graphres.training import collection

Row = dict[str, Any]
_KEYS = {
    "surname": "whole surname and initial",
    "block": "last surname and initial",
    "nysiis": "NYSIIS and initial",
    "metaphone": "Double Metaphone and initial",
    "soundex": "Soundex and initial",
}


@dataclass
class LabelledRun:
    """A labelled collection, made ready once for all methods."""

    problem: Instance
    truth: dict[str, tuple[str, str]]  # mention id to person and group; the claimed are left out
    seconds: float  # that it took to make ready

    @property
    def persons(self) -> dict[str, str]:
        return {mention: person for mention, (person, _) in self.truth.items()}


def load(folder: Path, claims: Path | None = None) -> LabelledRun:
    papers = collection.read(folder).papers
    ids = {
        mention_id(record, position): mention_id(paper.id, target)
        for paper in papers
        for record, position, _, target in readers.rows(paper)
    }

    def placed(path: Path) -> dict[str, tuple[str, str]]:
        labels = evaluation.read_truth(path)
        if absent := sorted(labels.keys() - ids.keys()):
            raise InputError(f"{path}: {absent[0]} is no person on the papers of {folder}")
        return {ids[mention]: label for mention, label in labels.items()}

    claimed = {m: person for m, (person, _) in placed(claims).items()} if claims else {}
    truth = {m: label for m, label in placed(folder / "truth.csv").items() if m not in claimed}
    if not truth:
        raise InputError(f"{folder / 'truth.csv'}: no labelled mention is left to score")
    prepare(papers[:20], Constraints())  # so that loading compiled code is not timed
    start = process_time()
    return LabelledRun(prepare(papers, Constraints(claims=claimed)), truth, process_time() - start)


def attempt(labelled: LabelledRun, method: str, settings: Settings) -> Row:
    """One method's scores, and its processor time from papers to authors."""
    choice = choose(method)
    problem = labelled.problem
    with suppress(InputError):  # loads compiled code untimed; a true error comes again below
        methods.get(method)(problem.corpus.papers[:20], Constraints(), settings)
    start = process_time()
    if choice.name == "ensemble":
        resolution = pipeline.resolve(problem.corpus.papers, problem.constraints, settings)
    else:
        resolution = protocol.run(protocol.MethodContext(problem, choice, settings))
        start -= labelled.seconds
    seconds = round(process_time() - start, 3)
    scores = evaluation.score(
        labelled.truth, dict(zip(resolution.mentions, resolution.labels, strict=True))
    )
    return {"model": resolution.model, "seconds": seconds, **scores}


def keys(labelled: LabelledRun) -> list[Row]:
    """For each blocking key, the share of true pairs that it keeps and all the pairs it makes."""
    corpus = labelled.problem.corpus
    written = corpus.forms.names
    sizes = np.bincount(corpus.form)
    kinds = {"whole name": [[f"{name.surname}{name.forenames}"] for name in written]}
    kinds |= {
        shown: [[key] for key in blocking.keys(written, kind)] for kind, shown in _KEYS.items()
    }
    kinds["the ensemble's, with bridges"] = [
        [names.block(n), *names.secondary_keys(n)] for n in written
    ]
    form = {mention: corpus.form[corpus.index[mention]] for mention in labelled.truth}
    rows = []
    for shown, held in kinds.items():
        recall = evaluation.blocking_recall(labelled.truth, {m: held[f] for m, f in form.items()})
        key, seen = terms.number(key for own in held for key in own)
        owner = np.repeat(np.arange(len(held)), list(map(len, held)))
        holds = bag(owner, key, len(held), len(seen)).matrix()
        parts = (slice(start, start + 2000) for start in range(0, len(held), 2000))
        met = sum(int(sizes[part] @ ((holds[part] @ holds.T > 0) @ sizes)) for part in parts)
        largest = int((holds.T @ sizes).max())
        pairs = (met - len(corpus.form)) // 2
        rows.append({"key": shown, "recall": recall["any_key"], "pairs": pairs, "largest": largest})
    return rows


def importance(labelled: LabelledRun) -> dict[str, dict[str, float]]:
    """The Gini importance of each paper's features, in a forest fitted to this collection."""
    corpus = labelled.problem.corpus
    person = protocol.persons(labelled.problem, labelled.persons)
    known = np.flatnonzero(person >= 0)
    pairs, same = sampling.sample(blocking.block(corpus, known), person, "blocked", 20_000)
    if not sampling.enough(pairs, same):
        raise InputError(f"it needs {sampling.LEAST} labelled pairs of one person, and of two")
    fields = Fields(corpus, known)
    by_method = {}
    for method, measure in (("louppe", louppe.features), ("forest-dbscan", forest_dbscan.features)):
        features = measure(fields, pairs)
        shares = classifier.estimator("forest", features, same).feature_importances_
        total: Counter[str] = Counter()
        for name, share in zip(features, shares.tolist(), strict=True):
            total[name.partition(":")[0]] += share  # the origins count as one
        by_method[method] = {name: round(float(share), 4) for name, share in total.most_common()}
    return by_method


def compare(
    folder: Path,
    wanted: Sequence[str] = (),
    fusions: Sequence[str] = (),
    claims: Path | None = None,
    model: Path | None = None,
    progress: Progress | None = None,
) -> Row:
    """All that `graphres compare` prints. With no method and no fusion named, it runs every one."""
    if not wanted and not fusions:
        wanted = METHODS
        fusions = list(FUSIONS)
    runs = {name: (name, Settings(_own(model, name))) for name in wanted}
    for fusion in fusions:
        runs[f"ensemble, {fusion}"] = "ensemble", Settings(_own(model, "ensemble"), fusion)
        pipeline.ensemble(Settings(fusion=fusion))  # a wrong name fails before the work
    if model and not any(settings.model for _, settings in runs.values()):
        raise InputError(f"{model} holds no model for these methods")
    report = progress or silent
    report("reading", 0, 0)
    labelled = load(folder, claims)
    rows = []
    notes = []
    for done, (shown, run) in enumerate(runs.items()):
        report("comparing", done, len(runs) + 1)
        try:
            rows.append({"method": shown, **attempt(labelled, *run)})
        except InputError as error:
            if len(runs) == 1:
                raise
            notes.append(f"{shown} did not run: {error}")
    report("comparing", len(runs), len(runs) + 1)
    features: Mapping[str, Any] = {}
    try:
        features = importance(labelled)
    except InputError as error:
        notes.append(f"No feature importance: {error}")
    sizes = {"mentions": len(labelled.truth), "people": len(set(labelled.persons.values()))}
    return sizes | {
        "methods": rows,
        "blocking": keys(labelled),
        "importance": features,
        "notes": notes,
    }


def _own(model: Path | None, method: str) -> Path | None:
    """The folder, if it holds a model for this method."""
    file = {"ensemble": "manifest.json", **MODEL_FILES}.get(choose(method).name)
    return model if model and file and (model / file).is_file() else None
