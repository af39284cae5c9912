import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres.readers import read_objects, rows

PAPER = {
    "title": "Nitrogen uptake in alpine soils",
    "year": 2019,
    "venue": "Journal of Meadow Science",
    "authors": ["Holt, Ib", "Ostrel, Mina"],
}


def papers_of(*records):
    return read_objects(records, strict=True)[0]


@pytest.mark.parametrize(
    "change",
    [
        {"title": "NITROGEN UPTAKE IN ALPINE SOILS."},
        {"venue": "J. Meadow Sci.", "authors": ["I. Holt", "Ostrel M"]},
        {"venue": "", "doi": "10.1/a"},
        {"authors": ["Holt, Ib", "et al."]},
    ],
)
def test_one_paper(change):
    (paper,) = papers_of(PAPER | {"id": "a"}, PAPER | {"id": "b"} | change)
    assert [mention.name for mention in paper.mentions] == PAPER["authors"]
    assert [record.id for record in paper.records] == ["a", "b"]


@pytest.mark.parametrize(
    ("both", "change"),
    [
        ({}, {"year": 2020}),
        ({}, {"venue": "arXiv"}),
        ({}, {"authors": ["Holt, Ib", "Ostrel, Marta"]}),
        ({}, {"authors": ["Holt, Ib"]}),
        ({"doi": "10.1/a"}, {"doi": "10.1/b"}),
        ({"doi": "10.1/book"}, {"title": "Speech in noise", "authors": ["Ben Yarrow"]}),
        ({"title": "Editorial"}, {}),
        ({"title": "A note from the guest editors"}, {}),
        ({"title": ""}, {}),
    ],
)
def test_two_papers(both, change):
    assert len({paper.id for paper in papers_of(PAPER | both, PAPER | both | change)}) == 2


def test_editorials_are_told_by_their_place(load):
    entry = "TY  - JOUR\nAU  - Holt, Ib\nTI  - Editorial\nPY  - 2019\nVL  - 3\nSP  - %d\nER  -\n"
    assert [len(paper.records) for paper in load(entry % 5 + entry % 90 + entry % 5)] == [2, 0]


def test_a_record_without_a_doi_does_not_bridge_two_with_one():
    assert len(papers_of(PAPER | {"doi": "10.1/a"}, PAPER, PAPER | {"doi": "10.1/b"})) == 2


def test_lists_are_aligned_by_name_not_by_position():
    tans = [{"name": "Tan, Weilun", "affiliation": place} for place in "AB"]
    (paper,) = papers_of(
        {"id": "a", "doi": "10.1/a", "authors": [tans[0], "Orsk, Pia", tans[1], "Müller, Rut"]},
        {"id": "b", "doi": "10.1/a", "authors": ["Mueller, R.", tans[1], "P. Orsk"]},
    )
    assert [target for record, _, _, target in rows(paper) if record == "b"] == [3, 2, 1]


RECORDS = st.lists(
    st.fixed_dictionaries(
        {
            "title": st.sampled_from(["", "Editorial", PAPER["title"], "Fungi under deep snow"]),
            "authors": st.lists(
                st.sampled_from(["Holt, Ib", "I. Holt", "Kovari", "et al."]), max_size=3
            ),
        },
        optional={"id": st.sampled_from("12a"), "doi": st.sampled_from(["10.1/a", "10.1/b"])},
    ),
    max_size=6,
)
seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@seeded
@given(RECORDS, st.randoms())
def test_order_does_not_matter_and_no_row_is_lost(records, random):
    papers = papers_of(*records)
    shuffled = papers_of(*random.sample(records, len(records)))
    assert {paper.id: paper for paper in papers} == {paper.id: paper for paper in shuffled}
    people = sum(name != "et al." for record in records for name in record["authors"])
    assert len({row[:2] for paper in papers for row in rows(paper)}) == people


def test_a_renamed_journal_is_told_by_volume_and_page(load):
    entry = "@article{%s, author={Ib Holt}, title={Soil}, journal={%s}, volume=3, pages=54}\n"
    assert len(load(entry % ("a", "Bodenkunde") + entry % ("b", "Meadow Science"))) == 1


def ris(title="A model of the urban fringe", second="Dimock, D.", page="180", more=""):
    authors = f"AU  - Ostrel, M.\nAU  - {second}\n"
    return f"TY  - JOUR\n{authors}TI  - {title}\nPY  - 1971\nVL  - 3\nSP  - {page}\n{more}\nER  -\n"


@pytest.mark.parametrize(
    ("one", "other", "papers"),
    [
        (ris(), ris(second="Dirnock, D."), 1),
        (ris(), ris("MODEL OF URBAN FRINGE"), 1),
        (ris(page=""), ris("A model of the urban fringe. [Review] [42 refs]", page=""), 1),
        (
            ris(page=""),
            ris("A model of the urban fringe (Retracted article. See vol. 4)", page=""),
            1,
        ),
        (ris(page=""), ris(r"A model of the \emph{urban} fringe", page=""), 1),
        (ris(more="DO  - 10.5555/a"), ris(more="DO  - 10.5556/b"), 1),
        (ris(more="DO  - 10.5555/a"), ris(more="DO  - 10.5555/b"), 2),
        (ris(page="S1", more="DO  - 10.1/b"), ris("Crabs", page="S5", more="DO  - 10.1/b"), 2),
        (ris(more="DO  - 10.1/b"), ris("Crabs", page="200", more="DO  - 10.1/b"), 2),
        (ris(more="DO  - 10.1/b"), ris("Ein Modell des Stadtrands", more="DO  - 10.1/b"), 1),
        (ris("Peat of the urban fringe [I]"), ris("Peat of the urban fringe [II]"), 2),
    ],
)
def test_copies_and_parts(load, one, other, papers):
    found = load(one + other)
    assert [len(paper.mentions) for paper in found] == [2] * papers


@pytest.mark.parametrize("damaged", ["L?vqvist, S?ren", "LÃ¶vqvist, SÃ¶ren", "Lövqvist, Sören, MD"])
def test_the_undamaged_name_is_kept(load, damaged):
    (paper,) = load(ris(second=damaged) + ris(second="Lövqvist, Sören"))
    assert paper.mentions[1].name == "Lövqvist, Sören"
