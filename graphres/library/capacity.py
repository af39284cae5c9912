"""Refuse a run that cannot fit in memory or on disk, before its work begins."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import gettempdir

from graphres.errors import GraphresError
from graphres.messages import count
from graphres.paths import nearest_existing

# Bytes a mention, on the low side of what docs/speed.md measures: no run that fits is refused.
_CLUSTER_MEMORY, _MEMORY, _LIBRARY_MEMORY = 120, 300, 700
_STORE, _IMPORT_FILES = 700, 300
_FEW = 100_000  # mentions, which any machine holds
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def require(mentions: int, library: Path | None = None, on_cluster: bool = False) -> None:
    """Raise unless so many mentions can be resolved, and imported into a new `library` if given."""
    if mentions < _FEW:
        return
    size = count(mentions, "mention")
    each = _LIBRARY_MEMORY if library else _CLUSTER_MEMORY if on_cluster else _MEMORY
    needed, memory = mentions * each, usable_memory()
    if needed > memory:
        remedy = "Try --no-graph, which needs half" if library else "Close other programs"
        raise GraphresError(
            f"{size} need at least {_gigabytes(needed)} of memory, and {_gigabytes(memory)} can "
            f"be had. {remedy}, or use a larger machine."
        )
    if library:
        places = nearest_existing(library), Path(gettempdir())
        one_disk = places[0].stat().st_dev == places[1].stat().st_dev
        for place, each in zip(places, (_STORE, _IMPORT_FILES), strict=True):
            needed = mentions * (_STORE + _IMPORT_FILES if one_disk else each)
            if needed > (free := shutil.disk_usage(place).free):
                raise GraphresError(
                    f"{size} need at least {_gigabytes(needed)} on the disk of {place}, which has "
                    f"{_gigabytes(free)} free. Make room, or use --no-graph."
                )


def usable_memory() -> int:
    """What this process holds and could still get, with swap, and within a container's limit."""
    import psutil

    free = psutil.virtual_memory().available + psutil.swap_memory().free
    usable: int = free + psutil.Process().memory_info().rss
    with suppress(OSError, ValueError):
        return min(usable, int(_CONTAINER_LIMIT.read_text()))
    return usable


def _gigabytes(size: int) -> str:
    return f"{size / 2**30:.2g} GB" if size < 10 * 2**30 else f"{size / 2**30:,.0f} GB"
