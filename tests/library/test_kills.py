"""Real kills of graphres and of Neo4j. `benchmarks/kills.py` checks the library after each."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from graphres.store import server

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "kills.py"


@pytest.mark.managed
@pytest.mark.restarts
def test_real_kills_lose_nothing(empty):
    command = [sys.executable, SCRIPT, "--kills", "3", "--papers", "200", "--library", empty]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "3 kills lost nothing" in done.stdout
    assert "graphres killed" in done.stdout


@pytest.mark.managed
@pytest.mark.restarts
def test_an_open_library_starts_its_killed_server_again(library):
    process = psutil.Process(server.status(library.path).pid)
    process.kill()
    process.wait(30)
    assert library.merge("h1:0", "c1:0").decision
    assert len(library.author("h1:0").papers) == 5
