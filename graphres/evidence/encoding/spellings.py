"""From the distinct spellings of a corpus to its forms. Workers share a large corpus's."""

from collections.abc import Callable, Sequence

import numpy as np

from graphres import names, packed
from graphres.evidence.encoding import forms, population
from graphres.evidence.encoding.forms import Forms
from graphres.names import Name
from graphres.packed import PackedValues
from graphres.sparse.arrays import Ints, cut, runs
from graphres.workers import Workers

BATCH = 12_000  # spellings
_PREFIX = "S12"  # of a block's key, by which whole blocks are dealt out in order

Read = tuple[Ints, Forms, population.Tally]


def read(
    spellings: Sequence[str], workers: Workers, progress: Callable[[str, int, int], None]
) -> Read:
    """Each spelling's form, the forms, and what the population is estimated from."""
    if len(spellings) <= BATCH:
        return _read(list(map(names.parse, spellings)))
    total = len(spellings)
    batches = (np.arange(at, min(at + BATCH, total)) for at in range(0, total, BATCH))
    parts: list[tuple[PackedValues[Name], np.ndarray]] = []
    for part in workers.map(_parse, (packed.take(spellings, batch) for batch in batches)):
        progress("parsing names", len(parts) * BATCH, total)
        parts.append(part)
    parsed = PackedValues.joined([part[0] for part in parts])
    prefixes = np.concatenate([part[1] for part in parts])
    del parts
    order = np.argsort(prefixes, kind="stable")
    starts = runs(prefixes[order])
    del prefixes

    groups = [order[starts[g.start] : starts[g.stop]] for g in cut(np.diff(starts), BATCH)]
    form, found, tallies, count = np.empty(total, np.int32), list[Forms](), [], 0
    results = workers.map(_read_packed, map(parsed.take, groups))
    for group, (own, some, tally) in zip(groups, results, strict=True):
        progress("comparing names", len(found), len(groups))
        form[group], count = own + count, count + len(some.names)
        found.append(some)
        tallies.append(tally)
    del parsed, results
    names.clear_caches()
    return form, forms.join(found), population.join(tallies)


def _parse(spellings: Sequence[str]) -> tuple[PackedValues[Name], np.ndarray]:
    parsed = list(map(names.parse.__wrapped__, spellings))  # each comes once
    return forms.packed_names(parsed), np.array(list(map(names.block, parsed)), _PREFIX)


def _read(parsed: list[Name]) -> Read:
    form, found = forms.read_forms(parsed)
    return form, found, population.tally(found)


def _read_packed(parsed: PackedValues[Name]) -> Read:
    form, found, tally = _read(list(parsed))
    return form, forms.with_packed_names(found), tally
