import io
import json

import openpyxl
import pytest

from graphres import resolve
from graphres.errors import InputError
from graphres.readers import read_bytes

PAPERS = "Name,Title,Department\nIb Holt,Methane flux from drained peat bogs,Ecology\n"
STAFF = "Name,Title,Email\nIb Holt,Senior Lecturer,ib@a.example\nPia Orsk,Dr,pia@a.example\n"
PACKAGE = {"name": "bog", "version": "1.0.0", "type": "module"}


@pytest.mark.parametrize(
    ("text", "seems"),
    [
        (STAFF, "a staff list"),
        ("ID,Name,Department,Year\n1,Ib Holt,Ecology,2019\n2,Pia Orsk,Law,2020", "a staff list"),
        ("Surname;First name;ORCID\nHolt;Ib;\nOrsk;Pia;", "a staff list"),
        ("Author,Papers,h-index\nIb Holt,12,4", "a staff list"),
        ("Name,Title,Room,Phone\nIb Holt,Porter,B12,555 0100", "a phone list"),
        ("Name;Telefon\nIb Holt;555 0100", "a phone list"),
        ("Name,Price\nGreen Tea,3", "a list of names"),
        (json.dumps(PACKAGE | {"author": "Ib Holt"}, indent=2), "a software package"),
        (json.dumps(PACKAGE | {"author": {"name": "Ib Holt"}}), "a software package"),
        (json.dumps(PACKAGE | {"authors": [{"name": "Ib Holt"}]}), "a software package"),
        ('[{"name": "Ib Holt", "phone": "555 0100"}]', "a list of people"),
        ('{"type": "FeatureCollection", "features": []}', "other data"),
    ],
)
def test_what_is_not_of_papers_is_refused_as_what_it_seems(text, seems):
    with pytest.raises(InputError, match=f"mine.*seems to be.*{seems}"):
        read_bytes(text.encode(), "mine")


@pytest.mark.parametrize(
    "text",
    [
        PAPERS,
        "Name,DOI,Phone\nIb Holt,10.5555/1,555 0100",
        "Paper ID,Name,Department\n7,Ib Holt,Ecology",
        "Authors,Affiliation\nIb Holt; Pia Orsk,Aldmoor University",
        '{"name": "a", "version": 2, "doi": "10.5555/1", "authors": ["Ib Holt"]}',
    ],
)
def test_a_sparse_list_of_papers_is_read(text):
    assert len(read_bytes(text.encode(), "mine")[0]) == 1


def test_naming_the_authors_column_overrules_the_guess():
    assert len(read_bytes(STAFF.encode(), "mine", columns={"authors": "Name"})[0]) == 2


def test_a_sheet_of_staff_beside_the_papers_is_left_out():
    book = openpyxl.Workbook()
    for text in (STAFF, PAPERS):
        sheet = book.create_sheet()
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(data := io.BytesIO())
    papers, report = read_bytes(data.getvalue(), "mine.xlsx")
    assert len(papers) == 1
    assert any("staff list" in note for note in report.notes)


def test_the_authors_table_is_refused(tmp_path):
    resolve(PAPERS.encode()).export(file := tmp_path / "a.csv", table="authors")
    with pytest.raises(InputError, match="authors table that graphres writes"):
        read_bytes(file.read_bytes(), "a.csv")


@pytest.mark.parametrize(
    ("heading", "body", "seems"),
    [
        ("Invoice No. 2024-17", "Thank you for your order of last week", "an invoice"),
        ("Harnvik Office Supplies", "Subtotal 40.00, VAT 8.00, amount due 48.00", "an invoice"),
        ("Curriculum Vitae", "Born in Harnvik, and has lived there since", "a CV"),
    ],
)
def test_a_pdf_that_is_no_paper_is_refused(pdf, heading, body, seems):
    page = (72, 80, 20, heading), (72, 110, 12, "Mina Ostrel"), (72, 200, 10, body)
    with pytest.raises(InputError, match=seems):
        read_bytes(pdf(*page), "a.pdf")
    abstract = (72, 220, 10, "Abstract. We study how such documents are written.")
    assert len(read_bytes(pdf(*page, abstract), "a.pdf")[0]) == 1
