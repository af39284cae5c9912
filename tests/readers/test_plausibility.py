import pytest

from graphres.errors import InputError
from graphres.readers import read_bytes

PEOPLE = ["Ib Holt", "Mina Ostrel", "Ben Yarrow", "Pia Orsk", "Ada Brenholt", "Femi Okuwande"]


def table(authors, title="Peat of bog {n}"):
    rows = (f'{title.format(n=n)},"{authors.format(p)}",20{n}0' for n, p in enumerate(PEOPLE))
    return "\n".join(["Title,Authors,Year", *rows]).encode()


@pytest.mark.parametrize(
    ("data", "sign"),
    [
        (b'[{"type": "book", "title": "Peat", "makers": ["Ib Holt"]}]', "no record has an author"),
        (table(""), "no record has an author"),
        (table("{}Renske PellamTobias Oduya"), "one very long author"),
        (table("{} Renske Pellam Tobias Oduya"), "one very long author"),
        (table("{}; R.; Oduya; T."), "only initials"),
        (table("{0}; {0}; Tobias Oduya"), "an author twice"),
        (table("{}; Tobias Oduya", title="Cold Ecology"), "share their title"),
    ],
)
def test_a_misread_warns_and_fails_strict(data, sign):
    report = read_bytes(data, "mine.csv")[1]
    (warning,) = report.warnings
    assert warning.startswith("mine.csv: ")
    assert sign in warning
    assert f"Warning: {warning}" in report.lines()
    with pytest.raises(InputError, match=sign):
        read_bytes(data, "mine.csv", strict=True)


@pytest.mark.parametrize("authors", ["{}", "Prof. Dr. med. {}, MD, PhD", "{}; Wang, Y."])
def test_a_sound_file_does_not(authors):
    assert not read_bytes(table(authors), "mine.csv")[1].warnings


def sheet(header, row):
    rows = (row.format(n=n, name=name) for n, name in enumerate(PEOPLE))
    return "\n".join([header, *rows]).encode()


TURNED = ["Holt Peter", "Ostrel Maria", "Yarrow David", "Orsk Anna", "Brenholt Thomas"]


@pytest.mark.parametrize(
    ("data", "told"),
    [
        (f"Title,Authors,Year\nPeat,{'; '.join(TURNED)},2020".encode(), "'Holt Peter' (line 2)"),
        (
            sheet("Title,Authors", "Peat {n},{name}"),
            "no record has a year, such as 'Peat 0' (line 2)",
        ),
        (sheet("Title,Authors,Jahrgang", "Peat {n},{name},201{n}"), '--column year="jahrgang"'),
        (
            sheet("Title,Authors,Year,Scopus cites", "Peat {n},{name},2020,1{n}"),
            "such as '10' (line 2), but was not used: add --column citations=\"scopus cites\"",
        ),
        (
            sheet("Title,Authors,Year,Identifier", "Peat {n},{name},2020,10.5555/p{n}"),
            '--column doi="identifier"',
        ),
        (sheet("Title,Authors,Year", "Peat {n},Pellam R Oduya T,2020"), "one very long author"),
    ],
)
def test_a_warning_has_place_example_and_remedy(data, told):
    (warning,) = read_bytes(data, "mine.csv")[1].warnings
    assert told in warning


def test_the_remedy_ends_the_warning():
    data = sheet("Title,Authors,Year,Scopus cites", "Peat {n},{name},2020,1{n}")
    papers, _ = read_bytes(data, "mine.csv", columns={"citations": "scopus cites"}, strict=True)
    assert [paper.citations for paper in papers] == list(range(10, 16))


def test_an_unknown_key_of_json_is_named_and_can_be_used():
    line = b'{"title": "Peat", "authors": ["Ib Holt"], "year": 2020, "n_cites": 12}\n'
    (warning,) = read_bytes(line * 2, "a.jsonl")[1].warnings
    assert '--column citations="n_cites"' in warning
    papers, _ = read_bytes(line * 2, "a.jsonl", columns={"citations": "n_cites"}, strict=True)
    assert papers[0].citations == 12


def test_missing_years_do_not_fail_strict():
    report = read_bytes(sheet("Title,Authors", "Peat {n},{name}"), "a.csv", strict=True)[1]
    assert "no record has a year" in report.warnings[0]
