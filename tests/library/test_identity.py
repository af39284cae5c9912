"""A paper, an author id and a decision always mean the same thing, whatever is loaded later."""

import json

import pandas
import pytest

import graphres
from graphres import NotFoundError

PEAT = "Peat carbon stocks of northern mires", 2011, "Mire Research", "Adeyo, Femi; Wang, Yu"
SALT = "Salt and herring in Baltic ports", 2006, "Economic History", "Haverkort, Wil; Orsk, Pia"
TONE = "Tone perception in noisy rooms", 2019, "Speech", "Falkner, Jorin; Yarrow, Bne"
ONE = [PEAT, SALT, TONE]
TWO = [
    ("Lichens of the outer islands", 2001, "Botany", "Adeyo, F.; Quill, Ada"),
    ("Tax law for ships at sea", 2020, "Maritime Law", "Moss, Dana; Tan, Weilun"),
    ("Glass beads of the late Iron Age", 1998, "Antiquity", "Falkner, J.; Luu, Binh"),
]


@pytest.fixture(autouse=True)
def sound(blank):
    yield
    assert blank.check() == []


def edited(row, year=None, authors=None):
    return row[0], year or row[1], row[2], authors or row[3]


def contents(result):
    return sorted((p.title, p.year, [m.name for m in p.mentions]) for p in result.papers)


def mention(library, title, name):
    (paper,) = (p for p in library.result().papers if p.title.startswith(title))
    (position,) = (m.position for m in paper.mentions if m.name.startswith(name))
    return f"{paper.id}:{position}"


def who(library, title, name):
    return library.author(mention(library, title, name))


@pytest.mark.parametrize("name", ["two.csv", "one.csv"])
@pytest.mark.parametrize(
    "other",
    [
        ("Modelling peat carbon stocks of northern mires", 2022, "Soil", "Adeyo, Femi; Luu, Binh"),
        ("Peat carbon stocks of southern mires", *PEAT[1:]),
    ],
)
def test_a_row_number_does_not_overwrite_another_paper(blank, sheet, other, name):
    blank.load(sheet("one.csv", [PEAT]))
    loaded = blank.load(sheet(name, [other]))
    assert (loaded.added, loaded.updated) == (1, 0)
    assert "Both are kept" in loaded.notes[-1]
    at_once = graphres.resolve([sheet("a.csv", [PEAT]), sheet("b.csv", [other])])
    assert contents(blank.result()) == contents(at_once)


def test_one_key_in_two_colleagues_files_is_two_papers_and_a_question(blank):
    entry = "@article{adeyo11, title={Peat of %s mires}, year=2011, author={Adeyo, Femi}}"
    for side in ("northern", "southern"):
        blank.load((entry % side).encode(), name=f"{side}.bib")
    (pair,) = blank.duplicates().duplicates
    assert {pair.a.title, pair.b.title} == {"Peat of northern mires", "Peat of southern mires"}


def test_decisions_find_their_people_under_other_ids(blank, sheet, afresh, tmp_path):
    one, two = sheet("one.csv", ONE), sheet("two.csv", TWO)
    blank.run(one)
    blank.merge("1:0", "3:0")
    blank.export_decisions(file := tmp_path / "decisions.jsonl")
    for loads in ([two, one], [[one, two]]):
        afresh()
        for files in loads:
            blank.load(files)
        blank.resolve()
        strangers = who(blank, "Lichens", "Adeyo").id, who(blank, "Glass", "Falkner").id
        assert not blank.import_decisions(file)[0].waiting
        assert who(blank, "Peat", "Adeyo").id == who(blank, "Tone", "Falkner").id
        assert mention(blank, "Lichens", "Adeyo") not in blank.decisions()[0].mentions()[:1]
        assert strangers[0] != strangers[1]


def test_a_decision_waits_for_its_papers_and_refuses_strangers(blank, sheet, afresh, tmp_path):
    blank.run(sheet("one.csv", ONE))
    blank.merge("1:0", "3:0")
    blank.export_decisions(file := tmp_path / "decisions.jsonl")
    afresh()
    blank.run(sheet("two.csv", TWO))
    (decision,) = blank.import_decisions(file)
    assert decision.waiting == f'Adeyo, Femi on "{PEAT[0]}" (2011) is not in the library'
    assert decision.waiting in blank.cautions()[0]
    assert blank.author("1:0").id != blank.author("3:0").id
    assert "1:0" not in decision.first
    blank.export_decisions(again := tmp_path / "again.jsonl")
    assert json.loads(again.read_text().splitlines()[1])["papers"][0]["title"] == PEAT[0]
    blank.run(sheet("one.csv", ONE))
    assert blank.decisions()[0].waiting is None
    assert who(blank, "Peat", "Adeyo").id == who(blank, "Tone", "Falkner").id


