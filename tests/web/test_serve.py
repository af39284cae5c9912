"""`graphres serve` as a user starts it."""

import os
import re
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from graphres.cli import main


@pytest.fixture
def refusal(capsys, tmp_path, monkeypatch):
    """A function that gives the one line of a refused start, which must leave no library."""
    monkeypatch.delenv("GRAPHRES_TOKEN", raising=False)

    def refusal(*options):
        with pytest.raises(SystemExit) as exit:
            main(["serve", "--library", str(tmp_path / "library"), *options])
        (line,) = capsys.readouterr().err.splitlines()
        assert exit.value.code
        assert not (tmp_path / "library").exists()
        return line

    return refusal


def test_other_machines_need_a_strong_token(refusal, monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listened"))
    assert "GRAPHRES_TOKEN" in refusal("--host", "0.0.0.0")
    assert "GRAPHRES_TOKEN" in refusal("--host", "")
    assert "GRAPHRES_TOKEN" in refusal("--allow-host", "shelf.example")
    monkeypatch.setenv("GRAPHRES_TOKEN", "short")
    assert "16" in refusal("--host", "0.0.0.0")


def test_a_busy_port(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in refusal("--port", str(taken.getsockname()[1]))


def test_a_missing_extra(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "[web]" in refusal()


def test_it_serves_on_loopback_until_interrupted(library):
    command = [sys.executable, "-m", "graphres", "serve", "--port", "0", "--library", library.path]
    environment = os.environ | {"GRAPHRES_TOKEN": "a-token-for-this-test"}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            line = next(line for line in process.stderr if line.startswith("Serving"))
            assert next(process.stderr).startswith("For OpenRefine")
            url = re.search(r"http://127\.0\.0\.1:\d+", line)[0] + "/api/v1/overview"
            with httpx.Client(trust_env=False, timeout=60) as client:
                assert client.get(url).status_code == 401
                bearer = {"Authorization": "Bearer a-token-for-this-test"}
                assert client.get(url, headers=bearer).json()["papers"] == 7
        finally:
            process.send_signal(signal.SIGINT)
        assert process.stderr.read() == ""
    assert process.returncode == 0


def test_a_second_start_finds_the_first(blank_api):
    from graphres.web import serving

    port = int(blank_api.site.rpartition(":")[2])
    assert serving.already_at(port) == blank_api.site
    with serving.listen("127.0.0.1", 0) as closed:
        free = closed.getsockname()[1]
    assert serving.already_at(free) is None
