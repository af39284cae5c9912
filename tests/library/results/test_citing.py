"""The export as Web of Science's plain text."""

import re

import pytest

import graphres
from graphres import Mention, Paper
from graphres.library.results import Result
from graphres.readers import read


@pytest.fixture
def exported(tmp_path):
    delphine = Mention("Moss, Delphine A.", 0, ("Dept. Peat; Univ A, Oslo",), corresponding=True)
    old = Paper("Q1", (delphine,), "Peat under winter snow", 2010, "Peat Science", "10.5555/p1")
    old.volume = "12"
    old.pages = "101-110"
    old.citations = 7
    book = Paper("q1", (Mention("Moss, Dorian", 0),), "Bogs of the north", 2011)
    new = Paper("r3", (Mention("Holt, Ib", 0),), "Fens", 2020, "Peat Science")
    new.references = (
        "MOSS D, 2010, PEAT SCI, V12, P101",
        "10.5555/p1",
        "Moss, D., (2011) Bogs of the North, p. 5",
        "10.5555/other",
        "Orsk P.; Holt I., Mires, Mire Res., 3, 1, pp. 7-9, (1999)",
    )
    new.reference_texts = ("Yarrow B, 2001, FEN J, V1, P2, DOI 10.5555/other",)
    authors = {"Q1:0": "a", "q1:0": "b", "r3:0": "c"}
    names = {"a": "Moss, Delphine A.", "b": "Moss, Dorian", "c": "Holt, Ib"}
    result = Result([old, book, new], authors, dict.fromkeys(authors, 1.0), names)
    result.export(tmp_path / "all.txt", "wos")
    return tmp_path / "all.txt"


def test_references_spell_local_papers_as_their_records_do(exported):
    text = exported.read_text("utf-8")
    assert re.findall("^AU (.*)", text, re.M) == ["Moss, DA", "Moss-B, D", "Holt, I"]
    assert re.findall("^J9 (.*)", text, re.M) == ["PEAT SCI", "BOGS OF THE NORTH", "PEAT SCI"]
    assert re.findall("^UT (.*)", text, re.M) == ["Q1", "q1-1", "r3"]
    assert (text.count("\nID "), text.count("\nCR ")) == (1, 1)
    assert text.rpartition("\nCR ")[2].partition("\nNR ")[0].split("\n   ") == [
        "Moss DA, 2010, PEAT SCI, V12, P101, DOI 10.5555/p1",
        "Moss-B D, 2011, BOGS OF THE NORTH",
        "Yarrow B, 2001, FEN J, V1, P2, DOI 10.5555/other",
        "Orsk P, 1999, MIRE RES, V3, P7",
    ]


def test_it_reads_as_the_same_papers(exported):
    papers, _ = read([exported], strict=True)
    (author,) = papers[0].mentions
    assert (papers[1].id, papers[1].mentions[0].name) == ("q1", "Moss, Dorian")
    assert (papers[0].citations, papers[0].pages, papers[0].doi) == (7, "101-110", "10.5555/p1")
    assert (author.affiliations, author.corresponding) == (("Dept Peat, Univ A, Oslo",), True)


def test_another_tool_links_its_citations(exported):
    metaknowledge = pytest.importorskip("metaknowledge")
    records = metaknowledge.RecordCollection(str(exported))
    cited = {citation for record in records for citation in record.get("citations") or ()}
    linked = [record["year"] for record in records if record.createCitation() in cited]
    assert sorted(linked) == [2010, 2011]


def test_the_words_of_a_reference_outlast_its_doi(tmp_path):
    cited = "Yarrow B, 2001, FEN J, V1, P2, DOI 10.5555/other"
    (tmp_path / "in.txt").write_text(f"FN x\nVR 1.0\nPT J\nAU Holt, I\nTI Fens\nCR {cited}\nER\n")
    graphres.resolve(tmp_path / "in.txt").export(tmp_path / "out.txt", "wos")
    assert f"\nCR {cited}\n" in (tmp_path / "out.txt").read_text("utf-8")


def test_a_map_that_vosviewer_rejects_is_warned_of(tmp_path):
    def warnings(*byline):
        result = graphres.resolve([{"title": "Peat", "authors": list(byline)}])
        return result.export(tmp_path / "map.json", "vosviewer")

    assert "2 authors and 1 link" in warnings("Ib Holt", "Pia Orsk")[0]
    assert warnings("Ib Holt", "Pia Orsk", "Ben Yarrow") == []
