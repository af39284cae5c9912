import pytest

from graphres import ContradictionError, InputError, NotFoundError
from graphres.library.curation.constraints import DecisionConstraints
from graphres.training import collection


def test_merge_resolve_undo_brings_back_ids_and_papers(library, paper, ids):
    before = ids(library)
    wil, mieke = before["h1:0"], before["c1:0"]
    outcome = library.merge(mieke, wil, by="ada", note="married")
    assert (outcome.decision.by, outcome.decision.note) == ("ada", "married")
    assert [(author.id, author.papers) for author in outcome.authors] == [(wil, 5)]
    assert library.author(mieke).id == wil
    # The smaller part outgrows the other, and still gets its own id back.
    library.load([paper(f"n{n}", 2020, f"Grain ledgers {n}", "", "mieke") for n in range(3)])
    library.resolve()
    library.resolve(full=True)
    assert len(library.author(wil).papers) == 8
    assert "curator" in {step.method for step in library.explain(wil).steps}
    library.undo(outcome.decision.id)
    assert ids(library) == before | {f"n{n}:0": mieke for n in range(3)}
    library.resolve(full=True)
    assert before.items() <= ids(library).items()
    assert library.decisions() == []
    assert library.decisions(undone=True)[0].undone_at


def test_what_is_already_so_changes_nothing(library, ids):
    before = ids(library)
    assert library.merge(before["p1:0"], before["p1:0"]).decision is None
    assert library.split("c1:1").decision is None
    decision = library.differ("h1:0", "c1:0").decision
    assert library.differ("c2:0", "h2:0").decision is None
    assert library.undo(decision.id).decision.undone_at
    assert library.undo(decision.id).decision is None
    assert ids(library) == before


@pytest.mark.parametrize("moved", [["p1:0"], ["p1:0", "p2:0", "p3:0"]])
def test_a_split_lasts_and_the_rest_keeps_the_id(library, ids, moved):
    rows, mina = list(library.result().rows()), library.author("p1:0").id
    outcome = library.split(moved)
    library.resolve(full=True)
    assert ids(library)["p1:0"] != ids(library)["p4:0"]
    assert ids(library)["p4:0"] == mina
    assert outcome.decision.id in library.explain("p1:0", "p4:0").constraint
    assert library.query("most_ambiguous") == [
        {"name": "Ostrel, Mina", "authors": 2, "mentions": 3}
    ]
    library.undo(outcome.decision.id)
    assert [row[:5] for row in library.result().rows()] == [row[:5] for row in rows]
    assert not any(step.method == "curator" for step in library.explain(mina).steps)


def test_differ_cuts_an_author_and_merge_confirms_one(library, ids):
    confirmed = library.merge("p1:0", "p2:0").decision
    assert library.merge("p1:0", "p2:0").decision is None
    with pytest.raises(ContradictionError, match=confirmed.id):
        library.split("p2:0")
    assert library.differ("p2:0", "p3:0").decision.kind == "split"
    library.resolve(full=True)
    assert ids(library)["p1:0"] == ids(library)["p2:0"] != ids(library)["p3:0"]


def test_a_contradiction_is_refused_by_name(library, ids):
    wil, mieke = ids(library)["h1:0"], ids(library)["c1:0"]
    differ = library.differ(wil, mieke).decision
    with pytest.raises(ContradictionError, match=differ.id):
        library.merge("h2:0", "c2:0")
    merge = library.merge("c1:0", "p1:0").decision
    with pytest.raises(ContradictionError, match=differ.id):
        library.merge(wil, "p2:0")  # through the first merge
    with pytest.raises(ContradictionError, match=merge.id):
        library.differ("c2:0", "p3:0")
    with pytest.raises(ContradictionError, match=merge.id):
        library.split(["c1:0", "c2:0"])
    assert library.decisions() == [differ, merge]


def test_stray_papers_can_be_split_off_one_by_one_and_joined(library, ids):
    wil, mieke = ids(library)["h1:0"], ids(library)["c1:0"]
    library.merge(wil, mieke)
    first = library.split("h1:0").decision
    second = library.split("h2:0").decision
    joined = library.merge("h1:0", "h2:0").decision
    library.resolve(full=True)
    now = ids(library)
    assert now["h1:0"] == now["h2:0"] != now["h3:0"] == now["c1:0"] == library.author(mieke).id
    # The first split parted the two, and only the second had made room for their merge.
    assert f"{first.id} now waits" in library.undo(second.id).note
    library.undo(joined.id)
    assert not any(decision.waiting for decision in library.decisions())
    assert ids(library)["h1:0"] != ids(library)["h2:0"] == ids(library)["h3:0"]


def test_a_curator_outranks_the_byline_but_is_warned(library):
    assert "p1" in library.merge("p1:0", "p1:1").note
    library.resolve(full=True)
    assert library.author("p1:0").id == library.author("p1:1").id


def test_the_name_to_show_lasts(library):
    decision = library.rename("h1:0", "Haverkort, Willy").decision
    library.remove(decision.first[0][:2])
    library.resolve(full=True)
    assert library.author("Willy Haverkort").name == "Haverkort, Willy"
    assert library.undo(decision.id).authors[0].name == "Haverkort, Wilhelmina"


def test_a_decision_sleeps_while_its_paper_is_away(library, papers, paper, ids):
    library.merge("c1:1", "h1:0")
    library.remove("c1")
    library.load(paper("c1", 1999, "Quite another paper", "", "Ada_Quill Femi_Oku"))
    library.resolve()
    assert len(library.author("c1:1").papers) == 1
    library.remove("c1")
    library.load(papers)
    library.resolve()
    assert ids(library)["c1:1"] == ids(library)["h1:0"]


