import pytest

from graphres import Mention, Paper

AARHUS = "Department of Soil, Aarhus University, Aarhus, Denmark"
LUND = "Dept of Geology, Lund University, Lund, Sweden"
ORCID = "0000-0002-1825-0097"


def work(id, year, citations, mina_at, ben_at=AARHUS):
    mina = Mention("Ostrel, Mina", 0, (mina_at,), orcid=ORCID)
    ben = Mention("Yarrow, Ben", 1, (ben_at,), email="ben@univ-a.example")
    return Paper(id, (mina, ben), f"Peat cores of {year}", year, citations=citations)


@pytest.fixture
def placed(blank):
    short = "Aarhus Univ, Dept Soil, Aarhus, Denmark"
    blank.run([work("a", 2010, 9, AARHUS), work("b", 2012, 2, short), work("c", 2020, None, LUND)])
    yield blank
    assert blank.check() == []


def values(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_institutions_answer_the_named_queries(placed):
    assert values(placed.query("top_institutions"), "institution", "city", "papers", "authors") == [
        ("Aarhus University", "Aarhus", 3, 2),
        ("Lund University", "Lund", 1, 1),
    ]
    there = placed.query("institution_authors", institution="aarhus")
    assert values(there, "name", "papers", "last_year") == [
        ("Yarrow, Ben", 3, 2020),
        ("Ostrel, Mina", 2, 2012),
    ]
    pairs = placed.query("institution_collaboration")
    assert values(pairs, "institution", "other") == [("Aarhus University", "Lund University")]
    assert placed.query("country_collaboration") == [
        {"country": "Denmark", "other": "Sweden", "papers": 1}
    ]
    assert values(placed.query("who_moved"), "name", "until", "joined", "since") == [
        ("Ostrel, Mina", 2012, "Lund University", 2020)
    ]
    placed.run(work("c", 2020, None, AARHUS))
    assert placed.query("MATCH (i:Institution) RETURN i.country AS c") == [{"c": "Denmark"}]


def test_counts_follow_reloads_and_decisions(placed):
    def counts():
        return sorted(
            values(placed.query("top_authors"), "name", "citations", "h_index", "orcid"), key=str
        )

    assert counts() == [("Ostrel, Mina", 11, 2, ORCID), ("Yarrow, Ben", 11, 2, None)]
    assert placed.load(work("a", 2010, 1, AARHUS)).corrected == 1
    assert not placed.overview().pending
    placed.split("c:1")
    assert counts() == [
        ("Ostrel, Mina", 3, 1, ORCID),
        ("Yarrow, Ben", 3, 1, None),
        ("Yarrow, Ben", None, None, None),
    ]
    about = "MATCH (:Decision)-[r:ABOUT]->(m) RETURN r.side AS side, m.id AS id, m.given AS given"
    assert sorted(values(placed.query(about), "side", "id", "given")) == [
        ("first", "c:1", "Ben"),
        ("second", "a:1", "Ben"),
        ("second", "b:1", "Ben"),
    ]
