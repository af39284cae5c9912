"""Downloads, from a stand-in for Zenodo on loopback."""

import hashlib
import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from types import SimpleNamespace

import pytest

from graphres import GraphresError, network, register


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        zenodo = self.server
        zenodo.requests.append((self.path, self.headers["User-Agent"]))
        if self.path.endswith("/api/records/6347574"):
            return self.answer(302, b"", {"Location": "/api/records/99"})
        if self.path.endswith("/api/records/99"):
            return self.answer(200, json.dumps(zenodo.record).encode())
        fault = zenodo.faults.pop(0) if zenodo.faults else None
        if fault == "cut":
            return self.answer(200, zenodo.archive[:99], {"Content-Length": len(zenodo.archive)})
        if fault:
            status, seconds = fault
            return self.answer(status, b"", {"Retry-After": seconds})
        return self.answer(200, zenodo.archive)

    def answer(self, status, body, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def zenodo(home, write_dump, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.archive = write_dump("v2.2-2026-02-15").read_bytes()
        file = {
            "key": "v2.2-2026-02-15-ror-data.zip",
            "size": len(server.archive),
            "checksum": f"md5:{hashlib.md5(server.archive).hexdigest()}",
            "links": {"self": f"{server.url}/api/records/99/files/dump.zip/content"},
        }
        server.record = {"files": [file]}
        server.requests = []
        server.faults = []
        server.pauses = []
        monkeypatch.setattr(network, "time", SimpleNamespace(sleep=server.pauses.append))
        monkeypatch.setenv("GRAPHRES_ZENODO_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_the_latest_release_is_downloaded_only_when_asked_for(zenodo):
    assert not register.status().in_use and register.in_use() is None
    assert zenodo.requests == []
    told = []
    assert register.update(progress=lambda *step: told.append(step)).release == "v2.2-2026-02-15"
    assert ("download the register", len(zenodo.archive), len(zenodo.archive)) in told
    assert all(agent.startswith("graphres/") for _, agent in zenodo.requests)


def test_passing_faults_are_tried_again(zenodo):
    zenodo.faults = ["cut", (429, 7), (503, 0)]
    assert register.update().organisations == 10
    assert zenodo.pauses == [1, 7, 4]


@pytest.mark.parametrize(
    ("faults", "message", "pauses"),
    [
        (["cut"] * 5, "cannot be reached", 4),
        ([(503, 0)] * 5, "answered 503", 4),
        ([(403, 0)], "answered 403", 0),
        ([(429, 3600)], "answered 429", 0),
    ],
)
def test_a_lasting_fault_leaves_the_earlier_register(zenodo, write_dump, faults, message, pauses):
    earlier = register.update(write_dump())
    zenodo.faults = list(faults)
    with pytest.raises(GraphresError, match=f"{message}.*--from FILE"):
        register.update()
    assert len(zenodo.pauses) == pauses
    assert register.status() == earlier


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"checksum": "md5:00"}, "checksum is wrong"),
        ({"size": 10}, "larger than"),
        ({"key": "notes.txt"}, "no archive"),
        ({"links": None}, "not the record"),
    ],
)
def test_a_download_must_agree_with_its_record(zenodo, change, message):
    zenodo.record["files"][0] |= change
    with pytest.raises(GraphresError, match=message):
        register.update()
    assert register.in_use() is None


def test_the_users_proxy_is_used(zenodo, monkeypatch):
    """The stand-in is its own proxy, and a proxy is asked for whole URLs."""
    monkeypatch.setenv("http_proxy", zenodo.url)
    monkeypatch.setenv("no_proxy", "")
    register.update()
    assert all(path.startswith(zenodo.url) for path, _ in zenodo.requests)
