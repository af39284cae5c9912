"""Start, find and stop the Neo4j that graphres runs for a library."""

import os
import secrets
import shutil
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from graphres import scratch
from graphres.errors import InputError, StoreError
from graphres.messages import command
from graphres.progress import Progress
from graphres.store.server import class_archive, integrity, jars, java, location
from graphres.store.server import home as folder
from graphres.store.server.home import State, home_of, locked
from graphres.store.server.java import CURRENT, Release

START_SECONDS = 600  # recovery after a kill replays the log, which can be long
STOP_SECONDS = 120  # for a last checkpoint


@dataclass(frozen=True)
class Status:
    """A running managed server."""

    pid: int
    uri: str
    password_file: Path
    version: str
    browser: str | None  # the address of Neo4j Browser, when it is on
    started: bool = False  # by the call that returned this


def status(library: Path) -> Status | None:
    """The library's server, or None if it is not running. Creates nothing."""
    return _status(home_of(library))


def start(
    library: Path,
    *,
    port: int | None = None,
    browser: bool = False,
    progress: Progress | None = None,
    release: Release = CURRENT,
) -> Status:
    """Return once the library's server answers, starting it if need be.

    A running server is restarted only to give it the `port` or the `browser` asked for.
    """
    home = home_of(library)
    with locked(home):
        if _process(home):
            state = folder.read_state(home)
            suits = state and port in (None, state.port) and (state.http_port or not browser)
            # The command that started it may have been killed before it was up.
            is_up = suits and _wait(home, lambda: bool(_process(home)))
            running = _status(home) if is_up else None
            if running:
                _note_created(home)
                return running
            if port and state and port != state.port:
                choose_port(port, 0)  # a refusal must leave the server running
            halt(home)
        return _launch(home, port or port_from_environment(), browser, progress, release)


def stop(library: Path, seconds: float = STOP_SECONDS) -> bool:
    """Stop the library's server, and tell whether it was running. After `seconds` it is killed."""
    home = home_of(library)
    if not home.is_dir():
        return False
    with locked(home):
        return halt(home, seconds)


def halt(home: Path, seconds: float = STOP_SECONDS) -> bool:
    """`stop`, for one who holds the lock."""
    process = _process(home)
    if process is None:
        return False
    with suppress(psutil.NoSuchProcess):
        if folder.disk_full(home) or folder.has_panicked(home):  # as its keeper would
            process.kill()
        else:
            java.ask_to_stop(process)
        deadline = time.monotonic() + seconds
        while is_alive(process):
            if time.monotonic() > deadline or folder.disk_full(home):
                process.kill()
            time.sleep(0.02)
    with suppress(OSError, StoreError):  # the next start does without the sums
        integrity.record(home)
    return True


def is_alive(process: psutil.Process) -> bool:
    """A server that has lost its keeper may stay a zombie, as in a container."""
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _process(home: Path) -> psutil.Process | None:
    # Process ids are reused, and a copied library has the id of the original's server.
    try:
        process = psutil.Process(int((home / "pid").read_text()))
        homes = [word.partition("=")[2] for word in process.cmdline() if "--home-dir=" in word]
        return process if any(map(home.samefile, homes)) else None
    except (OSError, ValueError, psutil.Error):
        return None


def _status(home: Path, started: bool = False) -> Status | None:
    process = _process(home)
    state = folder.read_state(home) if process else None
    if not (process and state):
        return None
    uri = f"bolt://127.0.0.1:{state.port}"
    browser = f"http://127.0.0.1:{state.http_port}/browser/?connectURL={uri}"
    return Status(
        pid=process.pid,
        uri=uri,
        password_file=home / "password",
        version=state.neo4j,
        browser=browser if state.http_port else None,
        started=started,
    )


def _launch(
    home: Path, port: int | None, browser: bool, progress: Progress | None, release: Release
) -> Status:
    check_startable(home, release)
    choose_port(port, 0)  # refuse a busy port before a long download
    last = folder.read_state(home) or State(release.version)
    had_store = integrity.has_store(home)
    if not had_store:
        location.warn(home.parent)
    created = had_store and last.created is not False
    locks = [release.lock, jars.BROWSER] if browser else [release.lock]
    folders = [jars.fetch(lock, progress) for lock in locks]
    if progress:
        progress("Starting Neo4j", 0, 1)
    folder.adopt_import(home)
    folder.discard_imports(home)
    scratch.sweep()
    size = folder.store_size(home)
    line = java.command(folders, size)
    pages = folder.memory(size).page_cache
    folder.write_state(home, State(release.version, last.port, last.http_port, created))
    folder.write_settings(home, release.settings)
    _set_password(home, line)
    place = Path(java.argument(home))
    flags = ["--console-mode", f"--home-dir={place}", f"--config-dir={place / 'conf'}"]

    for _ in range(3):  # another program may take a free port before Neo4j does
        http_port = choose_port(None, last.http_port) if browser else 0
        state = State(release.version, choose_port(port, last.port), http_port, created)
        folder.write_state(home, state)
        folder.write_settings(home, release.settings | _settings(home, state, pages))
        alive = java.spawn(home, [*line, release.main, *flags], java.archiving(folders[0]))
        running = _status(home, started=True) if _wait(home, alive) else None
        if running:
            _note_created(home)
            if progress:
                progress("Starting Neo4j", 1, 1)
            return running
        if "hs_err_pid" in _console(home) and class_archive.discard(folders[0]):
            line = java.command(folders, size)  # Java crashed, perhaps on a damaged archive
        elif "already in use" not in _console(home):
            break
    raise folder.disk_full(home) or StoreError(
        f"Neo4j did not start ({java.cause(_console(home))}): see {home / 'console.log'}."
    )