def test_a_file_of_version_1_is_checked_against_its_names(blank, sheet, tmp_path):
    def imported(id, *names):
        line = {"id": id, "kind": "merge", "by": "ada", "at": "2026-01-01T00:00:00Z", "note": ""}
        line |= {"first": ["1:0"], "second": ["2:0"], "names": names, "authors": ["a", "b"]}
        header = {"format": "graphres-decisions", "version": 1}
        (tmp_path / "old").write_text(f"{json.dumps(header)}\n{json.dumps(line)}")
        return blank.import_decisions(tmp_path / "old")[0]

    blank.load(sheet("two.csv", TWO))
    blank.run(sheet("one.csv", ONE))
    assert "several papers" in imported("d1", "Adeyo, Femi K.", "Moss, Dana").waiting
    assert "not in the library" in imported("d2", "Ostrel, Mina", "Moss, Dana").waiting
    # The id is taken too, by a decision of another library.
    assert imported("d2", "Adeyo, Femi", "Haverkort, Wil").id != "d2"
    assert who(blank, "Peat", "Adeyo").id == who(blank, "Salt", "Haverkort").id


def test_decisions_hold_across_databases(blank, afresh, tmp_path):
    def export(ids, short):
        rows = zip(ids, (PEAT, SALT), ("10.1000/peat", None), strict=True)
        return [
            {"id": id, "title": title, "year": year, "venue": venue, "doi": doi}
            | {"authors": [n[: n.index(",") + 3] if short else n for n in names.split("; ")]}
            for id, (title, year, venue, names), doi in rows
        ]

    scopus, wos = export(["2-s2.0-1", "2-s2.0-2"], True), export(["WOS:1", "WOS:2"], False)
    blank.run(scopus)
    blank.merge("2-s2.0-1:1", "2-s2.0-2:0")
    loaded, _ = blank.run(wos)
    assert (loaded.added, loaded.corrected, loaded.duplicates) == (0, 0, 2)
    blank.export_decisions(file := tmp_path / "decisions.jsonl")
    for papers in (scopus + wos, wos):
        afresh()
        blank.run(papers)
        assert blank.import_decisions(file)[0].mentions() == ("WOS:1:1", "WOS:2:0")
        assert blank.author("WOS:1:1").id == blank.author("WOS:2:0").id


@pytest.mark.parametrize("authors", ["Luu, Binh; Adeyo, Femi; Wang, Yu", "Wang, Yu; Adeyo, Femi"])
def test_decisions_and_rows_follow_a_corrected_byline(blank, sheet, afresh, tmp_path, authors):
    def assert_holds():
        assert who(blank, "Peat", "Adeyo").id == who(blank, "Salt", "Orsk").id
        for paper, position, _, author, *_ in blank.result().rows():
            assert blank.author(f"{paper}:{position}").id == author

    blank.run(sheet("one.csv", ONE))
    merged = blank.merge("1:0", "2:1").authors[0].id
    blank.export_decisions(file := tmp_path / "decisions.jsonl")
    corrected = sheet("one.csv", [edited(PEAT, authors=authors), SALT, TONE])
    assert blank.run(corrected)[0].corrected == 1
    assert_holds()
    assert list(blank.result().rows())[1][:3] == ("1", 1, "Adeyo, Femi")
    blank.remove(["1", "2"])
    assert "was removed" in blank.decisions()[0].waiting
    blank.run(corrected)
    assert_holds()
    assert who(blank, "Peat", "Adeyo").id == merged
    blank.undo(blank.decisions()[0].id)
    assert who(blank, "Peat", "Adeyo").id != who(blank, "Salt", "Orsk").id

    afresh()
    blank.run(corrected, claims={("1", 1): "x", ("3", 0): "x"})
    blank.import_decisions(file)
    assert_holds()
    assert who(blank, "Tone", "Falkner").id == who(blank, "Peat", "Adeyo").id


@pytest.mark.parametrize(("was", "now"), [("Bne", "Ben"), ("B. K.", "B. R.")])
def test_decisions_survive_a_mended_letter(blank, sheet, was, now):
    def rows(given):
        twin = "Tone perception in quiet rooms", 2020, "Speech", f"Falkner, Jorin; Yarrow, {now}"
        return sheet("one.csv", [edited(TONE, authors=f"Falkner, Jorin; Yarrow, {given}"), twin])

    blank.run(rows(was))
    blank.differ("1:1", "2:1")
    id = blank.rename("1:1", "Yarrow, Benedict").authors[0].id
    blank.run(rows(now))
    blank.resolve(full=True)
    assert (blank.author("1:1").id, blank.author("1:1").name) == (id, "Yarrow, Benedict")
    assert blank.author("2:1").id != id


def test_a_new_paper_under_a_removed_id_inherits_nothing(blank, sheet):
    blank.run(sheet("one.csv", ONE))
    blank.rename("1:0", "Adeyo, Olufemi")
    id = blank.author("1:0").id
    blank.remove("1")
    blank.run(sheet("two.csv", TWO[1:2]))
    assert (blank.author("1:0").name, blank.author("1:0").id == id) == ("Moss, Dana", False)
    with pytest.raises(NotFoundError, match="removed"):
        blank.author(id)
    blank.run(sheet("one.csv", ONE))
    assert (blank.author(id).name, blank.author(id).id) == ("Adeyo, Olufemi", id)


