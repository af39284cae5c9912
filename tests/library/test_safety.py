"""Nothing is lost: crashes, kills, rival writers, backups and other versions."""

import gzip
import re
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

import pytest

from graphres import BusyError, InputError, Library, Mention, Paper, StoreError
from graphres.store.server import stop
from graphres.store.writer import Writer, set_state, writing


@pytest.fixture
def small_batches(monkeypatch):
    for module in ("updates.diff", "runs.plan", "updates.papers"):
        monkeypatch.setattr(f"graphres.library.{module}.BATCH", 10)


@pytest.mark.usefixtures("small_batches")
def test_a_crash_between_any_two_commits_loses_nothing(blank, papers, wipe, crash_after):
    def run():
        blank.load(papers)
        blank.resolve()

    run()
    undisturbed = list(blank.result().rows()), blank.changes()
    for commits in count(2, 3):
        wipe()
        blank.close()
        blank.overview()
        crashed = crash_after(commits, run)
        assert blank.check() == []
        run()
        assert (list(blank.result().rows()), blank.changes()) == undisturbed
        if not crashed:
            break
    assert commits > 15


@pytest.mark.managed
def test_real_kills_lose_nothing(empty):
    script = Path(__file__).parents[2] / "benchmarks/kills.py"
    command = [sys.executable, script, "--kills", "3", "--papers", "200", "--library", empty]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "3 kills lost nothing" in done.stdout, done.stderr


def test_a_retried_commit_is_made_once(blank):
    with writing(blank._graph, "test", 1) as writer:
        writer.write([("CREATE (:Paper {id: 'a'})", {})])
        writer.tick -= 1  # as if the answer had been lost
        writer.write([("CREATE (:Paper {id: 'b'})", {})])
    assert blank.overview().papers == 1


def test_a_second_writer_is_refused_or_waits(library, empty):
    with Library(empty, wait=1) as rival:
        with writing(library._graph, "a long job", 1):
            with pytest.raises(BusyError, match="a long job"):
                rival.split("p1:0")
            waiting = threading.Thread(target=library.split, args=["p2:0"])
            waiting.start()
            assert rival.decisions() == []
        waiting.join()
        assert len(rival.decisions()) == 1


def test_a_writer_that_lost_its_lock_cannot_write(blank):
    stale = Writer(blank._graph, "stale")
    with writing(blank._graph, "fresh", 1), pytest.raises(BusyError, match="fresh"):
        stale.write([set_state(runs=9)])


def test_readers_never_see_half_an_author(library):
    seen, done = set(), threading.Event()

    def read():
        while not done.is_set():
            try:
                seen.add((len(library.author("h1:0").papers), len(library.explain("c1:0").steps)))
            except Exception as error:
                seen.add(error)

    readers = [threading.Thread(target=read) for _ in range(3)]
    for reader in readers:
        reader.start()
    try:
        for _ in range(4):
            library.undo(library.merge("h1:0", "c1:0").decision.id)
    finally:
        done.set()
        for reader in readers:
            reader.join()
    assert seen and seen <= {(3, 1), (3, 4), (5, 1), (5, 4)}


def test_a_read_that_a_write_overtakes_is_made_again(library):
    sizes = []

    def read():
        sizes.append(len(library.author("h1:0").papers))
        if len(sizes) == 1:
            writer = threading.Thread(target=library.merge, args=["h1:0", "c1:0"])
            writer.start()
            writer.join()
        return sizes[-1], len(library.author("c1:0").papers)

    assert library._graph.read(read) == (5, 5)


def test_a_backup_restores_everything_into_another_server(
    library, paper, own_server, tmp_path, ids, dump
):
    before, merge = ids(library), library.merge("h1:0", "c1:0").decision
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


def test_a_restore_refuses_what_it_should_and_survives_a_crash(
    library, tmp_path, crash_after, dump
):
    library.backup(file := tmp_path / "backup.gz")
    everything, whole = dump(library), gzip.decompress(file.read_bytes())
    with pytest.raises(InputError, match="not empty"):
        library.restore(file)
    for data, cause in [
        (file.read_bytes()[:-50], "damaged"),
        (gzip.compress(b"".join(whole.splitlines(True)[:-1])), "damaged"),
        (gzip.compress(whole.replace(b'"schema":2', b'"schema":99')), "newer"),
        (b"paper_id,position", "not a graphres backup"),
    ]:
        (tmp_path / "bad").write_bytes(data)
        with pytest.raises(InputError, match=cause):
            library.restore(tmp_path / "bad", replace=True)
    assert crash_after(22, lambda: library.restore(file, replace=True))
    for command in (library.overview, library.resolve):
        with pytest.raises(StoreError, match="restore"):
            command()
    library.restore(file)
    assert dump(library) == everything


def test_a_newer_library_is_refused_untouched(empty, tamper):
    tamper("CREATE (:Graphres {id: 'library', schema: 99})")
    with Library(empty) as library, pytest.raises(StoreError, match="version 99"):
        library.load({"authors": ["Orsk, Pia"]})
    nodes = tamper("MATCH (n) RETURN properties(n)").records
    assert [node[0] for node in nodes] == [{"id": "library", "schema": 99}]


def test_another_applications_nodes_are_refused(empty, tamper):
    tamper("CREATE (:Author {name: 'theirs'})")
    with Library(empty) as library, pytest.raises(StoreError, match="another application"):
        library.overview()
    assert len(tamper("MATCH (n) RETURN n").records) == 1


@pytest.mark.managed
def test_the_bulk_importer_builds_the_same_library(blank, papers, tmp_path, monkeypatch, dump):
    papers[0] |= {
        "title": 'A "quoted", \\ odd; títle\\',
        "keywords": ["a;b", " c"],
        "references": ["p2"],
    }
    papers[-1] |= {"doi": "10.1000/x", "abstract": "Only the last batch has one."}
    papers.append(Paper("odd", (Mention("Orsk, Pia", 0),), title="Two\nlines", truncated=True))
    papers.append(papers[1] | {"id": "preprint", "year": 2001, "citations": 3})
    papers[2]["authors"][1]["affiliation"] = "Dept of Soil, Aarhus University, Aarhus, Denmark"
    claims = {("h1", 0): "w", ("c1", 0): "w"}
    monkeypatch.setattr("graphres.library.runs.run.MIN_BULK_MENTIONS", 1)
    monkeypatch.setattr("graphres.library.runs.first_import.papers.CHUNK", 10)
    monkeypatch.setattr("graphres.workers.processes.WORTH_A_PROCESS", 0)
    blank.run(papers, claims=claims)
    try:
        with Library(tmp_path / "new") as imported:
            assert "write store" in imported.run(papers, claims=claims, jobs=2)[1].seconds
            from_memory = list(imported.result().rows())
            assert from_memory == list(imported.result().rows()) == list(blank.result().rows())
            dated = re.compile(r"\('(loaded|started|finished)', [^)]*\)")
            ours, theirs = ([dated.sub("", row) for row in dump(it)] for it in (imported, blank))
            assert sorted(ours) == sorted(theirs)
            assert imported.search("ostrel").total == 1
            assert imported.run(papers)[1].run is None
    finally:
        stop(tmp_path / "new")
