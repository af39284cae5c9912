"""Every load is listed with what it did, and can be taken back."""

import hashlib
import re
from itertools import count

import pytest

from graphres import InputError, NotFoundError

RECORDS = "MATCH (r:Record) RETURN r.loads AS loads, r.removed AS removed"


@pytest.fixture
def later(papers, paper):
    """A load that adds, corrects, joins, leaves a pair in doubt, and fuses two known papers."""
    return [
        paper("n1", 2021, "Peat bogs in the Dutch grain trade", "Trade Studies", "mina mieke wil"),
        papers[0] | {"venue": "Bogs", "authors": papers[0]["authors"][::-1]},
        papers[1] | {"id": "copy"},
        papers[4] | {"id": "preprint", "year": 2001},
        papers[7] | {"doi": "10.1000/c"},
        papers[8] | {"doi": "10.1000/c", "authors": papers[7]["authors"]},
    ]


def state(library):
    result = library.result()
    return list(result.papers), list(result.rows()), library.decisions(), library.duplicates()


def test_a_load_tells_what_it_did(library, later, sheet):
    loaded = library.load(later)
    corrected = {each.paper: each.fields for each in loaded.corrections}
    assert corrected == {"c1": ["authors", "doi"], "p1": ["authors", "venue"]}
    file = sheet("one.csv", [("Tax law at sea", 2020, "Law", "Moss, Dana"), ("", "", "x", "")])
    library.load(file)
    first, second, third = library.loads()
    assert (first.id, first.added, first.files[0].records) == ("load-1", 9, 9)
    assert (second.id, second.added, second.joined, second.in_doubt) == (loaded.load, 2, 1, 1)
    assert (second.corrections, second.fields["authors"]) == (loaded.corrections, 2)
    assert third.files[0].sha256 == hashlib.sha256(file.read_bytes()).hexdigest()
    assert "line 3" in third.warnings[-1]
    assert first.at <= second.at <= third.at


def test_an_unload_brings_back_the_papers_ids_and_decisions(library, later):
    library.merge("c2:0", "h1:0")
    library.rename("p1:0", "Ostrel, Wilhelmina")
    library.resolve(full=True)
    before = state(library)
    loaded, _ = library.run(later)
    after = state(library)

    foretold = library.unload(loaded.load, dry_run=True)
    assert (foretold.records, foretold.removed) == (6, ["n1", "preprint"])
    assert (foretold.changed, foretold.done) == (["c1", "c2", "p1", "p2"], False)
    assert state(library) == after
    unloaded = library.unload(loaded.load)
    assert (unloaded.removed, unloaded.changed) == (foretold.removed, foretold.changed)
    assert library.check() == []
    library.resolve()
    assert state(library) == before
    assert [load.id for load in library.loads()] == ["load-1"]
    assert library.query(RECORDS) == [{"loads": ["load-1"], "removed": None}] * 9

    assert library.run(later)[0].load == "load-3"
    assert state(library) == after
    with pytest.raises(NotFoundError, match="load-2"):
        library.unload("load-2")


def test_a_repeated_record_is_stored_once_and_stays_while_a_load_has_it(library, papers, ids):
    before = ids(library)
    library.load(papers)
    assert library.query(RECORDS) == [{"loads": ["load-1", "load-2"], "removed": None}] * 9
    assert library.unload("1").removed == []
    assert (library.resolve().run, ids(library)) == (None, before)
    library.unload("load-2")
    assert (library.overview().papers, library.query(RECORDS)) == (0, [])


def test_a_removed_paper_keeps_its_records_and_no_unload_brings_it_back(library, papers):
    library.load(papers[0] | {"year": 2015})
    library.remove("p1")
    removed = [row["removed"] for row in library.query(RECORDS) if not row["loads"]]
    assert sorted(removed) == [["load-1"], ["load-2"]]
    library.unload("load-2")
    assert (library.overview().papers, len(library.query(RECORDS))) == (8, 9)
    assert library.load(papers).added == 1
    library.unload("load-3")
    assert library.overview().papers == 8


def test_a_doi_that_two_papers_have_removes_neither(blank, paper):
    chapters = [
        paper(id, 2020, title, "A Book", people) | {"doi": "10.1000/book"}
        for id, title, people in [("a", "Peat", "mina"), ("b", "Herring", "wil")]
    ]
    blank.load(chapters)
    with pytest.raises(InputError, match=r'a, "Peat"; b, "Herring"'):
        blank.remove("10.1000/book")
    blank.remove("a")
    assert blank.remove("10.1000/book").papers == ["b"]


def test_a_move_holds_again_once_a_filled_down_doi_is_mended(blank, papers):
    papers[5] |= {"doi": "10.1000/salt"}
    papers[4] |= {"doi": "10.1000/prices"}
    blank.run(papers)
    blank.move("h2:0", "c1:0")
    blank.run([*papers[:5], papers[5] | {"doi": "10.1000/prices"}, *papers[6:]])
    assert blank.paper("h2").id == "h1"
    blank.run(papers)
    assert (blank.decisions()[0].first, blank.decisions()[0].waiting) == (("h2:0",), None)
    assert blank.author("h2:0").id == blank.author("c1:0").id != blank.author("h1:0").id


def test_twins_that_were_parted_come_back_with_their_own_authors(blank, paper):
    x, y = (paper(id, 2020, "Peat bogs of the far north", "Mires", "pia") for id in ("x1", "y1"))
    blank.run([x], name="x")
    blank.run([y], name="y")
    blank.different_papers("x1", "y1")
    blank.differ("x1:0", "y1:0")
    id = blank.rename("y1:0", "Orsk, Pia (Oslo)").authors[0].id
    blank.remove("y1")
    assert blank.author("x1:0").name == "Orsk, Pia"
    blank.run([y], name="y")
    assert (blank.author("y1:0").id, blank.author("y1:0").name) == (id, "Orsk, Pia (Oslo)")
    assert blank.author("x1:0").name == "Orsk, Pia"
    assert (blank.check(), blank.cautions()) == ([], [])


@pytest.mark.parametrize("command", ["load", "unload"])
def test_a_kill_at_any_commit_loses_nothing(
    library, later, crash_after, dump, tmp_path, monkeypatch, command
):
    def graph():
        return [re.sub(r"\('(loaded|at)', [^)]*\)", "", row) for row in dump(library)]

    def work():
        library.load(later) if command == "load" else library.unload("load-2")

    library.merge("c2:0", "h1:0")
    if command == "unload":
        library.run(later)
        library.remove("n1")
    monkeypatch.setattr("graphres.library.updates.papers._EDIT_BATCH", 1)
    library.backup(saved := tmp_path / "saved.gz")
    work()
    undisturbed = sorted(graph())
    for commits in count():
        library.restore(saved, replace=True)
        crashed = crash_after(commits, work)
        assert library.check() == []
        loads = library.loads()
        if not loads[-1].finished:
            assert "has not ended" in library.cautions()[-1]
        if not loads[-1].finished or len(loads) == (1 if command == "load" else 2):
            work()
        assert sorted(graph()) == undisturbed
        if not crashed:
            break
    assert commits > 6
