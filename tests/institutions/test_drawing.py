import json
import random
import runpy

import pytest

import graphres
from graphres import Mention, Paper, institutions
from graphres.institutions import Readings, Ruling, draw

TEAM = ("Ostrel, Mina", "Yarrow, Ben")


def papers(*addresses, team=TEAM):
    return [
        Paper(f"p{n}", tuple(Mention(name, at, (text,)) for at, name in enumerate(team)), f"T{n}")
        for n, text in enumerate(addresses)
    ]


def ids(placement, *addresses):
    return [placement.links[text][0].institution for text in addresses]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Harnwick Oceanog Inst, Oslo, Norway", "Harnwick Oceanographic Institute, Oslo, Norway"),
        ("Univ Hosp, Oslo, Norway", "Oslo University Hospital, Oslo, Norway"),
        ("HOI, Oslo, Norway", "Harnwick Ocean Institute, Oslo, Norway"),
        ("Harnwick Univ, Oslo, Norway", "Harnwick University Oslo, Oslo, Norway"),
        ("Harnwick Inst, Oslo, Norway", "Harnwick Inst Peat Res, Oslo, Norway"),
        ("Biozentrum Univ Brill, Oslo, Norway", "Univ Brill, Dept Soil, Oslo, Norway"),
    ],
)
def test_spellings_of_one_institution_are_joined(a, b):
    assert len(institutions.resolve(papers(a, b)).institutions) == 1


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Univ Oslo, Oslo, Norway", "Med Univ Oslo, Oslo, Norway"),
        ("Univ Oslo, Oslo, Norway", "Univ Oslo Hosp, Oslo, Norway"),
        ("Inst Legal Med, Bonn, Germany", "Inst Legal Med, Kiel, Germany"),
        ("Brilltown Univ, Oslo, Norway", "Brill Oslo Univ, Oslo, Norway"),
        ("Univ Brill, Oslo, Norway", "Univ Brill, Lund, Sweden"),
    ],
)
def test_neighbours_stay_apart_though_they_share_their_people(a, b):
    assert len(institutions.resolve(papers(a, b)).institutions) == 2


def test_a_name_within_another_needs_shared_people():
    short = papers("Harnwick Inst, Oslo, Norway")
    long = papers("Harnwick Inst Peat Res, Oslo, Norway", team=("Holt, Ib", "Orsk, Pia"))
    assert len(institutions.resolve(short + long).institutions) == 2


def test_an_acronym_of_two_is_neither():
    texts = "HOI, Norway", "Harnwick Ocean Institute, Norway", "Holt Optics Institute, Norway"
    assert len(institutions.resolve(papers(*texts)).institutions) == 3


def test_the_order_of_papers_does_not_matter():
    words = ["Univ", "Inst", "Hosp", "Harnwick", "Harnw", "Peat", "Oslo", "HPI", "Med"]
    rng = random.Random(4)
    for _ in range(30):
        texts = [
            f"{' '.join(rng.sample(words, rng.randint(1, 4)))}, Oslo, Norway" for _ in range(9)
        ]
        given = papers(*texts)
        assert institutions.resolve(given) == institutions.resolve(given[::-1])


def test_ids_come_back_when_a_join_is_withdrawn():
    texts = "Brill Univ, Oslo, Norway", "Harnwick College, Oslo, Norway"
    readings = Readings.of(papers(*texts), None)
    apart = draw(readings)
    first, second = (apart.institutions[id] for id in ids(apart, *texts))
    second.id = "older"
    joined = draw(readings, [Ruling(True, second.anchors(), first.anchors())], [first, second])
    assert [(each.id, each.name) for each in joined.institutions.values()] == [
        ("older", second.name)
    ]
    again = draw(readings, [], list(joined.institutions.values()))
    assert ids(again, *texts) == [first.id, "older"]


def test_an_older_librarys_id_goes_with_the_usual_name():
    earlier = [
        institutions.Institution(id, name, spellings=[f"{name} | Oslo | Norway"])
        for id, name in (("a", "Univ Brill"), ("z", "Biozentrum Univ Brill"))
    ]
    drawn = draw(Readings.of(papers("Univ Brill, Oslo, Norway"), None), [], earlier)
    assert [(each.id, list(each.former)) for each in drawn.institutions.values()] == [("a", ["z"])]


def test_the_register_joins_names_and_gives_parents(register_in_use):
    texts = (
        "Vellmer Univ, Basel, Switzerland",
        "Quarnby College, Basel, Switzerland",
        "Grundle Memorial Hospital, Basel, Switzerland",
        "Harnwick Labs Ltd, Basel, Switzerland",
    )
    result = graphres.resolve(papers(*texts))

    def listed(result):
        return [(row["name"], row["ror"], row["papers"]) for row in result.table("institutions")]

    university = "Vellmer University", "https://ror.org/0aaaaaa02"
    assert listed(result) == [
        (*university, 2),
        ("Grundle Memorial Hospital", "https://ror.org/0aaaaaa04", 1),
        ("Harnwick Labs Ltd", None, 1),
    ]
    assert listed(result.with_parents()) == [(*university, 3), ("Harnwick Labs Ltd", None, 1)]
    assert {row["ror"] for row in result.table("authors")} == {university[1]}


def test_an_id_from_the_source_wins(register_in_use):
    ror = {"id": "https://ror.org/0aaaaaa03", "id-type": "ROR"}
    place = {"name": "Vellmer University, Basel, Switzerland", "id": [ror]}
    author = {"family": "Ostrel", "given": "Mina", "affiliation": [place]}
    work = {"DOI": "10.5555/a", "title": ["Peat"], "author": [author]}
    (row,) = graphres.resolve(json.dumps([work]).encode()).table("affiliations")
    assert (row["affiliation"], row["ror"], row["confidence"]) == (place["name"], ror["id"], 1)


def test_addresses_that_are_nobodys_count_for_their_paper():
    entry = """@article{a, title={Peat}, author={Ostrel, Mina and Yarrow, Ben and Holt, Ib},
    affiliation={Brill University, Oslo, Norway; Harnwick College, Lund, Sweden},
    note={Cited By: 4}}"""
    result = graphres.resolve(entry.encode())
    assert [row["mention"] for row in result.table("affiliations")] == [None, None]
    assert [tuple(row.values()) for row in result.table("countries")] == [
        ("Norway", 1, 0.5, 4, 0),
        ("Sweden", 1, 0.5, 4, 0),
    ]
    assert {row["institution"] for row in result.table("authors")} == {None}


def test_the_shared_cases_pass(shared):

    cases = runpy.run_path(str(shared / "tools" / "cases.py"))
    assert not cases["main"](shared / "data" / "cases-institutions")
