"""Keep a process small: hold large data in mapped files, and give back what is not in use."""

import ctypes
import gc
import mmap
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile, gettempdir
from typing import IO
from weakref import WeakSet

import numpy as np

from graphres.errors import StoreError

SPOOL_BYTES = 8 << 20  # that a `Spool` keeps in memory
_maps: WeakSet[mmap.mmap] = WeakSet()
_maps_lock = threading.Lock()
# Windows lacks this, and takes a file's pages back by itself when memory is short.
_CAN_RELEASE = hasattr(mmap, "MADV_DONTNEED")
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
    with _maps_lock:
        _maps.add(pages)
    return pages


def release_pages(array: np.ndarray) -> None:
    """Give back an array's pages, if it lies in a mapped file. They are read again when needed."""
    pages = array.base
    if isinstance(pages, mmap.mmap) and _CAN_RELEASE and array.nbytes:
        start = array.ctypes.data - np.frombuffer(pages, np.uint8).ctypes.data
        slack = start % mmap.PAGESIZE
        pages.madvise(mmap.MADV_DONTNEED, start - slack, array.nbytes + slack)


def release_files() -> None:
    """Give back the pages of all mapped files."""
    if _CAN_RELEASE:
        with _maps_lock:
            every = list(_maps)
        for pages in every:
            pages.madvise(mmap.MADV_DONTNEED)


def release() -> None:
    """Give back those pages, and the memory that has been freed."""
    release_files()
    if _trim:
        _trim(0)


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
