import csv

import pytest
from python_calamine import CalamineWorkbook

from graphres import InputError, Library

SOIL = "Aarhus Univ, Dept Agroecol, DK-8000 Aarhus, Denmark"
SPEECH = "Aarhus Univ, Dept Linguist, DK-8000 Aarhus, Denmark"
BERGEN = "Univ Bergen, Dept Biol, Bergen, Norway"
ORCID = "0000-0000-0000-001X"
PAPERS = [
    ("s1", "soil", {"name": "Falkner, Jorin", "affiliation": SOIL}, "Adeyo, Tunde"),
    ("s2", "soil", {"name": "Falkner, J.", "affiliation": SOIL}, "Adeyo, Tunde"),
    ("v1", "speech", {"name": "Falkner, Jorin", "affiliation": SPEECH}, "Moss, Dorian"),
    ("b1", "fish", {"name": "Falkner, Jorin", "affiliation": BERGEN}, "Varnakis, T."),
    ("h1", "wil", {"name": "Haverkort, Wilhelmina", "orcid": ORCID}, "Yarrow, Ben"),
    ("m1", "mina", {"name": "Ostrel, Mina", "email": "mina@univ-a.example"}, "Yarrow, Ben"),
]


@pytest.fixture(scope="module")
def staffed(wipe):
    """Claims fix the first authors, so that no test hangs on the model."""
    with Library(wipe()) as library:
        papers = [
            {"id": id, "title": f"Study {id} of {who}", "year": 2020, "authors": authors}
            for id, who, *authors in PAPERS
        ]
        library.run(papers, claims={(id, 0): who for id, who, *_ in PAPERS})
        yield library


def outcome(library, **person):
    found = library.roster([{"id": "7", **person}])
    return found.people[0].status, sorted(row[2] for row in found.rows)


@pytest.mark.parametrize(
    ("person", "wanted"),
    [
        ({"name": "Mina Ostrel"}, ("found", ["m1"])),
        ({"name": "Theodora Varnakis"}, ("found", ["b1"])),
        ({"name": "Falkner, Jorin"}, ("unclear", [])),
        ({"name": "Falkner, Jorin", "affiliation": "Aarhus University"}, ("unclear", [])),
        ({"name": "Falkner, Jorin", "affiliation": "University of Bergen"}, ("found", ["b1"])),
        (
            {"name": "Falkner, J.", "affiliation": "Department of Agroecology, Aarhus University"},
            ("found", ["s1", "s2"]),
        ),
        ({"name": "Brenholt, Mieke", "orcid": ORCID}, ("found", ["h1"])),
        ({"name": "Haverkort, Wilhelmina", "orcid": "0000-0000-0000-0028"}, ("unclear", [])),
        ({"name": "Lund, Mina", "email": "Mina@univ-a.example"}, ("found", ["m1"])),
        ({"name": "Moss, Delphine"}, ("not found", [])),
    ],
)
def test_a_person_is_found_only_when_one_author_clearly_fits(staffed, person, wanted):
    assert outcome(staffed, **person) == wanted


def test_an_author_whom_two_people_fit_goes_to_neither(staffed):
    staff = [{"id": 1, "name": "Varnakis, Theodora"}, {"id": 2, "name": "Varnakis, Tasos"}]
    found = staffed.roster(staff)
    assert ([person.status for person in found.people], found.rows) == (["unclear"] * 2, [])


def test_a_roster_is_written_as_a_table_or_a_workbook(staffed, tmp_path):
    (staff := tmp_path / "staff.csv").write_text("ID;Name\n=1;Mina Ostrel\n2;Jorin Falkner\n")
    found = staffed.roster(staff)
    found.export(tmp_path / "a.csv")
    header, row = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert header[:6] == ["staff_id", "author_id", "paper_id", "title", "year", "confidence"]
    assert row[:5] == ["'=1", staffed.author("m1:0").id, "m1", "Study m1 of mina", "2020"]
    found.export(tmp_path / "a.xlsx")
    people = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("People").to_python()
    assert people[2][2] == "unclear" and people[2][4].count("Falkner") == 3
    with pytest.raises(InputError, match="this is a table"):
        found.export(tmp_path / "a.gexf")


def test_a_coauthor_or_a_title_tells_namesakes_apart(staffed):
    speech = staffed.author("v1:0").id
    assert staffed.identify("J. Falkner").author_id is None
    assert staffed.identify("J. Falkner", coauthors=["D. Moss"]).author_id == speech
    assert staffed.identify("J. Falkner", titles=["STUDY V1 OF SPEECH."]).author_id == speech


def test_a_later_given_name_finds_someone_only_with_another_trait(staffed):
    found = staffed.identify("Md Jorin Falkner", affiliations=["University of Bergen"])
    assert found.candidates[0].author.id == staffed.author("b1:0").id
    assert staffed.identify("Md Mina Ostrel").author_id is None
    by_coauthor = staffed.identify("Md Mina Ostrel", coauthors=["Yarrow, Ben"])
    assert by_coauthor.author_id == staffed.author("m1:0").id
