import pickle

import pytest

import graphres
from graphres import InputError


def test_authors_are_ranked_and_a_joined_paper_counts_once(result):
    mina, jorin, other = result.table("authors")
    assert mina == {
        **{"author_id": "a1", "name": "Ostrel, Mina", "label": "Ostrel, Mina", "papers": 3},
        **{"citations": 11, "h_index": 2, "first_year": 2010, "last_year": 2020},
        **{"orcid": "0000-0000-0000-001X", "institution": "University of Bergen"},
        **{"country": "Norway", "spellings": "Ostrel, Mina; Ostrel, M.", "confidence": 0.9},
        **{"first_author": 3, "last_author": 1, "corresponding_author": None},
        "fractional_papers": 2.0,
        "ror": None,
    }
    assert (jorin["label"], other["label"]) == ("Falkner, Jorin", "Falkner-B, Jorin")
    assert (len(list(result.rows())), len(result.table("mentions"))) == (7, 6)


def test_what_is_unknown_is_empty_and_not_zero(result, tmp_path):
    result.export(path := tmp_path / "a.csv", table="authors")
    last = path.read_text("utf-8-sig").splitlines()[-1]
    assert last == 'a3,"Falkner, Jorin","Falkner-B, Jorin",1,,,,,,,,"Falkner, Jorin",1.0,1,1,,1.0,'
    assert result.to_dataframe("authors")["citations"].tolist()[:2] == [11, 2]
    assert [paper["citations"] for paper in result.table("papers")] == [None, 9, 2, 0]


def test_papers_name_their_authors_by_label(result):
    found = {paper["paper_id"]: paper["authors"] for paper in result.table("papers")}
    assert (found["p 4"], found["p3"]) == ("Falkner-B, Jorin", "Ostrel, Mina; Falkner, Jorin")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.csv", {"table": "people"}, "no table 'people'"),
        ("a.gexf", {"table": "authors"}, "GEXF cannot hold a table"),
        ("a.json", {}, "--format vosviewer"),
        ("a.csv", {"format": "pajek"}, "no format 'pajek'"),
        ("a.csv", {"min_papers": 2}, "for the coauthor graph"),
    ],
)
def test_choices_that_do_not_fit_are_refused(result, tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        result.export(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_result_can_be_sent_to_another_process():
    result = graphres.resolve([{"title": "Peat", "authors": ["Ostrel, Mina"]}])
    assert pickle.loads(pickle.dumps(result)).table("authors") == result.table("authors")
