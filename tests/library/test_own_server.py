"""A user's own Neo4j 5.26. Its tests are in one file, so that only one process starts it."""

import json
import subprocess
import sys

import pytest

from graphres import Library, StoreError
from graphres.store.server import connect


@pytest.fixture
def own(own_server, monkeypatch):
    for name, value in own_server.items():
        monkeypatch.setenv(name, value)


def test_the_main_job_runs_on_the_users_own_neo4j_5_26(own, tmp_path):
    def graphres(*arguments):
        line = [sys.executable, "-m", "graphres", *arguments]
        return subprocess.check_output(line, cwd=tmp_path, text=True)

    with connect(tmp_path) as link:
        link.driver.execute_query("MATCH (n) DETACH DELETE n")
    authors = [{"name": "Ostrel, Mina", "orcid": "0000-0002-1825-0097"}]
    papers = [{"id": f"p{n}", "title": f"Tidal marshes {n}", "authors": authors} for n in range(3)]
    (tmp_path / "papers.jsonl").write_text("\n".join(map(json.dumps, papers)))

    facts = json.loads(graphres("db", "status", "--json"))
    assert facts["version"].startswith("5.26") and facts["database"] == "research"
    graphres("run", "papers.jsonl", "--out", "authors.jsonl")
    rows = map(json.loads, (tmp_path / "authors.jsonl").read_text().splitlines())
    first, *others = (row["author_id"] for row in rows)
    assert others == [first, first]
    assert json.loads(graphres("check", "--json"))["ok"]
    merges = graphres("query", "MATCH ()-[s:SAME_AS]->() RETURN count(s.run) AS n", "--json")
    assert json.loads(merges) == [{"n": 2}]
    assert not list(tmp_path.rglob("neo4j"))


@pytest.mark.parametrize(
    ("name", "value", "remedy"),
    [
        ("NEO4J_PASSWORD", "not the password", "check NEO4J_USERNAME and NEO4J_PASSWORD"),
        ("NEO4J_PASSWORD", "", "check NEO4J_USERNAME and NEO4J_PASSWORD"),
        ("NEO4J_DATABASE", "absent", "no database 'absent': check NEO4J_DATABASE"),
        ("NEO4J_URI", "nonsense", "write it as bolt://"),
    ],
)
def test_a_wrong_setting_names_its_remedy(own, monkeypatch, tmp_path, name, value, remedy):
    monkeypatch.setenv(name, value)
    with pytest.raises(StoreError, match=remedy):
        connect(tmp_path)


def test_a_backup_restores_everything_into_another_server(
    library, paper, own_server, tmp_path, ids, dump
):
    before = ids(library)
    merge = library.merge("h1:0", "c1:0").decision
    library.load(paper("n1", 2021, "Peat cores", "Mire Research", "mina") | {"references": ["p1"]})
    library.backup(file := tmp_path / "backup.gz")
    everything = dump(library)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in own_server.items():
            patch.setenv(name, value)
        with Library() as other:
            other.restore(file, replace=True)
            assert dump(other) == everything
            assert not other.resolve().full
            other.undo(merge.id)
            assert ids(other) == before | {"n1:0": before["p1:0"]}
            assert other.check() == []
