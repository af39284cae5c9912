"""Temporary folders that do not outlast a killed process for long."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from filelock import FileLock

_PREFIX = "graphres-"


@contextmanager
def folder() -> Iterator[Path]:
    """An empty folder. Its maker holds a lock, which the system frees if the process dies."""
    sweep()
    with TemporaryDirectory(prefix=_PREFIX) as name, FileLock(Path(name, "lock")):
        files = Path(name, "scratch")
        files.mkdir()  # only now, so that a folder that has it has been locked
        yield files


def sweep() -> None:
    """Delete the folders of processes that have died."""
    for files in Path(gettempdir()).glob(f"{_PREFIX}*/scratch"):
        place = files.parent
        with suppress(OSError):  # in use, or another user's
            if not place.is_symlink() and (place / "lock").is_file():
                with FileLock(place / "lock", timeout=0):
                    shutil.rmtree(files)
                shutil.rmtree(place)
