"""Curators' word on who a person of a staff list is."""

STAFF = [{"id": "17", "name": "Lund, Wilma"}, {"id": "18", "name": "Yarrow, Ben"}]


def found(library, staff=STAFF):
    return [person.author_id for person in library.roster(staff).people]


def test_a_correction_outlasts_new_papers_a_new_list_and_a_new_library(
    library, paper, papers, afresh, tmp_path
):
    wil = library.author("h1:0")
    ben = library.author("p1:2").id
    assert found(library) == [None, ben]
    library.assign("17", wil.id)
    refusal = library.assign("Ben Yarrow", ben, wrong=True).decision
    assert found(library) == [wil.id, None]
    assert library.author(wil.id).name == wil.name

    library.run([paper("h4", 2009, "Herring guilds of Baltic ports", "Economic History", "wil")])
    library.resolve(full=True)
    next_year = [{"id": "18", "name": "Ben Yarrow"}, {"id": "17", "name": "Lund, W.", "dept": "A"}]
    roster = library.roster(next_year)
    assert [(person.status, person.papers) for person in roster.people] == [
        ("not found", 0),
        ("found", 4),
    ]
    assert "unlike name" in roster.checks[0].detail

    library.undo(refusal.id)
    assert found(library) == [wil.id, ben]
    library.export_decisions(tmp_path / "decisions.jsonl")
    afresh()
    library.run(papers)
    library.import_decisions(tmp_path / "decisions.jsonl")
    assert found(library)[0] == library.author("h1:0").id


def test_an_assigned_author_is_nobody_elses_and_the_later_word_prevails(library):
    ben = library.author("p1:2").id
    library.assign("17", ben)
    assert found(library) == [ben, None]
    library.assign("18", ben)
    assert found(library) == [None, ben]
