"""Refuse a run that cannot fit in memory or on disk, before its work begins."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import gettempdir

from graphres.errors import GraphresError
from graphres.messages import count
from graphres.paths import nearest_existing

# Bytes a mention, on the low side of what docs/speed.md measures: no run that fits is refused.
_CLUSTER_MEMORY = 120
_MEMORY = 300
_LIBRARY_MEMORY = 700
_STORE = 700
_IMPORT_FILES = 300
_FEW = 100_000  # mentions, which any machine holds
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def require(
    mentions: int, library: Path | None = None, on_cluster: bool = False, stored: bool = False
) -> None:
    """Raise unless so many mentions can be resolved.

    Those that are `stored` need more memory, and those imported into a new `library` disk too.
    """
    if mentions < _FEW:
        return
    if stored or library:
        _require_memory(mentions, _LIBRARY_MEMORY, "Try --no-graph, which needs half")
    else:
        each = _CLUSTER_MEMORY if on_cluster else _MEMORY
        _require_memory(mentions, each, "Close other programs")
    if library:
        _require_disk(mentions, library)


def _require_memory(mentions: int, each: int, remedy: str) -> None:
    memory = usable_memory()
    if mentions * each > memory:
        raise GraphresError(
            f"{count(mentions, 'mention')} need at least {_gigabytes(mentions * each)} of memory, "
            f"and {_gigabytes(memory)} can be had. {remedy}, or use a larger machine."
        )


def _require_disk(mentions: int, library: Path) -> None:
    store = nearest_existing(library)
    temporary = Path(gettempdir())
    if store.stat().st_dev == temporary.stat().st_dev:
        needs = {store: _STORE + _IMPORT_FILES}
    else:
        needs = {store: _STORE, temporary: _IMPORT_FILES}
    for place, each in needs.items():
        free = shutil.disk_usage(place).free
        if mentions * each > free:
            raise GraphresError(
                f"{count(mentions, 'mention')} need at least {_gigabytes(mentions * each)} on the "
                f"disk of {place}, which has {_gigabytes(free)} free. Make room, or use --no-graph."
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
