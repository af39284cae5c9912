"""Start a new library's Neo4j while its input is still being read: each takes some seconds."""

import shutil
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from threading import Thread
from typing import Any

from graphres.errors import GraphresError
from graphres.paths import nearest_existing
from graphres.progress import Progress
from graphres.store import server
from graphres.store.server import managed
from graphres.store.server.bulk import require_empty
from graphres.store.server.home import home_of, locked, read_state

# Files of more text than this are likely to go to the importer, which needs no running server.
_MOST_BYTES = 32 * 2**20
_COMPRESSION = 8
_COMPRESSED = {".gz", ".tgz", ".zip", ".bz2", ".xz", ".xlsx"}
_MOST_FILES = 1000


class EarlyStart:
    """A start in a thread, which can be taken back as long as the library is not used."""

    def __init__(self, library: Path, progress: Progress) -> None:
        self._library = library.absolute()
        self._progress = progress
        self._existing = nearest_existing(self._library)
        self._outcome: Future[server.Status] = Future()
        self._thread: Thread | None = None
        self._has_launched = False
        self._is_cancelled = False

    @contextmanager
    def beside_reading(self, source: Any) -> Iterator[None]:
        """Begin now if `source` looks small, and take that back if the block fails."""
        is_absent = server.is_managed() and not home_of(self._library).exists()
        with suppress(OSError):  # the readers will say what is wrong
            if is_absent and 0 < _text_size(source) <= _MOST_BYTES:
                self.begin()
        try:
            yield
        except BaseException:
            self.take_back()
            raise

    def begin(self) -> None:
        if not self._thread:
            self._thread = Thread(target=self._start, daemon=True)
            self._thread.start()

    @property
    def has_begun(self) -> bool:
        return self._thread is not None

    def wait(self) -> None:
        """Raises what the start raised."""
        if self._thread:
            while self._thread.is_alive():
                self._thread.join(0.1)  # without a limit, Windows would not heed Ctrl-C
            self._outcome.result()

    def take_back(self) -> None:
        """End the server and remove its folder, unless another command has taken to them."""
        if not self._thread:
            return
        home = home_of(self._library)
        self._is_cancelled = True
        while self._thread.is_alive():
            if self._has_launched and not self._outcome.done():  # its thread holds the lock
                managed.halt(home, seconds=0)
            self._thread.join(0.05)
        ours = None if self._outcome.exception() else self._outcome.result()
        self._thread = None
        self._outcome = Future()
        self._is_cancelled = False
        with suppress(GraphresError, OSError):
            if ours and ours.started:
                require_empty(self._library)
            with locked(home):
                running = server.status(self._library)
                is_ours = ours and ours.started and (not running or running.pid == ours.pid)
                if not is_ours and (ours or running or _was_started(home)):
                    return
                managed.halt(home, seconds=0)
            shutil.rmtree(home)
            for folder in (self._library, *self._library.parents):
                if folder == self._existing:
                    break
                folder.rmdir()

    def _start(self) -> None:
        try:
            self._outcome.set_result(server.start(self._library, progress=self._report))
        except BaseException as error:
            self._outcome.set_exception(error)

    def _report(self, stage: str, done: int, total: int) -> None:
        if stage == "Starting Neo4j":
            self._has_launched = not done
        if self._is_cancelled and not (stage == "Starting Neo4j" and done):
            raise CancelledError
        self._progress(stage, done, total)


def _was_started(home: Path) -> bool:
    state = read_state(home)
    return bool(state and state.created) or (home / "data.new").exists()


def _text_size(source: Any) -> int:
    """Roughly the bytes of text in some paths, or 0 if `source` is something else."""
    paths = source if isinstance(source, list | tuple) else [source]
    if not all(isinstance(path, str | PathLike) for path in paths):
        return 0
    size = 0
    for number, file in enumerate(_files(map(Path, paths))):
        if number == _MOST_FILES:
            return 0
        size += file.stat().st_size * (_COMPRESSION if file.suffix.lower() in _COMPRESSED else 1)
    return size


def _files(paths: Iterator[Path]) -> Iterator[Path]:
    for path in paths:
        yield from path.rglob("*") if path.is_dir() else [path]