def test_bad_decisions(library):
    with pytest.raises(NotFoundError):
        library.undo("d0")
    with pytest.raises(InputError, match="several authors"):
        library.split(["p1:0", "p1:1"])
    with pytest.raises(InputError, match="PAPER:POSITION"):
        library.split("Ostrel, Mina")
    with pytest.raises(InputError, match="empty"):
        library.rename("p1:0", " ")


def test_decisions_move_to_another_library(library, papers, wipe, tmp_path):
    library.merge("h1:0", "c1:0", by="ada")
    library.split(["p1:0", "p2:0"])
    library.differ("p1:1", "c1:1")
    library.rename("p1:2", "Yarrow, Benjamin")
    decisions, rows = library.decisions(), [row[:5] for row in library.result().rows()]
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    for early in (True, False):
        wipe()
        library.close()
        if not early:
            library.load(papers)
            library.resolve()
        assert library.import_decisions(file) == decisions == library.decisions()
        library.load(papers)
        library.resolve()
        assert library.import_decisions(file) == []
        assert [row[4] for row in library.result().rows()] == [row[4] for row in rows]
        assert (library.check(), library.overview().authors) == ([], 7)
    assert [row[:5] for row in library.result().rows()] == rows


def test_a_bad_import_changes_nothing(library, tmp_path):
    made = [library.rename("p1:0", "Mina").decision, library.merge("h1:0", "c1:0").decision]
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    text = file.read_text()
    for decision in made:
        library.undo(decision.id)
        text = text.replace(decision.id, decision.id + "x")
    for content, cause in [
        (text.replace('"merge"', '"marge"'), "line 3"),
        (text.replace('"version":3', '"version":4'), "newer"),
        ("id,kind", "line 1"),
    ]:
        file.write_text(content)
        with pytest.raises(InputError, match=cause):
            library.import_decisions(file)
    assert library.decisions() == []


def test_decisions_become_labels_for_training(library, paper, tmp_path):
    library.load(paper("g1", 2020, "A survey", "", "The_Peat_Group wil"))
    library.resolve()
    library.merge("h1:0", "c1:0")
    library.split("p1:0")
    assert library.export_labels(tmp_path / "labels") == 10
    labelled = collection.read(tmp_path / "labels")
    assert labelled.truth["g1:1"] == labelled.truth["c2:0"] != labelled.truth["p1:0"]
    assert labelled.truth["p1:0"] != labelled.truth["p2:0"] == labelled.truth["p3:0"]
    assert ("p1:0", "p2:0") in labelled.differ


def test_several_authors_merge_as_one_decision(library, ids):
    before = ids(library)
    outcome = library.merge("h1:0", "c1:0", "c1:1", "h2:0")
    assert [(len(library.decisions()), author.papers) for author in outcome.authors] == [(1, 5)]
    assert outcome.decision.authors == tuple(before[m] for m in ("h1:0", "c1:0", "c1:1"))
    library.resolve(full=True)
    assert len({ids(library)[m] for m in ("h3:0", "c2:0", "c1:1")}) == 1
    library.undo(outcome.decision.id)
    assert ids(library) == before


def test_mentions_of_several_authors_move_as_one_decision(library, ids):
    before, moved = ids(library), ["p1:0", "p2:0", "p3:0", "h3:0"]
    decision = library.move(moved, "c1:1").decision
    library.resolve(full=True)
    assert ids(library) == before | dict.fromkeys(moved, before["c1:1"])
    assert library.move(moved, "c1:1").decision is None
    with pytest.raises(ContradictionError, match=decision.id):
        library.merge("p4:0", "p1:0")
    library.undo(decision.id)
    assert ids(library) == before


def test_a_move_onto_another_author_of_the_paper_warns(library):
    assert "named on p3" in library.move("p3:1", "p1:1").note
    assert not library.move("h3:0", "c1:0").note


@pytest.mark.parametrize("moved", [["h1:0"], ["h3:0"], ["h1:0", "h2:0"], ["h1:0", "h2:0", "h3:0"]])
@pytest.mark.parametrize("to", [None, "c1:0"])
def test_id_and_chosen_name_stay_with_the_papers_not_named(library, paper, moved, to):
    wil = library.rename("h1:0", "Haverkort, Willy").authors[0].id
    library.load(paper("h4", 2008, "Herring nets of Baltic ports", "Economic History", "wil"))
    library.resolve()
    library.move(moved, to) if to else library.split(moved)
    for _ in range(2):
        assert (library.author("h4:0").id, library.author(wil).name) == (wil, "Haverkort, Willy")
        name = "Brenholt, Mieke" if to else "Haverkort, Wilhelmina"
        assert library.author(moved[0]).name == name
        library.resolve(full=True)


def test_a_skip_lasts_and_constrains_nothing(library):
    decision = library.skip("h1:0", "c1:0").decision
    assert library.skip("c1:0", "h1:0").decision is None
    assert not library.overview().pending
    assert library.merge("h1:0", "c1:0").decision
    assert library.undo(decision.id).changes == []


def test_a_decision_reads_only_the_decisions_around_it(library):
    near = library.merge("h1:0", "c1:0").decision, library.differ("c1:0", "c1:1").decision
    library.differ("c1:1", "p1:1")
    library.merge("p1:0", "p1:2")
    assert DecisionConstraints.around(library._graph, ["h2:0"]).decisions == list(near)
