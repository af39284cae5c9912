import json

import pytest
from neo4j import GraphDatabase
from typer.testing import CliRunner

from graphres.cli import app


def db(*arguments):
    return CliRunner().invoke(app, ["db", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.managed
def test_status_tells_enough_to_connect_and_the_password_only_on_request(server):
    facts = json.loads(db("status", "--library", server, "--json", "--show-password").stdout)
    with GraphDatabase.driver(facts["uri"], auth=(facts["username"], facts["password"])) as driver:
        assert driver.execute_query("RETURN 1", database_=facts["database"]).records[0][0] == 1
    text = db("status", "--library", server).stdout
    assert facts["uri"] in text and facts["password_file"] in text and facts["password"] not in text


@pytest.mark.managed
def test_start_says_that_the_server_is_left_running(server):
    assert f"graphres db stop --library {server}" in db("start", "--library", server).stderr


def test_a_library_without_a_server(tmp_path, monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    monkeypatch.setenv("GRAPHRES_LIBRARY", str(tmp_path))
    assert json.loads(db("status", "--json").stdout) == {"running": False, "managed": True}
    assert db("stop").stdout == f"Neo4j is not running for {tmp_path}.\n"


def test_a_hint_names_the_default_library_where_the_variable_names_another(tmp_path, monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    monkeypatch.chdir(tmp_path)
    assert "`graphres db start`" in db("status").stdout
    monkeypatch.setenv("GRAPHRES_LIBRARY", "other")
    told = db("status", "--library", "graphres-library").stdout
    assert "`graphres db start --library graphres-library`" in told
