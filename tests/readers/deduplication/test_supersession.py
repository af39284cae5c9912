"""When a record corrects an earlier one, and when both are kept."""

import pytest

from graphres.readers.deduplication.versions import near_duplicates

PAPER = {
    "id": "p",
    "title": "Nitrogen uptake in alpine soils, part I",
    "year": 2019,
    "abstract": "Old.",
    "authors": ["Holt, Ib", "Ostrel, Mina"],
}
PEAT = {"title": "Peat carbon of northern mires", "year": 2011, "journal": "Mire Research"}
PEAT |= {"authors": "Adeyo, Femi; Wang, Yu", "doi": ""}
SALT = PEAT | {"title": "Salt and herring in Baltic ports", "journal": "Economic History"}
TONE = PEAT | {"title": "Tone perception in noisy rooms", "authors": "Falkner, Jorin"}


@pytest.fixture
def export(shelf):
    return lambda name="a.jsonl", **changes: shelf.load([PAPER | changes], name)


def numbered(*rows):
    return [{"id": number} | row for number, row in enumerate(rows, 1)]


def as_they_are(*rows):
    return list(rows)


def names(paper):
    return [mention.name for mention in paper.mentions]


def in_doubt(shelf):
    return list(near_duplicates(shelf.papers, {paper.id for paper in shelf.papers}))


def test_an_unchanged_record_changes_at_most_its_sources(shelf, export):
    export()
    assert (export().counts, shelf.updates) == ({"unchanged": 1}, [])
    export("b.jsonl")
    (paper,) = shelf.papers
    assert (paper.sources, paper.records) == (("a.jsonl", "b.jsonl"), ())


def test_a_correction_supersedes_the_data_until_it_is_unloaded(shelf, export):
    export()
    before = shelf.papers
    effects = export(title="Nitrogen uptake in Alpine soil, part I", abstract="", year=2020)
    assert effects.corrected == {"p": ["abstract", "title", "year"]}
    assert [(paper.year, paper.abstract) for paper in shelf.papers] == [(2020, "")]
    shelf.unload(2)
    assert shelf.papers == before


@pytest.mark.parametrize(
    ("authors", "moves"),
    [
        (["Yarrow, Ben", "Holt, Ib K.", "Ostrel, Mina"], {"p:0": "p:1", "p:1": "p:2"}),
        (["Ostrel, Mina", "Hlot, Ib"], {"p:0": "p:1", "p:1": "p:0"}),
        (["Holt, Ib", "Yarrow, Ben"], {"p:0": "p:0"}),
    ],
)
def test_mentions_follow_their_people_through_corrections(shelf, export, authors, moves):
    export()
    export(authors=authors)
    (update,) = shelf.updates
    assert (names(update.new[0]), update.mentions, update.rows) == (authors, moves, moves)


def test_a_correction_from_another_file_loses_nothing(shelf, export):
    export(authors=[{"name": "Holt, Ib", "email": "ib@a.example"}, "Ostrel, Mina"])
    for _ in range(2):
        export("b.jsonl", abstract="", authors=["Yarrow, Ben", "Holt, I.", "Ostrel, Mina"])
        (paper,) = shelf.papers
        assert names(paper) == ["Yarrow, Ben", "Holt, Ib", "Ostrel, Mina"]
        assert (paper.abstract, paper.mentions[1].email) == ("Old.", "ib@a.example")


def test_a_reloaded_file_updates_its_count_and_the_largest_copy_wins(shelf, export):
    def cited(count, name="a.jsonl", id="p"):
        export(name, id=id, citations=count)
        return shelf.papers[0].citations

    assert [cited(9), cited(3), cited(5, "b.jsonl", "q"), cited(8), cited(2)] == [9, 3, 5, 8, 5]


