"""Notice a library that was copied in part, before Neo4j opens it.

Neo4j would take a missing store for a new one and repair the rest from what is there. After that
the files that a sync tool delivers late would no longer fit.
"""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from graphres.errors import StoreError
from graphres.store.server.home import DATABASE, State, read_password, read_state, write_state

# What Neo4j cannot rebuild, for a library that has no sums since its server did not stop.
_STORES = (
    *("nodestore.db", "nodestore.db.labels", "relationshipstore.db", "relationshipgroupstore.db"),
    *("propertystore.db", "propertystore.db.strings", "propertystore.db.arrays", "schemastore.db"),
    *("propertystore.db.index", "propertystore.db.index.keys"),
    *("labeltokenstore.db", "labeltokenstore.db.names"),
    *("relationshiptypestore.db", "relationshiptypestore.db.names"),
)
_ESSENTIAL = (
    *(f"databases/{DATABASE}/neostore.{store}" for store in _STORES),
    f"databases/{DATABASE}/neostore",
    f"transactions/{DATABASE}/neostore.transaction.db.*",
    f"transactions/{DATABASE}/checkpoint.*",
)


def has_store(home: Path) -> bool:
    """Whether a database was made here, though its files may be missing."""
    state = read_state(home)
    parts = (f"data/databases/{DATABASE}", f"data/transactions/{DATABASE}", "data.new")
    return bool(state and state.created) or any((home / part).exists() for part in parts)


def record(home: Path) -> None:
    """Note the sum of each of a stopped server's files."""
    state = read_state(home)
    if state and state.created is not False:
        data = home / "data"
        sums = {path.relative_to(data).as_posix(): _sum(path) for path in _files(data)}
        write_state(home, replace(state, sums=sums))


def verify(home: Path) -> None:
    """Refuse the folder of a stopped server if its files are not all there. Changes nothing."""
    state = read_state(home) or State("")
    if state.created is False or not has_store(home) or (home / "data.new").exists():
        return
    fault = next(_faults(home, state), None)
    if fault:
        raise StoreError(
            f"The library {home.parent} is incomplete: {fault}. If it is being synced or copied, "
            "let that end and run the command again. Else copy it again from a stopped original, "
            "or restore a backup into a new library. Nothing was changed."
        )


def _faults(home: Path, state: State) -> Iterator[str]:
    data = home / "data"
    for pattern in _ESSENTIAL:
        if not any(data.glob(pattern)):
            yield f"neo4j/data/{pattern} is missing"
    rebuilt = not read_password(home)  # the system database is then made anew
    for name, expected in state.sums.items():
        if rebuilt and name.split("/")[1] == "system":
            continue
        if not (data / name).is_file():
            yield f"neo4j/data/{name} is missing"
        elif _sum(data / name) != expected:
            yield f"neo4j/data/{name} is not as its server left it"


def _files(data: Path) -> list[Path]:
    """Those that hold something. Sync tools leave out what looks temporary, as they may."""
    paths = (path for part in ("databases", "transactions") for path in data.glob(f"{part}/*/**/*"))
    return sorted(
        path
        for path in paths
        if path.is_file()
        and path.stat().st_size
        and not (path.name.startswith(".") or ".tmp" in path.name or path.name.endswith(".ini"))
    )


def _sum(path: Path) -> int:
    total = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            total = zlib.crc32(block, total)
    return total