def test_a_retired_id_is_not_revived_for_a_mention_it_never_had(library):
    splinter = next(a.id for a in library.split("h1:0").authors if a.papers == 1)
    library.undo(library.decisions()[0].id)
    library.remove("h1")
    assert library.author(splinter).id == library.author("h2:0").id
    assert splinter not in {author.id for author in library.split("h2:0").authors}
    assert splinter not in {author.id for author in library.undo(library.decisions()[0].id).authors}
    assert splinter not in {author.id for author in library.split("h3:0").authors}


def test_ids_return_with_their_method(blank, shared, ids):
    blank.run(shared / "data/benchmarks/bdbcomp/papers.jsonl.gz")
    first = ids(blank)
    for options in ({"method": "sand"}, {"method": "ensemble", "strictness": 0.95}):
        blank.resolve(**options)
        assert ids(blank) != first
        own = {id for mention, id in ids(blank).items() if first[mention] == id}
        assert own == set(ids(blank).values()) & set(first.values())
    blank.resolve(strictness=0.5)
    assert ids(blank) == first
    assert blank.query("MATCH (m:Mention) WHERE m.former IS NOT NULL RETURN m") == []


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("batch", [1, 1000])
def test_an_edited_sheet_corrects_its_papers(blank, sheet, monkeypatch, numbered, batch):
    monkeypatch.setattr("graphres.library.updates.papers._EDIT_BATCH", batch)
    monkeypatch.setattr("graphres.library.updates.revision._MOST_AT_ONCE", batch)
    blank.run(sheet("one.csv", ONE, numbered))
    blank.merge(mention(blank, "Peat", "Wang"), mention(blank, "Tone", "Falkner"))
    before = {row[2]: row[3] for row in blank.result().rows()}
    rows = [TWO[1], edited(PEAT, authors=f"Luu, Binh; {PEAT[3]}"), TONE, edited(SALT, year=2007)]
    loaded, _ = blank.run(file := sheet("one.csv", rows, numbered))
    assert (loaded.added, loaded.notes) == (1, [])
    now = list(blank.result().rows())
    assert [row[:3] for row in now] == [row[:3] for row in graphres.resolve(file).rows()]
    assert before.items() <= {row[2]: row[3] for row in now}.items()
    assert blank.load(file).unchanged == 4


def test_a_row_deleted_from_a_sheet_stays_but_gives_up_its_number(blank, sheet):
    blank.run(sheet("one.csv", ONE))
    blank.load(sheet("one.csv", [PEAT, TONE]))
    assert (blank.overview().papers, blank.paper("2").title) == (3, TONE[0])


def test_a_row_that_is_edited_as_its_number_changes_is_corrected(blank, sheet):
    blank.load(sheet("one.csv", [PEAT, SALT, TONE]))
    blank.remove("1")
    loaded = blank.load(sheet("one.csv", [edited(SALT, year=2007), TONE]))
    assert [each.fields for each in loaded.corrections] == [["id", "year"], ["id"]]
    assert (blank.overview().papers, blank.paper("1").year) == (2, 2007)


def test_objects_with_names_of_their_own_are_other_files(blank):
    for side in ("northern", "southern"):
        paper = {"id": "adeyo11", "title": f"Peat of {side} mires", "authors": ["Adeyo, Femi"]}
        assert blank.load(paper, name=side).added == 1


def test_claims_that_come_with_a_file_mean_its_rows(blank, sheet):
    blank.run(sheet("one.csv", ONE))
    blank.run(sheet("two.csv", TWO), claims={("1", 1): "x", ("2", 0): "x"})
    assert who(blank, "Lichens", "Quill").id == who(blank, "Tax", "Moss").id


def test_an_empty_person_claims_nothing(blank, sheet):
    places = [(1, 0), (2, 0), (3, 0), (1, 1), (2, 1)]
    frame = pandas.DataFrame(places, columns=["paper_id", "position"])
    frame["person"] = [None, float("nan"), None, "x", "x"]
    series = frame.astype({"person": "string"}).set_index(["paper_id", "position"])["person"]
    for claims in (frame, series, dict(zip(places, frame["person"], strict=True))):
        assert len(graphres.resolve(sheet("one.csv", ONE), claims=claims).authors) == 5
    assert blank.run(sheet("one.csv", ONE), claims=frame)[1].authors == 5


def test_a_row_that_moves_to_the_number_of_its_copy_is_still_corrected(blank, sheet):
    blank.load(sheet("a.csv", [PEAT, TONE, SALT]))
    blank.load(sheet("b.csv", [*TWO[:2], TONE]))
    blank.load(sheet("a.csv", [TWO[2], PEAT, TONE, SALT]))
    mended = edited(TONE, authors="Falkner, Jorin; Yarrow, Ben")
    blank.load(sheet("a.csv", [TWO[2], PEAT, mended, SALT]))
    blank.load(sheet("b.csv", [*TWO[:2], mended]))
    assert "Yarrow, Bne" not in {row[2] for row in blank.result().rows()}