@pytest.mark.parametrize("id", ["p", "1", "W0001"])
@pytest.mark.parametrize("name", ["a.jsonl", "b.jsonl"])
@pytest.mark.parametrize(
    "change",
    [
        {"title": "Speech in noise", "authors": ["Yarrow, Ben"]},
        {"title": "Speech in noise"},
        {"title": "Nitrogen uptake in alpine soils, part II"},
    ],
)
def test_another_paper_under_a_known_id_gets_another_id(shelf, export, id, name, change):
    export(id=id)
    (added,) = export(name, id=id, **change).added
    assert added.startswith(f"{id}~")
    assert (export(name, id=id, **change).counts, len(shelf.papers)) == ({"unchanged": 1}, 2)


def test_a_duplicate_adds_what_is_fuller_and_the_older_id_lasts(shelf, export):
    export(authors=["Holt, I.", "et al."])
    export(
        "b.jsonl", id="q", authors=["Ostrel, Mina", {"name": "Holt, Ib", "email": "i@a.example"}]
    )
    (paper,) = shelf.papers
    assert (paper.id, paper.truncated, names(paper)) == ("p", False, ["Holt, Ib", "Ostrel, Mina"])
    assert paper.mentions[0].email == "i@a.example"


def test_a_poorer_export_of_one_pmid_is_no_correction(shelf, samples):
    def load(name):
        return shelf.load((samples / name).read_bytes(), name)

    load("pubmed.nbib")
    rich = [paper.mentions for paper in shelf.papers]
    assert not load("pubmed.csv").corrected
    assert [paper.mentions for paper in shelf.papers] == rich
    assert set(load("pubmed.csv").counts) == set(load("pubmed.nbib").counts) == {"unchanged"}


RIS = (
    "TY  - RPRT\nTI  - State of the northern mires\nPY  - {}\nAU  - Adeyo, Femi\nAU  - {}\nER  -\n"
)
BIB = "@article{adeyo, title={Peat carbon}, author={Adeyo, Femi}, year=2011, %s}"
WOS = (
    "FN Clarivate\nVR 1.0\nPT J\nAU Adeyo, F\nTI Peat carbon of northern mires\nSO MIRES\nPY 2011\n"
    "VL 3\nBP 17\nDI {}\nUT WOS:000123\nER\nEF\n"
)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("citation.ris", RIS.format(2023, "Wang, Yu"), RIS.format(2024, "Luu, Binh")),
        ("citation.ris", RIS.format(2023, "Wang, Yu"), RIS.format(2024, "Wang, Yu")),
        (
            "a.bib",
            BIB % "doi={10.1/a}, journal={Mires}, pages={3}",
            BIB % "doi={10.1/b}, journal={Soil Letters}, pages={70}",
        ),
        (
            "pubs.csv",
            numbered(PEAT | {"doi": "10.1/a"}),
            numbered(PEAT | {"doi": "10.1/b", "year": 2012}),
        ),
    ],
)
def test_a_sequel_in_a_file_of_the_same_name_is_kept_and_in_doubt(shelf, name, first, second):
    shelf.load(first, name)
    (before,) = shelf.papers
    assert shelf.load(second, name).counts == {"added": 1}
    assert before in shelf.papers
    assert len(in_doubt(shelf)) == 1


@pytest.mark.parametrize("name", ["2025.txt", "2026.txt"])
def test_a_database_mends_a_doi(shelf, name):
    shelf.load(WOS.format("10.1/wrong"), "2025.txt")
    assert shelf.load(WOS.format("10.1/right"), name).corrected == {"WOS:000123": ["doi"]}
    assert [paper.doi for paper in shelf.papers] == ["10.1/right"]


SCOPUS = {
    "Authors": "Adeyo F.; Wang Y.",
    "Author full names": "Adeyo, Femi (1000001); Wang, Yu (1000002)",
    "Author(s) ID": "1000001; 1000002",
    "Title": "Peat carbon of northern mires",
    "Year": 2011,
    "Source title": "Mire Research",
    "Volume": 3,
    "Page start": 17,
    "DOI": "10.1000/peat",
    "Affiliations": "Aarhus University, Aarhus, Denmark",
    "Authors with affiliations": "Adeyo F., Aarhus University, Aarhus, Denmark; Wang Y.",
    "Author Keywords": "peat",
    "Index Keywords": "carbon",
    "EID": "2-s2.0-1",
}