def check_startable(home: Path, release: Release = CURRENT) -> None:
    """Refuse what would make a start fail or do harm, and change nothing."""
    last = folder.read_state(home)
    if last and _numbers(last.neo4j) > _numbers(release.version):
        raise StoreError(
            f"{home.parent} was written by Neo4j {last.neo4j}, which is newer than this "
            f"graphres's {release.version}: upgrade graphres."
        )
    full = folder.disk_full(home)
    if full:
        raise full
    integrity.verify(home)


def _note_created(home: Path) -> None:
    state = folder.read_state(home)
    if state and not state.created:
        folder.write_state(home, replace(state, created=True))


def _settings(home: Path, state: State, pages: str) -> dict[str, str]:
    settings = {
        "server.bolt.listen_address": f"127.0.0.1:{state.port}",
        "server.bolt.advertised_address": f"127.0.0.1:{state.port}",
        "server.memory.pagecache.size": pages,
    }
    if folder.has_panicked(home):
        # The log may end in the rest of the failed write. No commit was acknowledged after it.
        settings["internal.dbms.tx_log.fail_on_corrupted_log_files"] = "false"
    if state.http_port:
        settings["server.http.enabled"] = "true"
        settings["server.http.listen_address"] = f"127.0.0.1:{state.http_port}"
    return settings


def _set_password(home: Path, line: list[str]) -> None:
    data = home / "data"
    if not folder.read_password(home):
        # Accounts live in the system database, which Neo4j rebuilds. The library's is not touched.
        for part in ("dbms", "databases/system", "transactions/system"):
            shutil.rmtree(data / part, ignore_errors=True)
        folder.write_private(home / "password", secrets.token_hex(16))
    accounts = data / "dbms" / "auth.ini"
    if not accounts.exists() or not accounts.stat().st_size:
        # `@` keeps the password off the command line.
        quick = [*line, java.QUICK_START]
        java.admin(home, quick, "dbms", "set-initial-password", "@password")


def _wait(home: Path, alive: Callable[[], bool]) -> bool:
    """Wait until the server is up. False if it ends first."""
    deadline = time.monotonic() + START_SECONDS
    while " Started." not in _console(home) and not _listens(home):
        if not alive():
            return False
        full = folder.disk_full(home)
        if full:  # it may hang, unable even to log the cause
            halt(home)
            raise full
        if time.monotonic() > deadline:
            raise StoreError(
                f"Neo4j is still starting after {START_SECONDS} s: see {home / 'console.log'}, "
                f"then run the command again or `{command('db', 'stop', library=home.parent)}`."
            )
        time.sleep(0.05)
    return True


def _listens(home: Path) -> bool:
    """Whether a server that is past its start has its port open: its log may have been cleared."""
    with suppress(psutil.Error):
        process = _process(home)
        if process and time.time() - process.create_time() > 60:
            return any(link.status == psutil.CONN_LISTEN for link in process.net_connections())
    return False


def _console(home: Path) -> str:
    log = home / "console.log"
    return log.read_text(encoding="utf-8", errors="replace") if log.exists() else ""


def port_from_environment() -> int | None:
    text = os.environ.get("GRAPHRES_PORT")
    if text and not (text.isdecimal() and 0 < int(text) < 65536):
        raise InputError(f"GRAPHRES_PORT is {text!r}: set it to a number from 1 to 65535.")
    return int(text) if text else None


def choose_port(asked: int | None, last: int) -> int:
    """The port asked for, else the last one so that saved connections go on working, else any."""
    ports = [asked] if asked else [last, 0]  # 0 lets the system choose
    for port in ports:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)) as probe:
            return probe.getsockname()[1]
    if not asked:
        raise StoreError("No port on 127.0.0.1 can be opened: let your firewall allow that.")
    raise StoreError(
        f"Port {asked} is in use or not allowed: free it, name another, "
        "or leave out --port and GRAPHRES_PORT to take any free one."
    )


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdecimal()]
