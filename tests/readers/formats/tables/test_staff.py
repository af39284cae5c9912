import pandas
import pytest

from graphres.errors import InputError
from graphres.readers import read_staff
from graphres.readers.formats.tables.appointments import Appointment, StaffEntry

ROWS = [
    ["Employee number", "Last name", "First name", "Department", "Institution", "E-mail", "ORCID"],
    [7, "Vellmer", "Jörn", "Dept Soil", "Univ A", "JV@a.example", "orcid.org/0000-0002-1825-0097"],
    [8, "Kovari", None, None, None, None, None],
    [7, "Vellmer", "Jörn", None, "Brill Institute", None, None],
]
PLACES = ("Dept Soil, Univ A", "Brill Institute")
POSTS = (Appointment("Dept Soil", None, None), Appointment("", None, None))
STAFF = {
    "7": StaffEntry(
        "Vellmer, Jörn", 0, PLACES, "jv@a.example", "0000-0002-1825-0097", appointments=POSTS
    ),
    "8": StaffEntry("Kovari", 1, appointments=POSTS[1:]),
}


def test_every_kind_of_table(tmp_path, workbook):
    lines = (";".join(str(cell or "") for cell in row) for row in [["Our staff"], *ROWS])
    (tmp_path / "a.csv").write_text("\n".join(lines), "cp1252")
    (tmp_path / "a.xlsx").write_bytes(workbook(Notes=[["Kept by hand"]], People=ROWS))
    frame = pandas.DataFrame(ROWS[1:], columns=ROWS[0])
    for source in (tmp_path / "a.csv", tmp_path / "a.xlsx", frame, frame.to_dict("records")):
        assert read_staff(source) == STAFF
    assert read_staff((tmp_path / "a.xlsx").read_bytes()) == STAFF


def test_a_name_is_its_own_id_and_a_column_can_be_named(tmp_path):
    (tmp_path / "a.csv").write_text("Who\nHolt, Ib\nPia Orsk\n")
    assert list(read_staff(tmp_path / "a.csv", columns={"name": "Who"})) == ["Holt, Ib", "Pia Orsk"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,room\n1,12", "a.csv: it has no column of names"),
        ("id,name\n1,Ib Holt\n1,Pia Orsk", "line 3: the id '1' is both"),
        ("id,name\n1,Holt, Ib", "line 2: more cells"),
    ],
)
def test_faults_name_their_place(tmp_path, text, fault):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=fault):
        read_staff(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "text",
    ["Name,Surname\nIb,de Holt", "Name;Vorname\nde Holt;Ib", "Name,First name\nde Holt,Ib"],
)
def test_name_is_the_half_that_has_no_column_of_its_own(text):
    assert list(read_staff(text.encode())) == ["de Holt, Ib"]


def test_namesakes_with_different_orcids_are_two_people():
    rows = "Ib Holt,0000-0002-1825-0097\nIb Holt,0000-0001-5109-3700\nIb Holt,0000-0002-1825-0097"
    staff = read_staff(f"name,orcid\n{rows}".encode())
    assert [each.orcid for each in staff.values()] == ["0000-0002-1825-0097", "0000-0001-5109-3700"]


def test_a_cell_that_cannot_be_used_is_passed_over_with_a_note():
    staff = read_staff(b"id,name,orcid\n1,Ib Holt,-\n2,,\n3,Pia Orsk,1234")
    assert {id: each.orcid for id, each in staff.items()} == {"1": None, "3": None}
    assert [note[:14] for note in staff.notes] == [
        "line 2: '-' is",
        "line 3: the na",
        "line 4: '1234'",
    ]
