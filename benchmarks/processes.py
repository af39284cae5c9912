"""Run a command as a whole process, and measure it with all that it starts."""

import math
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass
class Measured:
    seconds: float = 0
    peak_mb: float = 0  # of the process tree at one moment, without Neo4j
    java_mb: float = 0
    total_mb: float = 0  # of both at one moment
    output: str = ""
    failure: str | None = None

    def __str__(self) -> str:
        java = f" and {self.java_mb:,.0f} MB of Java" if self.java_mb else ""
        return f"{self.seconds:.1f} s, {self.peak_mb:,.0f} MB{java}"


def run(
    command: Sequence[str | Path],
    limit: float = math.inf,
    memory: float = math.inf,
    environment: Mapping[str, str] | None = None,
) -> Measured:
    """Measure a command. It is ended after `limit` seconds or above `memory` MB."""
    measured = Measured()
    ended = threading.Event()
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = psutil.Popen(
            command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment
        )

        def watch() -> None:
            while not ended.wait(0.2):
                _sample(process, measured)
                seconds = time.perf_counter() - start
                if seconds > limit or measured.peak_mb > memory:
                    spent = f"{seconds:,.0f} s and {measured.peak_mb:,.0f} MB"
                    measured.failure = f"not finished after {spent}"
                    _kill(process)

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        # psutil's own wait() polls, which would blur short times.
        process.communicate()
        code = process.returncode
        measured.seconds = time.perf_counter() - start
        ended.set()
        watcher.join()
        out.seek(0)
        err.seek(0)
        measured.output = out.read()
        if code and not measured.failure:
            last = err.read().strip().rpartition("\n")[2]
            measured.failure = f"failed with code {code}: {last[:200]}"
    return measured


def _tree(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _sample(process: psutil.Process, measured: Measured) -> None:
    """Add up resident memory. Pages that forked workers share count for each, so it errs high."""
    python = java = 0.0
    for member in _tree(process):
        with suppress(psutil.Error):
            size = member.memory_info().rss / 2**20
            if member.name() == "java":
                java += size
            else:
                python += size
    measured.peak_mb = max(measured.peak_mb, python)
    measured.java_mb = max(measured.java_mb, java)
    measured.total_mb = max(measured.total_mb, python + java)


def _kill(process: psutil.Process) -> None:
    for member in _tree(process):
        with suppress(psutil.Error):
            member.kill()
