"""A Dask scheduler and two workers on loopback, as processes of their own."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from sides import Side

WAIT_FOR_WORKERS = """
import sys, distributed
with distributed.Client(scheduler_file=sys.argv[1], timeout=120) as client:
    client.wait_for_workers(2, 120)
"""


class Scheduler(NamedTuple):
    address: str
    pid: int


@contextmanager
def started(side: Side, memory: str) -> Iterator[Scheduler]:
    """A cluster that runs the side's graphres. Each worker has one thread and so much memory."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        file = Path(folder, "scheduler.json")

        def start(role: str, *flags: str) -> int:
            line = [side.python, "-P", "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
            line += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            line += ["--scheduler-file", file, *flags]
            process = subprocess.Popen(
                line, cwd=folder, env=side.environment, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.terminate)
            return process.pid

        pid = start("scheduler", "--port", "0")
        start("worker", "--nworkers", "2", "--nthreads", "1", "--memory-limit", memory)
        side.run("-c", WAIT_FOR_WORKERS, file)
        yield Scheduler(json.loads(file.read_text())["address"], pid)
