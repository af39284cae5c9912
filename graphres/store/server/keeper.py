"""Run a server while it can safely write: `keeper.py PID_FILE LEAST_FREE ARCHIVE COMMAND...`.

A server outlives the command that started it. If its library were then deleted or moved, it would
run on with no way to stop it, and write to a path that is no longer its own. After a write has
failed, as on a full disk, a clean stop would write its bytes again and garble the transaction log.
In both cases it is killed, which that log makes safe.

ARCHIVE is the JSON of `java.archiving`. That work runs beside the server, and ends with it.

This file runs as a script of its own and imports only the standard library, so that it stays small.
`keeper.py --interrupt PID` asks a server on Windows to shut down.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def keep(pid_file: Path, least_free: int, command: list[str]) -> None:
    if sys.platform == "win32":
        # Ctrl-C is for the server, which must not inherit a parent's wish to ignore it.
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    faults = _faults(pid_file.parent, least_free)
    next(faults)  # those of earlier servers
    server = subprocess.Popen(command)
    try:
        draft = pid_file.with_suffix(".new")
        draft.write_text(str(server.pid))
        draft.replace(pid_file)
        while _names(pid_file, server.pid) and not next(faults):
            try:
                server.wait(0.5)
                return
            except subprocess.TimeoutExpired:
                pass
    finally:
        server.kill()
        server.wait()


@contextmanager
def archive(work: list[str], beside: bool = True) -> Iterator[threading.Thread | None]:
    """Make the class archive, `beside` others at the lowest priority. Only a whole one counts."""
    if not work:
        yield None
        return
    listed, draft, target = map(Path, work[:3])
    idle = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0) * beside
    nice = None if sys.platform == "win32" else lambda: os.nice(19 * beside)
    quiet = subprocess.DEVNULL
    java = subprocess.Popen(
        work[3:], stdout=quiet, stderr=quiet, creationflags=idle, preexec_fn=nice
    )

    def finish() -> None:
        code = java.wait()
        with suppress(OSError):
            draft.chmod(0o644)
            if not code:
                with draft.open("r+b") as file:
                    os.fsync(file.fileno())
                draft.replace(target)
        for path in (draft, listed):
            with suppress(OSError):
                path.unlink()

    thread = threading.Thread(target=finish)
    thread.start()
    try:
        yield thread
    finally:
        java.kill()
        thread.join()


def _names(pid_file: Path, pid: int) -> bool:
    try:
        return pid_file.read_text() == str(pid)
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:  # a passing fault of the disk is no reason to end the server
        return True


def _faults(home: Path, least_free: int) -> Iterator[bool]:
    """Each time, whether the disk is full or the log has told of a failed write since the last."""
    log = home / "logs" / "debug.log"
    read = 0
    while True:
        try:
            size = log.stat().st_size if log.exists() else 0
            news = b""
            if size > read:
                with log.open("rb") as file:
                    file.seek(read)
                    news = file.read(size - read)
            read = size
            yield b"Database panic" in news or shutil.disk_usage(home).free <= least_free
        except OSError:
            yield False


def interrupt(pid: int) -> bool:
    """Press Ctrl-C in a server's hidden console: Windows has no other signal that Java heeds."""
    if sys.platform != "win32":
        return False
    kernel = ctypes.windll.kernel32
    kernel.FreeConsole()
    return bool(
        kernel.AttachConsole(pid)
        and kernel.SetConsoleCtrlHandler(None, True)
        and kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
    )


if __name__ == "__main__":
    if sys.argv[1] == "--interrupt":
        sys.exit(not interrupt(int(sys.argv[2])))
    if sys.argv[1] == "--archive":
        with archive(json.loads(sys.argv[2]), beside=False) as making:
            if making:
                making.join()
        sys.exit()
    with archive(json.loads(sys.argv[3])):
        keep(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[4:])
