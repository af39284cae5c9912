import pickle
from dataclasses import replace

import pytest

from graphres import InputError
from graphres.readers.filters import PaperFilter


@pytest.mark.parametrize(
    ("years", "span"),
    [
        (2023, (2023, 2023)),
        (" 2019 - 2023", (2019, 2023)),
        ("2019-", (2019, None)),
        ("-2019", (None, 2019)),
        (range(2019, 2024), (2019, 2023)),
        ((2019, 2023), (2019, 2023)),
    ],
)
def test_years(years, span):
    assert PaperFilter.of(years) == PaperFilter(*span)


@pytest.mark.parametrize("years", ["", "-", "23", "2023-2019", "2019 2023", "last", "0000"])
def test_years_that_cannot_be_read(years):
    with pytest.raises(InputError, match="--years"):
        PaperFilter.of(years)


def test_types_go_by_any_sources_word():
    chosen = PaperFilter.of(types=["Conference-Paper,JOUR", "other"])
    assert chosen.types == ("conference paper", "article", "other")
    with pytest.raises(InputError, match=r"no type 'artcle'\. Use .*article"):
        PaperFilter.of(types="artcle")


def test_a_selection_keeps_the_authors_of_all_papers(result):
    result.papers[3] = replace(result.papers[3], year=2011)
    part = result.select(2011)
    authors = [(row["author_id"], row["label"], row["papers"]) for row in part.table("authors")]
    # On these papers alone, the two Falkners would tie.
    assert sorted(authors) == [
        ("a1", "Ostrel, Mina", 1),
        ("a2", "Falkner, Jorin", 1),
        ("a3", "Falkner-B, Jorin", 1),
    ]
    assert pickle.loads(pickle.dumps(part)).table("authors") == part.table("authors")


def test_what_is_left_out_for_want_of_a_value_is_counted(result, tmp_path):
    (note,) = result.export(tmp_path / "a.xlsx", years="2011-", types="conference paper")
    assert note == (
        "The filter (years from 2011, type conference paper) kept 1 of 4 papers, "
        "and left out 1 for want of a year and 1 for want of a type."
    )
    assert note in result.select("2011-", "conference paper").methods()


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "a.gexf", "a.ris"])
def test_nothing_may_be_left(result, tmp_path, name):
    assert "kept 0 of 4" in result.export(tmp_path / name, years=1990)[0]
