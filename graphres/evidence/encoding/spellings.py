"""From the distinct spellings of a corpus to its forms, a batch at a time."""

from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding import forms, population
from graphres.evidence.encoding.forms import Forms
from graphres.names import Name
from graphres.packed import PackedValues
from graphres.progress import Progress
from graphres.sparse.arrays import Ints, cut, runs
from graphres.workers import Workers

BATCH = 12_000  # spellings
_PREFIX = "S12"  # the bytes of a block's key that put it in a batch


class SpellingForms(NamedTuple):
    """The forms of some spellings."""

    form: Ints  # by spelling
    forms: Forms
    tally: population.Tally


class _Parsed(NamedTuple):
    names: PackedValues[Name]
    prefixes: np.ndarray  # of each one's block


def read(spellings: PackedValues[str], workers: Workers, progress: Progress) -> SpellingForms:
    """Parse the spellings, then compare the names within each block."""
    parsed, batches = _parse_into_batches(spellings, workers, progress)
    form = np.empty(len(spellings), np.int32)
    parts: list[Forms] = []
    tallies = []
    form_count = 0
    results = workers.map(_read_blocks, map(parsed.take, batches))
    for batch, result in zip(batches, results, strict=True):
        progress("comparing names", len(parts), len(batches))
        form[batch] = result.form + form_count
        form_count += len(result.forms.names)
        parts.append(result.forms)
        tallies.append(result.tally)
    return SpellingForms(form, forms.join(parts), population.join(tallies))


def _parse_into_batches(
    spellings: PackedValues[str], workers: Workers, progress: Progress
) -> tuple[PackedValues[Name], list[Ints]]:
    """Each spelling's name, and the spellings' numbers in batches of whole blocks, in order."""
    starts = range(0, max(len(spellings), 1), BATCH)
    parts: list[_Parsed] = []
    for part in workers.map(_parse, (spellings[start : start + BATCH] for start in starts)):
        progress("parsing names", len(parts) * BATCH, len(spellings))
        parts.append(part)
    prefixes = np.concatenate([part.prefixes for part in parts])
    order = np.argsort(prefixes, kind="stable")
    bounds = runs(prefixes[order])
    batches: list[Ints] = [
        order[bounds[run.start] : bounds[run.stop]] for run in cut(np.diff(bounds), BATCH)
    ]
    return PackedValues.joined([part.names for part in parts]), batches or [order]


def _parse(spellings: PackedValues[str]) -> _Parsed:
    parsed = list(map(names.parse, spellings))
    prefixes = np.array([names.block(name).encode() for name in parsed], _PREFIX)
    return _Parsed(PackedValues.of(parsed, Name), prefixes)


def _read_blocks(parsed: PackedValues[Name]) -> SpellingForms:
    form, own = forms.read_forms(list(parsed))
    return SpellingForms(form, own, population.tally(own))
