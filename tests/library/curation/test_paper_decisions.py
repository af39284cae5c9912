import pytest

from graphres import ContradictionError, InputError, NotFoundError

TITLE = "Credit among Dutch grain merchants"


@pytest.fixture
def preprint(paper):
    return paper("pre", 2014, TITLE, "Working Papers", "Orsk,_Paula Ada_Quill mieke")


def test_two_papers_become_one_until_that_is_undone(library, preprint, ids):
    assert "c1 and pre" in library.run(preprint)[0].notes[0]
    (pair,) = library.duplicates().duplicates
    assert (pair.a.id, pair.b.id) == ("c1", "pre")
    assert pair.reason.startswith("the same title, but another year and venue")
    merge = library.merge("pre:2", "h1:0").decision
    before, quill = ids(library), library.author("pre:1").id

    decision = library.same_paper("c1", "pre", note="its preprint").decision
    assert library.check() == []
    assert library.load(preprint).unchanged == 1
    library.resolve(full=True)
    assert library.paper("pre") == library.paper("c1")
    assert (library.author("pre:1").id, library.duplicates().total) == (quill, 0)
    assert library.decisions()[0].first[0] == "c1:0"
    assert library.same_paper("pre", "c1").decision is None
    with pytest.raises(ContradictionError, match=decision.id):
        library.different_papers("c1", "pre")

    library.undo(decision.id)
    assert (ids(library), library.decisions()) == (before, [merge])
    assert library.duplicates().total == 1


def test_a_skipped_pair_stays_away_until_that_is_undone(library, preprint, ids):
    library.run(preprint)
    before, decision = ids(library), library.skip_papers("c1", "pre").decision
    library.run(preprint)
    library.resolve(full=True)
    assert (library.duplicates().total, library.decisions()[0].waiting) == (0, None)
    joined = library.same_paper("c1", "pre").decision
    assert library.skip_papers("c1", "pre").decision is None
    library.undo(decision.id)
    assert library.paper("pre") == library.paper("c1")
    library.undo(joined.id)
    assert (library.duplicates().total, ids(library), library.check()) == (1, before, [])


def test_joined_records_part_and_stay_apart(library, papers, paper):
    both = [papers[7], paper("twin", 2015, TITLE, "Trade Stud.", "mieke pia") | {"abstract": "B."}]
    assert library.run(both)[0].duplicates == 1
    decision = library.different_papers("c1", "twin").decision
    assert (library.paper("c1").abstract, library.paper("twin").abstract) == ("", "B.")
    assert (len(library.author("twin:0").papers), library.duplicates().total) == (3, 0)
    assert library.different_papers("twin", "c1").decision is None
    with pytest.raises(ContradictionError, match=decision.id):
        library.same_paper("twin", "c1")

    library.remove(["c1", "twin"])
    assert "not in the library" in library.decisions()[0].waiting
    library.run(both)
    assert library.paper("c1").id != library.paper("twin").id
    library.undo(decision.id)
    assert library.paper("c1").id == library.paper("twin").id


def test_they_move_to_another_library(library, papers, preprint, afresh, tmp_path):
    library.run(preprint)
    decision = library.same_paper("c1", "pre").decision
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    afresh()
    assert library.import_decisions(file)[0].waiting
    library.run([each | {"id": each["id"].upper()} for each in (*papers, preprint)])
    assert library.paper("PRE").id == "C1"
    assert (library.decisions()[0].first, library.decisions()[0].waiting) == (("C1",), None)
    library.undo(decision.id)
    library.different_papers("C1", "PRE")
    file.write_text(file.read_text().replace(decision.id, "d0"))
    assert "different-papers" in library.import_decisions(file)[0].waiting
    assert library.paper("PRE").id == "PRE"
    library.undo(library.decisions()[0].id)
    assert library.paper("PRE").id == "C1"


def test_a_corrected_doi_joins_and_parts_papers(library, papers, preprint):
    library.load([papers[7] | {"doi": "10.1000/a"}, preprint])
    library.load(preprint | {"doi": "10.1000/a"})
    assert library.paper("pre").id == "c1"
    library.load(preprint | {"doi": "10.1000/b"})
    assert library.paper("pre").id == "pre"


def test_of_two_decisions_that_come_to_clash_the_older_waits(library, paper):
    library.run(paper("pre", 2014, TITLE, "Working Papers", "mieke Orsk,_P."))
    older = library.differ("pre:1", "c1:1").decision
    joined = library.same_paper("c1", "pre").decision
    assert "contradicts" in library.decisions()[0].waiting
    library.resolve(full=True)
    library.undo(joined.id)
    assert (library.decisions(), library.decisions()[0].waiting) == ([older], None)
    assert library.author("pre:1").id != library.author("c1:1").id


def test_bad_arguments(library):
    with pytest.raises(NotFoundError):
        library.same_paper("c1", "nothing")
    with pytest.raises(InputError, match="Both name"):
        library.different_papers("c1", "c1")
