"""A small bibliography whose authors are beyond doubt, so that no test hangs on the model."""

import csv
from itertools import count

import pytest

from graphres import Library
from graphres.store.writer import Writer

PEOPLE = {
    "mina": {"name": "Ostrel, Mina", "email": "mina@univ-a.example", "affiliation": "Univ A"},
    "m": {"name": "Ostrel, M.", "email": "mina@univ-a.example", "affiliation": "Univ B"},
    "theo": {"name": "Varnakis, Theodora", "email": "theo@univ-a.example"},
    "ben": {"name": "Yarrow, Ben", "email": "ben@univ-a.example"},
    "wil": {"name": "Haverkort, Wilhelmina", "email": "wil@univ-c.example"},
    "mieke": {"name": "Brenholt, Mieke", "email": "mieke@univ-d.example"},
    "jorn": {"name": "Vellmer, Jörn", "email": "jorn@univ-c.example"},
    "pia": {"name": "Orsk, Pia"},
}
PAPERS = [
    ("p1", 2016, "Methane flux from drained peat bogs", "Mire Research", "mina theo ben"),
    ("p2", 2017, "Methane flux in restored peat bogs", "Mire Research", "mina theo"),
    ("p3", 2019, "Carbon balance of rewetted peat bogs", "Mire Research", "m ben theo"),
    ("p4", 2020, "Drone maps of peat bog water tables", "Mire Research", "mina ben jorn"),
    ("h1", 2004, "Herring prices in Baltic ports", "Economic History", "wil jorn"),
    ("h2", 2006, "Salt and herring in Baltic ports", "Economic History", "wil jorn"),
    ("h3", 2007, "Herring fleets of Baltic ports", "Economic History", "wil"),
    ("c1", 2015, "Credit among Dutch grain merchants", "Trade Studies", "mieke pia"),
    ("c2", 2018, "Letters of Dutch grain merchants", "Trade Studies", "mieke"),
]


def make_paper(id, year, title, venue, people):
    authors = [dict(PEOPLE.get(key, {"name": key.replace("_", " ")})) for key in people.split()]
    return {"id": id, "year": year, "title": title, "venue": venue, "authors": authors}


@pytest.fixture
def paper():
    return make_paper


@pytest.fixture
def papers():
    return [make_paper(*row) for row in PAPERS]


@pytest.fixture
def blank(empty):
    with Library(empty) as library:
        yield library


@pytest.fixture
def library(blank, papers):
    """The bibliography, resolved. It must be sound when the test ends."""
    blank.load(papers)
    blank.resolve()
    yield blank
    assert blank.check() == []


@pytest.fixture(scope="module")
def settled(wipe):
    """The same, shared by a module whose tests only read."""
    with Library(wipe()) as library:
        library.load([make_paper(*row) for row in PAPERS])
        library.resolve()
        yield library


@pytest.fixture
def ids():
    """A function that gives the author id of every mention."""
    return lambda library: dict(library.result().author_of)


@pytest.fixture
def tamper(empty):
    """A function that runs Cypher which writes, behind the library's back."""
    from graphres.store.server import connect

    with connect(empty) as link:
        yield lambda cypher: link.driver.execute_query(cypher, database_=link.database)


@pytest.fixture
def sheet(tmp_path):
    """A function that writes rows of (title, year, venue, authors) as a CSV, numbered from 1."""

    def write(name, rows, ids=True):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow(["id"] * ids + ["title", "year", "journal", "authors"])
            table.writerows([number] * ids + list(row) for number, row in enumerate(rows, 1))
        return tmp_path / name

    return write


@pytest.fixture
def afresh(blank, wipe):
    """A function that empties `blank` again."""

    def empty():
        wipe()
        blank.close()

    return empty


EVERYTHING = (
    "MATCH (n) WHERE NOT n:Graphres AND NOT n:GraphresLock AND NOT n:GraphresCommit "
    "RETURN n:Pending, properties(n)",
    "MATCH (a)-[r]->(b) RETURN a.id, type(r), properties(r), coalesce(b.id, b.name)",
)


def _dump(library):
    def plain(value):
        return sorted(value.items()) if isinstance(value, dict) else value

    rows = (row for cypher in EVERYTHING for row in library.query(cypher))
    return sorted(str([plain(value) for value in row.values()]) for row in rows)


class Crash(BaseException):
    pass


def _crash_after(commits, work):
    """Run `work` until it has made so many commits. Tell whether it crashed."""
    commit = Writer._commit
    made = count()

    def dying(writer, batch):
        if next(made) == commits:
            raise Crash
        commit(writer, batch)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Writer, "_commit", dying)
        try:
            work()
        except Crash:
            return True
    return False


@pytest.fixture
def dump():
    """A function that gives every node and edge of a library, as sorted text."""
    return _dump


@pytest.fixture
def crash_after():
    return _crash_after


ALDMOOR = "Univ Aldmoor, Dept Biol, Aarhus, Denmark"
BRILL = "Brill University, Bergen, Norway"
INSTITUTE = [
    # The id, year, type, citations, references, and the authors; a star marks the corresponding.
    ("a1", 2019, "Article", 10, "", "mina* theo wil"),
    ("a2", 2020, "Review", 4, "a1", "ben theo mina*"),
    ("a3", 2021, "Article", None, "a1", "wil jorn et_al."),
    ("a4", 2018, "Article", 1, "", "ben wil"),
    ("a5", None, "Article", None, "", "mina"),
    ("a6", 2021, "", 0, "a2", "mina ben The_Peat_Study_Group"),
    ("a7", 2021, "Article", 2, "a1", "jorn"),
]
STAFF = """id,name,department,joined,left
1,"Ostrel, Mina",Peat,,
2,"Varnakis, Theodora",Peat,2015-01-01,2019-12-31
2,"Varnakis, Theodora",Fungi,01.01.2020,
3,"Yarrow, Ben",Fungi,2020,
4,"Quillfeldt, Ansgar",Fungi,,
5,"Drossel, Hanne",Peat,2001,2009
"""


@pytest.fixture(scope="module")
def institute(wipe):
    """A small institute's papers with roles, types and addresses. Claims fix its authors."""

    def author(key):
        person = PEOPLE.get(key.rstrip("*"))
        if person is None:
            return key.replace("_", " ")
        place = BRILL if key == "wil" else ALDMOOR
        return person | {"affiliation": place, "corresponding": key.endswith("*")}

    papers = []
    claims = {}
    for id, year, type, cited, references, people in INSTITUTE:
        papers.append(
            {"id": id, "title": f"Study {id} <b>of</b> peat", "year": year, "type": type}
            | {"venue": "MIRE & FEN" if year == 2021 else "Mire and Fen", "citations": cited}
            | {"references": references.split(), "authors": list(map(author, people.split()))}
        )
        keys = enumerate(people.replace("*", "").split())
        claims |= {(id, position): key for position, key in keys if key in PEOPLE}
    with Library(wipe()) as library:
        library.run(papers, claims=claims)
        yield library


@pytest.fixture
def staff_list(tmp_path):
    """That of the `institute`. One person changes department, one joins and one has long left."""
    (tmp_path / "staff.csv").write_text(STAFF)
    return tmp_path / "staff.csv"
