"""Nothing is lost: crashes, rival writers, backups and other versions."""

import gzip
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from graphres import BusyError, InputError, Library, Mention, Paper, StoreError
from graphres.store.server import stop
from graphres.store.writer import Writer, set_state, writing

PATIENCE = 120  # seconds; reached only when a test is failing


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
    for commits in count():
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


def test_a_retried_commit_is_made_once(blank):
    with writing(blank._graph, "test", 1) as writer:
        writer.write([("CREATE (:Paper {id: 'a'})", {})])
        writer.tick -= 1  # as if the answer had been lost
        writer.write([("CREATE (:Paper {id: 'b'})", {})])
    assert blank.overview().papers == 1


def test_a_second_writer_is_refused_or_waits(library, empty):
    with (
        Library(empty, wait=1) as hasty,
        Library(empty, wait=PATIENCE) as patient,
        ThreadPoolExecutor(1) as thread,
    ):
        with writing(library._graph, "a long job", 1):
            waiting = thread.submit(patient.split, "p2:0")
            with pytest.raises(BusyError, match="a long job"):
                hasty.split("p1:0")
            assert hasty.decisions() == []
            assert not waiting.done()
        made = waiting.result().decision
        assert [decision.id for decision in hasty.decisions()] == [made.id]


def test_a_writer_that_lost_its_lock_cannot_write(blank):
    stale = Writer(blank._graph, "stale")
    with writing(blank._graph, "fresh", 1), pytest.raises(BusyError, match="fresh"):
        stale.write([set_state(runs=9)])


@pytest.mark.usefixtures("library")
def test_readers_never_see_half_an_author(empty):
    apart = (3, 1)  # the papers of one author, and the merges of the other
    merged = (5, 4)
    seen = set()
    has_read = threading.Condition()
    done = threading.Event()

    def read(library):
        while not done.is_set():
            sizes = len(library.author("h1:0").papers), len(library.explain("c1:0").steps)
            with has_read:
                seen.add(sizes)
                has_read.notify()

    def await_reading(sizes):
        """So each state is read, and each write meets running readers, however slow they are."""
        with has_read:
            seen.discard(sizes)
            assert has_read.wait_for(lambda: sizes in seen, PATIENCE)

    with Library(empty, wait=PATIENCE) as library, ThreadPoolExecutor(3) as threads:
        readers = [threads.submit(read, library) for _ in range(3)]
        try:
            for _ in range(4):
                await_reading(apart)
                decision = library.merge("h1:0", "c1:0").decision
                await_reading(merged)
                library.undo(decision.id)
        finally:
            done.set()
            for reader in readers:
                reader.result()
    # A write may come between a reader's two calls, but never within one.
    assert seen <= {apart, merged, (3, 4), (5, 1)}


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


def test_a_restore_refuses_what_it_should_and_survives_a_crash(
    library, tmp_path, crash_after, dump
):
    library.backup(file := tmp_path / "backup.gz")
    everything = dump(library)
    whole = gzip.decompress(file.read_bytes())
    with pytest.raises(InputError, match="not empty"):
        library.restore(file)
    for data, cause in [
        (file.read_bytes()[:-50], "damaged"),
        (gzip.compress(b"".join(whole.splitlines(True)[:-1])), "damaged"),
        (gzip.compress(whole.replace(b'"schema":3', b'"schema":99')), "newer"),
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
    papers[3]["addresses"] = ["Aarhus Univ Hosp, Aarhus, Denmark", "Norway"]
    claims = {("h1", 0): "w", ("c1", 0): "w"}
    monkeypatch.setattr("graphres.library.runs.first.MIN_BULK_MENTIONS", 1)
    monkeypatch.setattr("graphres.library.runs.sinks.importer.CHUNK", 10)
    monkeypatch.setattr("graphres.workers.processes.WORTH_A_PROCESS", 0)
    blank.run(papers, claims=claims)
    try:
        with Library(tmp_path / "new") as imported:
            assert "write store" in imported.run(papers, claims=claims, jobs=2)[1].seconds
            assert imported._indexes.current(imported._graph).digests.all()
            from_memory = list(imported.result().rows())
            assert from_memory == list(imported.result().rows()) == list(blank.result().rows())
            dated = re.compile(r"\('(loaded|started|finished|at)', [^)]*\)")
            ours, theirs = ([dated.sub("", row) for row in dump(it)] for it in (imported, blank))
            assert sorted(ours) == sorted(theirs)
            assert imported.search("ostrel").total == 1
            assert imported.run(papers)[1].run is None
            assert (tmp_path / "new" / "index" / "manifest.json").exists()
            assert imported.resolve(full=True).changes == {}
    finally:
        stop(tmp_path / "new")