@pytest.mark.parametrize("name", ["scopus.csv", "scopus (1).csv"])
@pytest.mark.parametrize(
    "left_out", [*([each] for each in list(SCOPUS)[1:-1] if each != "Title"), 0]
)
def test_a_column_that_a_file_lacks_is_unknown(shelf, name, left_out):
    kept = set(SCOPUS) - set(left_out) if left_out else {"Authors", "Title", "Year", "EID"}
    shelf.load([SCOPUS], "scopus.csv")
    (before,) = shelf.papers
    effects = shelf.load([{key: SCOPUS[key] for key in SCOPUS if key in kept}], name)
    (paper,) = shelf.papers
    assert not effects.corrected
    assert (paper.mentions, paper.doi, paper.locator) == (before.mentions, before.doi, "3::17")
    assert paper.keywords == before.keywords


def test_an_emptied_cell_is_a_correction(shelf):
    shelf.load([SCOPUS], "scopus.csv")
    assert shelf.load([SCOPUS | {"DOI": ""}], "scopus.csv").corrected == {"2-s2.0-1": ["doi"]}
    assert shelf.papers[0].doi is None


@pytest.mark.parametrize("rows", [numbered, as_they_are])
@pytest.mark.parametrize(
    ("slipped", "mended"),
    [
        ([PEAT | {"doi": "10.1/a"}, SALT | {"doi": "10.1/a"}], [{}, {"doi": "10.1/b"}]),
        ([PEAT | {"doi": "10.1/a"}, SALT | {"doi": "10.1/a"}], [{}, {"doi": ""}]),
        ([PEAT | {"doi": "10.1/a"}, SALT | {"doi": "10.1/a"}], [{"doi": ""}, {"doi": ""}]),
        ([PEAT, PEAT], [{}, {"year": 2012}]),
    ],
)
def test_mending_a_cell_parts_what_a_slip_had_joined(shelf, new_shelf, rows, slipped, mended):
    shelf.load(rows(*slipped))
    assert len(shelf.papers) == 1
    right = rows(*(row | change for row, change in zip(slipped, mended, strict=True)))
    shelf.load(right)
    fresh = new_shelf()
    fresh.load(right)
    citations = [sorted((p.title, p.year, p.doi or "") for p in s.papers) for s in (shelf, fresh)]
    assert citations[0] == citations[1]
    assert len(shelf.papers) == 2


def test_a_row_is_corrected_however_many_sheets_have_its_number(shelf):
    def sheet(number, **change):
        return numbered(PEAT | {"title": f"Peat carbon of mire {number}"} | change)

    for number in range(45):
        shelf.load(sheet(number), f"{number}.csv")
    for number in range(45):
        effects = shelf.load(sheet(number, year=2012, journal="Soil"), f"{number}.csv")
        assert effects.counts == {"corrected": 1}
    assert len(shelf.papers) == 45


def test_an_id_lasts_when_the_paper_that_made_it_yield_is_gone(shelf):
    shelf.load(numbered(PEAT, SALT, TONE))
    shelf.load(numbered(PEAT, TONE))
    (deleted,) = (paper.id for paper in shelf.papers if paper.title == SALT["title"])
    (other,) = shelf.load(numbered(TONE | {"title": "Glass beads of the Iron Age"}), "b.csv").added
    shelf.remove("2")
    shelf.remove("1")
    assert {paper.id for paper in shelf.papers} == {deleted, other}


def test_an_address_is_corrected_in_a_sheet_that_has_lost_a_column(shelf):
    shelf.load(numbered(TONE | {"affiliation": "Univ A", "notes": "x"}))
    for place in ("Univ B", ""):
        shelf.load(numbered(TONE | {"affiliation": place}))
        assert "".join(shelf.papers[0].mentions[0].affiliations) == place
