"""The years of `COAUTHOR` follow loads, corrections, decisions and removals."""

from graphres.library import migrations
from graphres.store.writer import writing

YEARS = """MATCH (a:Author {name: 'Varnakis, Theodora'})-[c:COAUTHOR]-(:Author {id: $other})
RETURN c.first_year AS first, c.last_year AS last"""


def years(library):
    (row,) = library.query(YEARS, other=library.author("p2:0").id)
    return row["first"], row["last"]


def test_years_follow_the_papers(library, paper, papers):
    assert years(library) == (2016, 2019)
    later = paper("p5", 2023, "Peat bogs after fire", "Mire Research", "mina theo")
    undated = paper("p6", None, "Notes on peat cores", "Mire Research", "mina theo pia")
    library.run([later, undated])
    assert years(library) == (2016, 2023)
    library.load([papers[0] | {"year": 2015}, *papers[1:]])
    assert years(library) == (2015, 2023)
    decision = library.split("p5:0").decision
    assert years(library) == (2015, 2019)
    library.undo(decision.id)
    assert years(library) == (2015, 2023)
    library.remove(["p1", "p5"])
    assert years(library) == (2017, 2019)


def test_version_2_gets_years_and_the_vocabulary_of_types(library, tamper):
    tamper("MATCH ()-[c:COAUTHOR]->() REMOVE c.first_year, c.last_year")
    tamper("MATCH (p:Paper {id: 'p1'}) SET p.type = 'news item'")
    with writing(library._graph, "test", 1) as writer:
        migrations.MIGRATIONS[2](writer)
    assert years(library) == (2016, 2019)
    typed = "MATCH (p:Paper) WHERE p.type IS NOT NULL RETURN p.type AS t, p.source_type AS own"
    assert library.query(typed) == [{"t": "other", "own": "news item"}]
