"""Corpus statistics, kept so that a part of a library resolves as it would in the whole."""

import io
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from graphres.errors import StoreError
from graphres.sparse.arrays import Floats, Ints, find

FORMAT = 3  # 2 lacks subjects and strangers; 1 also the population and the parts of affiliations
# What `encode` measures, by an array's name up to its dot. All other arrays a run has learnt.
_MEASURED = frozenset(
    {"words", "references", "venue", "venue words", "workplace", "workplace words", "topics"}
    | {"place key", "place city", "place country", "subjects", "strangers"}
    | {"origins", "surnames", "forenames", "population", "blocks", "aliases"}
)


@dataclass
class CorpusStatistics:
    """Named arrays. A full run measures them; `frozen` ones only answer."""

    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    frozen: bool = False

    def frequency(self, name: str, hashes: Ints, counts: Ints, rows: int) -> tuple[Floats, Floats]:
        """Each token's count in the whole corpus, and the corpus's totals of rows and tokens."""
        if not self.frozen or f"{name}.totals" not in self.arrays:
            kept = np.flatnonzero(counts > 1)
            kept = kept[np.argsort(hashes[kept], kind="stable")]
            self.arrays[f"{name}.hashes"] = hashes[kept]
            self.arrays[f"{name}.counts"] = counts[kept].astype(np.uint32)
            self.arrays[f"{name}.totals"] = np.array([rows, counts.sum()], np.float32)
            return counts.astype(np.float32), self.arrays[f"{name}.totals"]
        at, known = find(self.arrays[f"{name}.hashes"], hashes)
        whole = counts.astype(np.float32)
        whole[known] = np.maximum(whole[known], self.arrays[f"{name}.counts"][at[known]])
        here = np.array([rows, counts.sum()], np.float32)
        return whole, np.maximum(self.arrays[f"{name}.totals"], here)

    def copy(self) -> "CorpusStatistics":
        """One that can be added to without changing this."""
        return CorpusStatistics(dict(self.arrays), self.frozen)

    def for_run(self) -> "CorpusStatistics":
        """A copy for a run to start from. Unless frozen, it lacks what earlier runs learnt."""
        if self.frozen:
            return self.copy()
        measured = (name for name in self.arrays if name.partition(".")[0] in _MEASURED)
        return CorpusStatistics({name: self.arrays[name] for name in measured})

    def only(self, names: Iterable[str]) -> "CorpusStatistics":
        """The arrays that begin with some names, frozen."""
        starts = tuple(f"{name}." for name in names)
        return CorpusStatistics(
            {k: v for k, v in self.arrays.items() if k.startswith(starts)}, True
        )

    def dump(self) -> bytes:
        file = io.BytesIO()
        np.savez(file, allow_pickle=False, format=FORMAT, **self.arrays)
        return file.getvalue()


@lru_cache(maxsize=2)
def load_statistics(data: bytes) -> CorpusStatistics:
    with np.load(io.BytesIO(data), allow_pickle=False) as file:
        if file["format"] > FORMAT:
            raise StoreError("the library's statistics are from a newer graphres: upgrade it")
        return CorpusStatistics({name: file[name] for name in file if name != "format"}, True)


def hashed(tokens: Iterable[str]) -> Ints:
    """Hashes that are the same in every process, unlike Python's own."""
    return np.fromiter(map(zlib.crc32, map(str.encode, tokens)), np.uint32)


def long_hashes(texts: Iterable[str]) -> Ints:
    """The same for what must stay apart among millions."""
    encoded = list(map(str.encode, texts))
    high = np.fromiter(map(zlib.crc32, encoded), np.uint64)
    low = np.fromiter(map(zlib.adler32, encoded), np.uint64)
    return (high << np.uint64(32) | low).view(np.int64)
