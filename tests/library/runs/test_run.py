import shutil
from pathlib import Path

import pytest

import graphres
from graphres import ContradictionError, InputError
from graphres.library.updates import diff

EDGES = "MATCH (a)-[s:SAME_AS]->(b) RETURN a.id, b.id, elementId(s), s.run ORDER BY a.id, b.id"


def test_a_first_run_equals_one_without_the_graph(blank, monkeypatch):
    monkeypatch.setattr(diff, "BATCH", 10)
    monkeypatch.setattr("graphres.library.runs.plan.BATCH", 10)
    demo = Path(graphres.__file__).with_name("demo.bib")
    blank.load(demo)
    blank.resolve()
    assert list(blank.result().rows()) == list(graphres.resolve(demo).rows())
    assert blank.check() == []
    assert len(blank.changes()) == blank.overview().authors


def test_loading_again_and_an_unrelated_file_change_no_id(library, papers, paper, ids):
    before = ids(library)
    assert library.load(papers).unchanged == len(papers)
    assert library.resolve().run is None
    library.load(
        [paper(f"u{n}", 2001, f"Lichens of island {n}", "", "Ada_Quill") for n in range(20)]
    )
    assert library.resolve().considered == 20  # though the library has doubled
    assert before.items() <= ids(library).items()


def test_two_papers_by_a_new_person_make_one_new_author(library, paper):
    edges = library.query(EDGES)
    titles = {"n1": "Methane flux in peat bog pools", "n2": "Peat bog pools and their methane"}
    library.load(
        [paper(id, 2021, t, "Mire Research", "Ada_Quill theo ben") for id, t in titles.items()]
    )
    resolved = library.resolve()
    assert (resolved.full, resolved.considered) == (False, 12)
    changes = {change.name: (change.kind, change.gained) for change in library.changes()}
    assert changes == {
        "Ada Quill": ("new", 2),
        "Varnakis, Theodora": ("changed", 2),
        "Yarrow, Ben": ("changed", 2),
    }
    assert all(edge in library.query(EDGES) for edge in edges)


def test_a_new_paper_can_join_two_authors(library, paper):
    first = paper("a1", 2001, "Lichens of the north", "", "Ada_Quill")
    second = paper("a2", 2030, "Tax law for ships", "", "Bo_Quill")
    bridge = paper("a3", 2015, "Notes", "", "Quill")
    first["authors"][0]["email"] = bridge["authors"][0]["email"] = "quill@example.org"
    second["authors"][0]["orcid"] = bridge["authors"][0]["orcid"] = "0000-0002-1825-0097"
    library.load([first, second])
    library.resolve()
    earlier = {library.author("a1:0").id, library.author("a2:0").id}
    library.load(bridge)
    assert library.resolve().changes == {"merged": 1, "retired": 1}
    assert len(earlier) == 2
    assert {library.author(id).id for id in earlier} == {library.author("a3:0").id} < earlier


def test_a_full_run_writes_only_what_changed(library):
    edges = library.query(EDGES)
    resolved = library.resolve(full=True)
    assert (resolved.considered, resolved.changes) == (19, {})
    assert library.query(EDGES) == edges


def test_new_settings_make_a_full_run_and_then_stay(library, paper, ids, tmp_path):
    before = ids(library)
    model = shutil.copytree(Path(graphres.__file__).parent / "ensemble/default", tmp_path / "model")
    assert library.resolve(strictness=0.6, model=model).full
    assert ids(library) == before
    library.load(paper("n1", 2021, "Lichens", "", "Ada_Quill"))
    assert not library.resolve().full
    assert library.runs()[-1].settings["strictness"] == 0.6
    with pytest.raises(InputError, match="strictness"):
        library.resolve(strictness=2)


def test_claims_last_until_they_are_withdrawn(library, tmp_path):
    claims = tmp_path / "claims.csv"
    claims.write_text("Paper_ID;position;person\nh1;0;w\nc1;0;w\nnone;0;x\n")
    assert "none:0" in library.resolve(claims=claims).notes[0]
    assert library.resolve(claims=claims).run is None
    library.resolve(full=True)
    assert library.author("h1:0").id == library.author("c1:0").id
    with pytest.raises(ContradictionError, match="claims"):
        library.differ("h1:0", "c1:0")
    library.resolve(claims={("c1", 0): ""})
    assert library.author("h1:0").id != library.author("c1:0").id


def test_a_claim_cannot_contradict_a_decision(library):
    merge = library.merge("h1:0", "c1:0").decision
    with pytest.raises(ContradictionError, match=merge.id):
        library.resolve(claims={("h2", 0): "w", ("c2", 0): "m"})


def test_identifier_conflicts_are_reported_and_asked_first(library, paper):
    twins = [
        paper("o1", 2001, "Lichens", "", "Ada_Quill"),
        paper("o2", 2020, "Tax", "", "Femi_Oku"),
    ]
    for twin in twins:
        twin["authors"][0]["orcid"] = "0000-0002-1825-0097"
    library.load(twins)
    (conflict,) = library.resolve().conflicts
    (question,) = library.review(kind="conflict")
    assert {conflict.a, conflict.b} == {question.a, question.b} == {"o1:0", "o2:0"}
    for answer in (library.differ, library.merge):
        decision = answer(question.a, question.b).decision
        assert library.review(kind="conflict") == []
        library.undo(decision.id)
        assert len(library.review(kind="conflict")) == 1


def test_a_model_that_has_moved_is_reported(library, papers, tmp_path):
    model = shutil.copytree(Path(graphres.__file__).parent / "ensemble/default", tmp_path / "model")
    library.resolve(model=model)
    model.rename(tmp_path / "moved")
    asks = library.resolve, lambda: library.explain("p1:0", "h1:0"), lambda: library.match(papers)
    for ask in asks:
        with pytest.raises(InputError, match="model is no longer at"):
            ask()
    library.resolve(model=tmp_path / "moved")
    assert library.explain("p1:0", "h1:0").kind == "different"


def test_runs_are_listed_by_their_numbers(library, tamper):
    library.resolve(full=True)
    tamper("MATCH (r:Run {id: 'run-1'}) SET r.number = 3")
    assert [run.id for run in library.runs()] == ["run-2", "run-1"]


def test_a_full_run_with_nothing_changed_writes_only_its_own_record(blank):
    kept = "MATCH (n:Author|Doubt) OPTIONAL MATCH (n)-[r]-() RETURN n, elementId(r) AS r"
    kept += " ORDER BY n.id, r"
    blank.run(Path(graphres.__file__).with_name("demo.bib"))
    before = blank.query(kept), blank.query(EDGES)
    assert blank.resolve(full=True).changes == {}
    assert (blank.query(kept), blank.query(EDGES)) == before
    assert blank.query("MATCH (d:Doubt) RETURN d")


def test_a_merge_keeps_its_graph_evidence(blank):
    blank.run(Path(graphres.__file__).with_name("demo.bib"))
    rows = blank.query("MATCH ()-[s:SAME_AS]->() WHERE s.shared_coauthors > 0 RETURN s")
    assert rows and all(0 < row["s"]["jaccard"] <= 1 for row in rows)
