"""Which rows of a sheet are one paper."""

import pytest

from graphres.readers import read_bytes


def read(*lines):
    papers, report = read_bytes("\n".join(lines).encode(), "sheet.csv")
    return [[mention.name for mention in paper.mentions] for paper in papers], report


@pytest.mark.parametrize(("header", "key"), [("DOI", "10.1000/book"), ("Paper ID", "7")])
@pytest.mark.parametrize("other", ["Herring in Baltic ports,2020", "Peat of the far north,2021"])
def test_rows_with_other_titles_or_years_are_other_papers(header, key, other):
    bylines, _ = read(
        f"{header},Title,Year,Author",
        f"{key},Peat of the far north,2020,Mina Ostrel",
        f"{key},Peat of the far nroth,2020,Ben Yarrow",
        f"{key},{other},Pia Orsk",
        f"{key},,,Ib Holt",
    )
    # One DOI and title are one paper even so, when its records are joined.
    joined = header == "DOI" and "Peat" in other
    apart = [["Mina Ostrel", "Ben Yarrow"], ["Pia Orsk", "Ib Holt"]]
    assert len(bylines) == 1 if joined else bylines == apart


def test_a_row_that_was_pasted_twice_is_read_once():
    row = "Peat of the far north,2020,Mina Ostrel"
    bylines, report = read("Title,Year,Author", row, row, "Herring in Baltic ports,2020,Pia Orsk")
    assert bylines == [["Mina Ostrel"], ["Pia Orsk"]]
    assert "line 2 has one row twice" in report.notes[0]
