"""Keep a process small: move arrays to temporary files, and give back what is not in use."""

import ctypes
import gc
import mmap
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import is_dataclass
from tempfile import TemporaryFile, gettempdir
from typing import IO, Any
from weakref import WeakSet

import numpy as np

from graphres.errors import StoreError

SPOOL_BYTES = 8 << 20  # that a `Spool` keeps in memory
LARGE = 1 << 20  # bytes
_FEW = 200  # items, of a list or dict that is searched for arrays
_maps: WeakSet[mmap.mmap] = WeakSet()
# glibc keeps what was freed between blocks that are still in use, unless it is asked.
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


class Spool:
    """Bytes that grow at their end: in memory while they are few, then in a temporary file."""

    def __init__(self) -> None:
        self._unwritten = bytearray()
        self._file: IO[bytes] | None = None

    def __del__(self) -> None:
        if self._file:
            self._file.close()

    def write(self, data: bytes | memoryview) -> None:
        self._unwritten += data
        if len(self._unwritten) > SPOOL_BYTES:
            self._flush()

    def finish(self) -> np.ndarray:
        """All the bytes. The file, if there is one, lasts as long as the array."""
        if self._file is None:
            return np.frombuffer(self._unwritten, np.uint8)
        self._flush()
        pages = map_file(self._file)
        return np.ndarray(len(pages), np.uint8, pages)

    def _flush(self) -> None:
        with explain_full_disk():
            if self._file is None:
                self._file = TemporaryFile(buffering=0)  # noqa: SIM115
            while self._unwritten:
                del self._unwritten[: self._file.write(self._unwritten)]


@contextmanager
def explain_full_disk() -> Iterator[None]:
    """For writing to temporary files."""
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"Cannot keep the papers in {gettempdir()} ({error.strerror}): make room there, or "
            "set TMPDIR to another folder."
        ) from error


def map_file(file: IO[bytes]) -> mmap.mmap:
    """A whole file's pages, which are read as they are used. The file may then be closed.

    They are copy-on-write only because numba compiles its kernels again for read-only arrays.
    Do not write to them: `release` forgets what was written.
    """
    pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    _maps.add(pages)
    return pages


def release_pages(array: np.ndarray) -> None:
    """Give back the pages of the file that an array lies in, if it does."""
    if isinstance(array.base, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        array.base.madvise(mmap.MADV_DONTNEED)


def spill(*holders: Any) -> None:
    """Move the large arrays of some objects, and of the dataclasses, lists and dicts within them.

    Only the pages in use are then held.
    """
    moved: dict[int, np.ndarray] = {}
    waiting, seen = list(holders), {}
    while waiting:
        if id(holder := waiting.pop()) in seen:
            continue
        seen[id(holder)] = holder
        values = holder if isinstance(holder, dict) else getattr(holder, "__dict__", {})
        for name, value in values.items():
            if isinstance(value, np.ndarray) and value.nbytes >= LARGE and _is_in_memory(value):
                if id(value) not in moved:  # all were there at the start, so no id comes back
                    moved[id(value)] = _mapped(value)
                values[name] = moved[id(value)]
            elif is_dataclass(value) or (isinstance(value, dict) and len(value) < _FEW):
                waiting.append(value)
            elif isinstance(value, list) and len(value) < _FEW:
                waiting += filter(is_dataclass, value)
    release()


def _is_in_memory(array: np.ndarray) -> bool:
    return not isinstance(array.base, mmap.mmap) and bool(array.any())


def _mapped(array: np.ndarray) -> np.ndarray:
    with TemporaryFile() as file:
        file.write(np.ascontiguousarray(array).data)
        file.flush()
        _maps.add(pages := mmap.mmap(file.fileno(), 0))
    return np.ndarray(array.shape, array.dtype, pages)


def release() -> None:
    """Give back spilled pages and freed memory. Windows does so by itself when memory is short."""
    if _trim:
        _trim(0)
    for pages in list(_maps) if hasattr(mmap, "MADV_DONTNEED") else ():
        pages.madvise(mmap.MADV_DONTNEED)


@contextmanager
def gc_paused() -> Iterator[None]:
    """Papers and names hold no cycles, and the collector would walk them all again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # move them to the oldest generation, unwalked
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()
