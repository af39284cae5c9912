import pytest

from graphres.readers import read_bytes


def counts(*cells):
    rows = (f'Peat of bog {n},Ib Holt,2020,"{cell}"' for n, cell in enumerate(cells))
    papers, report = read_bytes("\n".join(["Title,Authors,Year,Cited by", *rows]).encode(), "a.csv")
    return [paper.citations for paper in papers], report.warnings


@pytest.mark.parametrize(
    "cell", ["1,204", "1.204", "1 204", "1\u202f204", "1’204", "1204.0", "1,204.00", "1.204,00"]
)
def test_a_count_as_people_save_it(cell):
    assert counts(cell, "12.0", "", "n/a") == ([1204, 12, None, None], [])


def test_the_column_tells_thousands_from_decimals():
    assert counts("12.000", "7") == ([12000, 7], [])
    assert counts("12.000", "0.000") == ([12, 0], [])
    assert counts("12,000", "7,000", "3,000") == ([12, 7, 3], [])


@pytest.mark.parametrize("cells", [("1.2", "7"), ("1.2k", "7"), ("12.000", "")])
def test_an_ambiguous_count_is_named_and_left_unknown(cells):
    (count, _), (warning,) = counts(*cells)
    assert count is None
    assert f"line 2 has {cells[0]!r} under 'cited by', which is ambiguous" in warning


def test_a_count_in_a_note(load):
    (paper,) = load("TY  - JOUR\nAU  - Holt, Ib\nN1  - Cited By: 1,204; Export Date: x\nER  - \n")
    assert paper.citations == 1204
