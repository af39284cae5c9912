"""`graphres doctor`: whether this computer can do the work, and what to do where it cannot."""

import platform
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from typer import Exit

from graphres import paths
from graphres.cli import options as o
from graphres.cli.terminal import library_path, say, say_json
from graphres.errors import GraphresError, StoreError
from graphres.messages import command, count

_NEWEST_PYTHON = (3, 14)
_COMPILED = ("numpy", "scipy.sparse", "sklearn", "numba", "lxml.etree", "orjson", "rapidfuzz")
_ROOMY = 2**30


@dataclass(frozen=True)
class Finding:
    check: str
    status: str  # ok, warning or failed
    message: str  # with the remedy, unless all is well


class _Caution(Exception):
    """Something that works now, and may not go on working."""


def doctor(library: o.LibraryPath = None, json: o.Json = False) -> None:
    """Check Python, Java, the download, ports, disk and library. Exits 1 if one fails."""
    findings = []
    for finding in _examine(library_path(library)):
        findings.append(finding)
        if not json:
            say(f"{finding.status:<8} {finding.check:<9} {finding.message}")
    failed = sum(finding.status == "failed" for finding in findings)
    if json:
        say_json({"ok": not failed, "checks": findings})
    else:
        say("", f"{count(failed, 'check')} failed." if failed else "graphres can work here.")
    if failed:
        raise Exit(1)


def _examine(library: Path) -> Iterator[Finding]:
    from graphres.store.server import is_managed

    checks: dict[str, Callable[[Path], str]] = {"Python": _python}
    if is_managed():
        checks |= {"Java": _java, "Download": _download, "Port": _port}
        checks |= {"Disk": _disk, "Folder": _folder}
    for name, check in (checks | {"Library": _library}).items():
        try:
            yield Finding(name, "ok", check(library))
        except _Caution as caution:
            yield Finding(name, "warning", str(caution))
        except (GraphresError, OSError) as error:
            yield Finding(name, "failed", str(error))


def _python(_: Path) -> str:
    from graphres.sparse.cache import can_cache

    python = f"{platform.python_version()} on {platform.system()} {platform.machine()}"
    for name in _COMPILED:
        try:
            import_module(name)
        except (ImportError, OSError) as error:
            raise GraphresError(
                f"{name} does not load in Python {python} ({error}): install graphres again, in an "
                "environment of its own."
            ) from error
    if sys.version_info[:2] > _NEWEST_PYTHON:
        newest = ".".join(map(str, _NEWEST_PYTHON))
        raise _Caution(f"{python} is newer than graphres is tested on. If it fails, use {newest}.")
    if not can_cache():
        raise _Caution(
            f"{python}. Every run compiles anew, since neither the installation nor "
            f"{paths.cache()} can be written to: set GRAPHRES_CACHE to a folder of yours."
        )
    return f"{python}."


def _java(_: Path) -> str:
    from graphres.store.server import java

    return f"{java.version()}."


def _download(_: Path) -> str:
    from graphres.store.server import jars, java

    neo4j = f"Neo4j {java.CURRENT.version}"
    lacking = jars.lacking(java.CURRENT.lock)
    if not lacking:
        return f"{neo4j} is whole in {paths.cache()}."
    _require_writable(paths.cache(), "set GRAPHRES_CACHE to a folder of yours")
    _require_room(paths.cache(), 200 * 2**20, "set GRAPHRES_CACHE to a folder on another disk")
    jars.probe(lacking[0])
    return f"{neo4j} lacks {count(len(lacking), 'file')}, which the next start can fetch."


def _port(library: Path) -> str:
    from graphres.store.server import managed

    running = managed.status(library)
    if running:
        return f"The library's server has {running.uri}."
    asked = managed.port_from_environment()
    managed.choose_port(asked, 0)
    return f"Port {asked} is free." if asked else "A port on this computer can be opened."


def _disk(library: Path) -> str:
    from graphres.store.server.home import LEAST_FREE, free_space

    _require_room(library, LEAST_FREE, "name a folder on another disk with --library")
    free = free_space(library)
    if free < _ROOMY:
        raise _Caution(f"Only {free / 2**20:,.0f} MB are free. Make room before a large load.")
    return f"{free / 2**30:,.0f} GB free."


def _folder(library: Path) -> str:
    from graphres.store.server import java, location

    _require_writable(library, "name a folder of yours with --library")
    java.argument(paths.nearest_existing(library))
    warning = location.warning(library)
    if warning:
        raise _Caution(warning)
    return f"{library.absolute()} can be written to, and shows no sign of being synced."


def _library(library: Path) -> str:
    from graphres.store import schema, server
    from graphres.store.graph import Graph
    from graphres.store.server import home, managed

    check = command("check", library=library if server.is_managed() else None)
    if server.is_new(library):
        return f"There is none yet. `{command('run', 'FILE', library=library)}` makes it."
    if server.is_managed() and not server.status(library):
        managed.check_startable(home.home_of(library))
        return f"It is stopped, and no file is missing. `{check}` tests what it holds."
    graph = Graph(library)  # not a `Library`, which would set the database up or migrate it
    try:
        link = graph.connection
        state = graph.value("state")
        where = f"Neo4j {link.version()} answers at {link.uri}, database {link.database}."
    finally:
        graph.close()
    if not state:
        return f"{where} It holds no library yet."
    if state["schema"] > schema.VERSION:
        raise StoreError(f"{where} A newer graphres wrote the library: upgrade graphres.")
    if state.get("restoring"):
        again = command("db", "restore", "FILE", "--replace", library=library)
        raise StoreError(f"{where} A restore has not ended: wait for it, or run `{again}`.")
    if state.get("busy") or state.get("journal"):
        resolve = command("resolve", library=library)
        raise _Caution(f"{where} A write is under way, or was cut short: `{resolve}` ends it.")
    return f"{where} `{check}` tests what it holds."


def _require_writable(folder: Path, remedy: str) -> None:
    error = paths.write_error(paths.nearest_existing(folder))
    if error:
        raise StoreError(f"Cannot write to {folder.absolute()} ({error.strerror}): {remedy}.")


def _require_room(folder: Path, least: int, remedy: str) -> None:
    from graphres.store.server.home import free_space

    if free_space(folder) <= least:
        raise StoreError(f"The disk of {folder.absolute()} is full: make room, or {remedy}.")
