"""Decisions and claims outlast whatever happens to their papers."""

import pytest


@pytest.fixture
def twins(blank, paper):
    """Two papers that only a decision keeps apart."""
    both = [paper(id, 2020, "Peat depth by radar", "Mire", "pia") for id in ("x1", "y1")]
    blank.load(both[0], name="x")
    blank.load(both[1], name="y")
    blank.different_papers("x1", "y1")
    blank.resolve()
    yield blank, both
    assert blank.check() == []


def test_a_move_holds_again_when_a_slip_is_mended(library, sheet, ids):
    def load(second_year):
        years = 2021, second_year
        rows = [("Survey of the Harnvik mires", year, "Mire", "Ostrel, Mina") for year in years]
        others = [(title, 2020, "Mire", "Orsk, Pia") for title in ("Peat by radar", "Salt trade")]
        library.run(sheet("mine.csv", [*rows, *others]))

    load(2022)
    made = library.move("2:0", "c1:0").decision
    before = ids(library)
    load(2021)
    assert library.paper("1").id == library.paper("2").id
    assert library.decisions()[0].waiting
    load(2022)
    assert library.decisions() == [made]
    assert not library.decisions()[0].waiting
    assert ids(library) == before


def test_decisions_find_the_twin_that_returns(twins):
    library, (_, second) = twins
    library.differ("x1:0", "y1:0")
    library.rename("y1:0", "Orsk, Pia (Lund)")
    library.remove("y1")
    assert library.author("x1:0").name == "Orsk, Pia"
    library.load(second, name="y")
    library.resolve()
    assert [library.author(m).name for m in ("x1:0", "y1:0")] == ["Orsk, Pia", "Orsk, Pia (Lund)"]
    assert library.cautions() == []


def test_a_decision_that_a_join_contradicts_is_imported_and_waits(
    library, papers, ids, afresh, tmp_path
):
    differ = library.differ("h1:0", "h2:0").decision
    same = library.same_paper("h1", "h2").decision
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    afresh()
    library.load(papers)
    library.resolve()
    waiting = {d.id: d.waiting for d in library.import_decisions(file)}
    assert "joining of two papers" in waiting[differ.id]
    assert waiting[same.id] is None
    library.undo(same.id)
    library.resolve()
    assert library.decisions() == [differ]
    assert ids(library)["h1:0"] != ids(library)["h2:0"]


def test_an_imported_decision_yields_to_the_librarys_own(library, papers, ids, afresh, tmp_path):
    library.merge("h1:0", "c1:0")
    library.rename("p1:0", "Mina")
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    afresh()
    library.load(papers)
    library.resolve()
    differ = library.differ("h1:0", "c1:0").decision
    merge, name = library.import_decisions(file)
    assert differ.id in merge.waiting
    assert (name.waiting, library.author("p1:0").name) == (None, "Mina")
    library.resolve(full=True)
    assert ids(library)["h1:0"] != ids(library)["c1:0"]
    library.undo(differ.id)
    assert ids(library)["h1:0"] == ids(library)["c1:0"]


def test_a_withdrawn_claim_does_not_return(library, papers):
    library.resolve(claims={("h1", 0): "one", ("c1", 0): "two"})
    library.load([each | {"year": 2005} if each["id"] == "h1" else each for each in papers])
    library.resolve(claims={("h1", 0): ""})
    library.load(papers)
    assert library.query("MATCH (m:Mention) RETURN collect(m.claim) AS c") == [{"c": ["two"]}]


@pytest.mark.parametrize("way", ["remove", "join"])
def test_a_claim_waits_and_returns(library, papers, ids, way):
    library.resolve(claims={("h1", 0): "one", ("h2", 0): "two", ("c1", 0): "two"})
    before = ids(library)
    joined = library.same_paper("h1", "h2").decision if way == "join" else None
    if not joined:
        library.remove("h2")
    library.resolve()
    assert [line[:24] for line in library.cautions()] == ["The claim for two waits:"]
    library.undo(joined.id) if joined else library.load(papers)
    assert library.check() == []
    library.resolve()
    assert ids(library)["h1:0"] != ids(library)["h2:0"] == ids(library)["c1:0"] == before["c1:0"]
    assert library.cautions() == []
    assert library.query("MATCH (a:Absent) RETURN a.id") == []


@pytest.mark.parametrize("kind", ["skip_papers", "different_papers"])
def test_an_answer_that_changes_no_paper_runs_no_resolve(library, kind):
    library.merge("h1:0", "c1:0")
    outcome = getattr(library, kind)("p1", "p2")
    assert (outcome.changes, library.undo(outcome.decision.id).changes) == ([], [])
    assert len(library.runs()) == 1
