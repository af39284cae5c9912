"""The folder of a managed server, `LIBRARY/neo4j`. Nothing that lasts in it holds a path."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

import psutil
from filelock import FileLock

from graphres.errors import StoreError
from graphres.paths import nearest_existing

DATABASE = "neo4j"
USERNAME = "neo4j"
MB = 2**20
LEAST_FREE = 16 * MB  # with less, a disk counts as full

# By default Neo4j sends usage reports and discovery broadcasts, so these precede the first start.
SETTINGS = {
    "server.default_listen_address": "127.0.0.1",
    "server.http.enabled": "false",
    "server.https.enabled": "false",
    "dbms.usage_report.enabled": "false",
    "dbms.fleet_manager.enabled": "false",
    "server.fleet_discovery.enabled": "false",
    "client.allow_telemetry": "false",
    "server.bolt.telemetry.enabled": "false",
    # LOAD CSV then reads no file and no URL.
    "dbms.security.allow_csv_import_from_file_urls": "false",
    "internal.dbms.cypher_ip_blocklist": "0.0.0.0/0,::/0",
    # Small libraries stay small on disk.
    "db.tx_log.preallocate": "false",
    "db.tx_log.rotation.retention_policy": "keep_none",
    # It stops in 1 s, not 10.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period_duration": "0s",
}


@dataclass(frozen=True)
class State:
    """How the server was last started."""

    neo4j: str  # the version is part of the stored format
    port: int = 0
    http_port: int = 0  # 0 without Neo4j Browser
    created: bool | None = None  # whether a first start has ended; None if an older graphres wrote
    sums: dict[str, int] = field(default_factory=dict)  # of its files, while it is stopped


def home_of(library: Path) -> Path:
    return Path(library).resolve() / "neo4j"


@contextmanager
def locked(home: Path) -> Iterator[None]:
    """Hold the right to start, stop or replace the server. Other commands wait their turn."""
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(home / "server.lock"):
            yield
    except OSError as error:
        raise disk_full(home) or StoreError(
            f"Cannot use {home.parent} as a library ({error.strerror}): "
            "name a folder that you can write to with --library."
        ) from error


def disk_full(home: Path) -> StoreError | None:
    """The error to raise if a failure is explained by the disk. Neo4j's own words seldom say."""
    if free_space(home) > LEAST_FREE:
        return None
    return StoreError(f"The disk of {home.parent} is full: make room and run the command again.")


def has_panicked(home: Path) -> bool:
    """Whether the database has given up, as after a failed write, and has not opened since."""
    try:
        log = (home / "logs" / "debug.log").read_bytes()
    except OSError:
        return False
    _, panic, since = log.rpartition(b"Database panic")
    return bool(panic) and not re.search(rb"AvailabilityGuard.*\[neo4j\]} is ready", since)


def free_space(path: Path) -> int:
    return shutil.disk_usage(nearest_existing(path)).free


def write_private(path: Path, text: str) -> None:
    """Write a file whole or not at all, readable by its owner alone."""
    draft = path.with_suffix(".new")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def read_state(home: Path) -> State | None:
    path = home / "server.json"
    if not path.exists():
        return None
    try:
        stored = json.loads(path.read_text())
        return State(**{key: stored[key] for key in State.__dataclass_fields__ if key in stored})
    except (ValueError, TypeError) as error:
        raise StoreError(
            f"{path} is damaged. If the library is being synced or copied, let that end. "
            "Else delete that file and run the command again."
        ) from error


def write_state(home: Path, state: State) -> None:
    write_private(home / "server.json", json.dumps(asdict(state)))


def read_password(home: Path) -> str:
    path = home / "password"
    return path.read_text().strip() if path.exists() else ""


def write_settings(home: Path, settings: dict[str, str]) -> None:
    (home / "conf").mkdir(exist_ok=True)
    lines = ["# graphres writes this file anew at each start."]
    lines += [f"{key}={value}" for key, value in settings.items()]
    write_private(home / "conf" / "neo4j.conf", "\n".join(lines) + "\n")


def store_size(home: Path) -> int:
    files = (home / "data" / "databases" / DATABASE).rglob("*")
    return sum(file.stat().st_size for file in files if file.is_file())


class Memory(NamedTuple):
    """Sizes as Java and Neo4j take them, such as "1024m"."""

    heap: str
    page_cache: str


def memory(store: int, machine: int | None = None) -> Memory:
    """The heap and the page cache for a store of so many bytes; each is a limit, filled on demand.

    >>> memory(0, machine=16 * 2**30)
    Memory(heap='1024m', page_cache='1024m')
    >>> memory(6 * 2**30, machine=16 * 2**30)
    Memory(heap='2560m', page_cache='4096m')
    """
    share = max((machine or psutil.virtual_memory().total) // 4 // MB, 512)
    heap = min(1024 + store // MB // 4, share)
    pages = min(1024 + store // MB, share)  # with room to grow until the next start
    return Memory(
        heap=os.environ.get("GRAPHRES_HEAP") or f"{heap}m",
        page_cache=os.environ.get("GRAPHRES_PAGE_CACHE") or f"{pages}m",
    )


def discard_imports(home: Path) -> None:
    """Delete what killed imports have left. The caller holds the lock, as a live import does."""
    for abandoned in home.glob("import-*"):
        shutil.rmtree(abandoned, ignore_errors=True)


def adopt_import(home: Path) -> None:
    """Put a finished bulk import in place. A kill at any point leaves it to the next call."""
    if (home / "data.new").exists():
        if (home / "data").exists():
            shutil.rmtree(home / "data")
        (home / "data.new").rename(home / "data")
