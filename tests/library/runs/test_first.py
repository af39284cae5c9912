import re
from pathlib import Path
from time import monotonic, sleep

import pytest

import graphres
from graphres import GraphresError, InputError, Library
from graphres.cli import ingest
from graphres.library import capacity
from graphres.library.runs import pipeline
from graphres.store import author_store, paper_store, server

DEMO = Path(graphres.__file__).with_name("demo.bib")


def undated(rows):
    return sorted(re.sub(r"\('(loaded|started|finished|at)', [^)]*\)", "", row) for row in rows)


def test_a_first_run_stores_what_a_load_and_a_resolve_do_and_reads_nothing_back(
    blank, afresh, dump, monkeypatch
):
    def graph():  # the two page the changes differently
        return undated(row for row in dump(blank) if "('run', 'run-1')]]" not in row)

    blank.load(DEMO)
    blank.resolve()
    expected = graph(), blank.changes()
    afresh()
    with monkeypatch.context() as patch:
        patch.setattr("graphres.library.rows.authors.BATCH", 10)
        patch.setattr("graphres.library.runs.sinks.cypher._ONE_TRANSACTION", 0)
        patch.delattr(paper_store, "fetch")
        blank.run(DEMO)
    assert (graph(), blank.changes()) == expected
    assert blank.check() == []


def test_a_first_run_that_dies_among_its_authors_is_finished_by_the_next(
    blank, papers, afresh, crash_after, monkeypatch
):
    monkeypatch.setattr("graphres.library.rows.authors.BATCH", 5)
    monkeypatch.setattr("graphres.library.runs.sinks.cypher._ONE_TRANSACTION", 0)
    expected = list(graphres.resolve(papers).rows())
    for commits in (4, 14):  # while the journal is stored, and while it is applied
        afresh()
        blank.overview()
        assert crash_after(commits, lambda: blank.run(papers))
        assert blank.check() == []
        blank.run(papers)
        assert list(blank.result().rows()) == expected


def test_a_workbook_without_a_library_resolves_once(tmp_path, monkeypatch):
    calls = []
    resolve = pipeline.resolve
    monkeypatch.setattr(pipeline, "resolve", lambda *given: calls.append(1) or resolve(*given))
    ingest.run([str(DEMO)], out=str(tmp_path / "a.xlsx"), no_graph=True, jobs=1)
    assert len(calls) == 1
    at_once = graphres.resolve(DEMO, questions=True)._questions()
    assert at_once == graphres.resolve(DEMO)._questions() != []


def test_every_way_into_a_library_checks_the_memory(blank, papers, paper, monkeypatch):
    def refused(work):
        with monkeypatch.context() as patch:
            patch.setattr(capacity, "_FEW", 0)
            patch.setattr(capacity, "usable_memory", lambda: 1)
            with pytest.raises(GraphresError, match="of memory"):
                work()

    refused(lambda: blank.run(papers))
    refused(lambda: blank.load(papers))
    assert blank.overview().papers == 0
    blank.run(papers)
    refused(lambda: blank.resolve(full=True))
    blank.load(paper("n1", 2021, "Lichens", "", "Ada_Quill"))
    refused(blank.resolve)


@pytest.mark.managed
def test_bad_input_leaves_no_library_though_its_server_was_starting(tmp_path, monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    (tmp_path / "bad.json").write_text("{]")
    stages = []
    library = Library(tmp_path / "new" / "library", progress=lambda stage, *_: stages.append(stage))

    def once_starting(*_):
        deadline = monotonic() + 120
        while "Starting Neo4j" not in stages and monotonic() < deadline:
            sleep(0.05)

    with pytest.raises(InputError, match=r"bad\.json"):
        library.run(tmp_path / "bad.json", progress=once_starting)
    assert "Starting Neo4j" in stages
    assert server.status(library.path) is None
    assert not (tmp_path / "new").exists()


def test_later_runs_read_from_neo4j_only_the_authors_that_may_differ(blank, paper, monkeypatch):
    def spied(graph, ids=None):
        authors = fetch(graph, ids)
        read.update(authors)
        return authors

    blank.run(DEMO)
    fetch = author_store.fetch
    read = set()
    monkeypatch.setattr(author_store, "fetch", spied)
    with monkeypatch.context() as patch:
        patch.delattr(paper_store, "fetch")
        patch.delattr("graphres.resolver.problem.encode")
        assert blank.resolve(full=True).changes == {}
        assert blank.resolve(full=True).changes == {}
    assert read == set()

    author = blank.search().authors[0]
    blank.rename(author.id, "Another Name")
    read.clear()
    assert blank.resolve(full=True).changes == {}
    assert read == {author.id}
    assert blank.resolve(strictness=0.99).changes
    assert blank.check() == []
