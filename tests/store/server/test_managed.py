import shutil
import socket
import subprocess
import sys
import urllib.request

import psutil
import pytest

from graphres.errors import InputError, StoreError
from graphres.store.server import bulk_import, connect, is_new, start, status, stop
from graphres.store.server.managed import check_startable

CONNECT = (
    "import sys, graphres.store.server as s; c = s.connect(sys.argv[1]); print(c.started, c.uri)"
)


@pytest.fixture(autouse=True)
def no_other_server(monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)


def ask(library, cypher):
    with connect(library) as link:
        return [row[0] for row in link.driver.execute_query(cypher).records]


def listening(pid):
    found = psutil.Process(pid).net_connections("inet")
    return [c.laddr for c in found if c.status == "LISTEN" or c.type == socket.SOCK_DGRAM]


@pytest.mark.slow
def test_a_library_outlives_all_that_befalls_its_server(tmp_path):
    """One story, since each start takes seconds."""
    first = tmp_path / "bibliothèque, 1"
    moved = tmp_path / "moved"
    (tmp_path / "a,b.csv").write_text("name:ID\nAda\nFemi\n")
    (tmp_path / "knows.csv").write_text(":START_ID,:END_ID\nAda,Femi\n")
    files = {"Person": [tmp_path / "a,b.csv"]}, {"KNOWS": [tmp_path / "knows.csv"]}
    try:
        assert is_new(first)
        bulk_import(first, *files)
        assert not is_new(first)

        # Two commands start at once, and share one server.
        line = [sys.executable, "-c", CONNECT, first]
        both = [subprocess.Popen(line, stdout=subprocess.PIPE, text=True) for _ in range(2)]
        said = sorted(command.communicate()[0].split() for command in both)
        running = status(first)
        assert said == [["False", running.uri], ["True", running.uri]]
        assert ask(first, "MATCH (:Person {name: 'Ada'})-[:KNOWS]->(b) RETURN b.name") == ["Femi"]
        with pytest.raises(StoreError, match="not empty"):
            bulk_import(first, *files)

        # A copy of the folder has no claim on the original's server.
        shutil.copytree(first, tmp_path / "copy", ignore=shutil.ignore_patterns("data"))
        assert status(tmp_path / "copy") is None and not stop(tmp_path / "copy")

        # Moving the folder kills the server. It returns with every commit, though its password
        # file is lost and its old port is taken.
        ask(first, "CREATE (:Person {name: 'Ib'})")
        process = psutil.Process(running.pid)
        port = int(running.uri.rpartition(":")[2])
        first.rename(moved)
        process.wait(30)
        (moved / "neo4j" / "password").unlink()
        with socket.create_server(("127.0.0.1", port)):
            again = start(moved, browser=True)
        assert again.started and again.uri != running.uri and not first.exists()
        assert ask(moved, "MATCH (p) RETURN p.name ORDER BY p.name") == ["Ada", "Femi", "Ib"]
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            again.browser
        ) as page:
            assert b"Neo4j Browser" in page.read()
        assert [address.ip.endswith("127.0.0.1") for address in listening(again.pid)] == [True] * 2

        # A killed server is started again, without HTTP.
        process = psutil.Process(again.pid)
        process.kill()
        process.wait(30)
        assert status(moved) is None
        assert ask(moved, "MATCH (p) RETURN count(p)") == [3]
        assert status(moved).uri == again.uri and status(moved).browser is None
        assert stop(moved) and status(moved) is None and not stop(moved)

        # A stop is clean, and notes the files, so that one from another time is noticed.
        assert "Stopped." in (moved / "neo4j" / "console.log").read_text()
        check_startable(moved / "neo4j")
        nodes = moved / "neo4j" / "data" / "databases" / "neo4j" / "neostore.nodestore.db"
        nodes.write_bytes(bytes(nodes.stat().st_size))
        with pytest.raises(StoreError, match=r"incomplete.*nodestore.db is not as its server left"):
            start(moved)
    finally:
        stop(first)
        stop(moved)


@pytest.mark.managed
def test_it_listens_on_one_loopback_port_and_reports_to_no_one(server):
    running = status(server)
    [address] = listening(running.pid)
    assert address.ip.endswith("127.0.0.1") and running.uri.endswith(f":{address.port}")
    off = ask(server, "SHOW SETTINGS YIELD name, value WHERE value = 'false' RETURN name")
    assert {
        "dbms.usage_report.enabled",
        "dbms.fleet_manager.enabled",
        "server.fleet_discovery.enabled",
        "client.allow_telemetry",
        "server.bolt.telemetry.enabled",
        "dbms.security.allow_csv_import_from_file_urls",
    } <= set(off)
    assert running.password_file.stat().st_mode & 0o077 == 0
    assert len(running.password_file.read_text()) == 32


@pytest.mark.managed
def test_a_busy_port_is_refused_and_a_running_server_left_alone(server, tmp_path):
    pid = status(server).pid
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        for library in (tmp_path, server):
            with pytest.raises(StoreError, match=f"Port {port} is in use"):
                start(library, port=port)
    assert status(server).pid == pid


def test_a_port_that_is_no_number_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setenv("GRAPHRES_PORT", "bolt")
    with pytest.raises(InputError, match="GRAPHRES_PORT"):
        start(tmp_path)


def test_a_library_of_a_newer_neo4j_is_refused_untouched(tmp_path):
    (tmp_path / "neo4j").mkdir()
    (tmp_path / "neo4j" / "server.json").write_text('{"neo4j": "2099.01.0"}')
    with pytest.raises(StoreError, match=r"2099\.01\.0.*upgrade graphres"):
        start(tmp_path)
    assert {path.stem for path in (tmp_path / "neo4j").iterdir()} == {"server"}


def test_a_file_is_no_library(tmp_path):
    (tmp_path / "papers.bib").touch()
    with pytest.raises(StoreError, match=r"Cannot use .*papers\.bib as a library"):
        start(tmp_path / "papers.bib")


def test_status_and_stop_create_nothing(tmp_path):
    assert status(tmp_path / "absent") is None and not stop(tmp_path / "absent")
    assert not list(tmp_path.iterdir())
