"""A Dask scheduler and two workers on loopback, as processes of their own."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path


@contextmanager
def started(folder: Path, memory: str) -> Iterator[tuple[str, int]]:
    """The scheduler's address and process id. Each worker has one thread and so much memory."""
    from distributed import Client

    file = folder / "scheduler.json"
    workers = "--nworkers", "2", "--nthreads", "1", "--memory-limit", memory
    with ExitStack() as stack:
        pids = []
        for role, flags in (("scheduler", ("--port", "0")), ("worker", workers)):
            line = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
            line += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            line += ["--scheduler-file", str(file), *flags]
            process = stack.enter_context(subprocess.Popen(line, stderr=subprocess.DEVNULL))
            stack.callback(process.terminate)
            pids.append(process.pid)
        with Client(scheduler_file=str(file), timeout=120) as client:
            client.wait_for_workers(2, 120)
        yield json.loads(file.read_text())["address"], pids[0]
