import socket

import pytest

from graphres.errors import InputError, StoreError
from graphres.store.server import connect, explain_failure, status


def test_a_dead_server_is_one_line(monkeypatch, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(StoreError, match=r"^Neo4j does not answer at .* is right\.$"):
            connect(tmp_path)


@pytest.mark.managed
def test_a_wrong_password_file_names_itself_and_restarts_nothing(server):
    running = status(server)
    password = running.password_file.read_text()
    running.password_file.write_text("not the password")
    try:
        with pytest.raises(StoreError, match=r"refused the password in .*neo4j.password"):
            connect(server)
    finally:
        running.password_file.write_text(password)
    assert status(server) == running


def test_a_faulty_statement_is_bad_input(server):
    with (
        connect(server) as link,
        pytest.raises(InputError, match=r"^Neo4j refused the query: .*MTCH.*$"),
        explain_failure(link),
    ):
        link.driver.execute_query("MTCH (n) RETURN n")
