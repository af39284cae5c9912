import math
from collections import defaultdict

import pytest

from graphres.records import Mention, Paper
from graphres.resolver.explanation.reasons import NEGLIGIBLE, in_words
from graphres.resolver.explanation.sides import Side, between

FAMILIES = "names", "graph", "text", "context"


def paper(id, title, year, venue, place, *team, **first):
    people = [Mention(name, k) for k, name in enumerate(team, 1)]
    own = Mention("Ostrel, Mina", 0, (place,), **first)
    return Paper(id, (own, *people), title, year, venue)


PEAT = paper("a", "Methane from peat", 2016, "Mire Notes", "Dept of Soil, Harnvik Univ", "Holt, Ib")
BOGS = paper("b", "Peat bogs", 2017, "Mire Notes", "University of Harnvik", "Holt, Ib")
FEVER = paper("c", "Fever in infants", 1956, "Acta Clinica", "Brill Hospital", "Adeyo, Tunde")


@pytest.fixture
def sides(scene):
    def sides(one, other, authors=None):
        known, first, second = scene([one, other], [f"{one.id}:0"], [f"{other.id}:0"], authors)
        return between(known, Side(known.corpus, first), Side(known.corpus, second))

    return sides


@pytest.fixture
def words(sides):
    def words(one, other, **parts):
        waterfall = dict.fromkeys([*FAMILIES, "rivals"], NEGLIGIBLE / 2) | parts
        return in_words(sides(one, other), defaultdict(lambda: math.nan), waterfall)

    return words


def test_the_weightiest_family_speaks_first_and_a_negligible_one_not_at_all(words):
    favour, against = words(PEAT, BOGS, graph=1, context=2)
    assert [reason.partition(":")[0] for reason in favour] == [
        "same institution",
        "same venue",
        "1 shared coauthor",
    ]
    assert against == ()


def test_what_speaks_against_is_said(words):
    favour, against = words(PEAT, FEVER, names=3, text=-2, graph=-1, context=-0.5)
    assert favour == ("same rare name: Ostrel, Mina",)
    assert against[:2] == ("the titles share no telling word", "no shared coauthor")
    assert against[-1] == "60 years lie between their papers"


@pytest.mark.parametrize("other", [BOGS, FEVER])
@pytest.mark.parametrize("family", FAMILIES)
def test_words_always_point_as_their_bar_does(words, family, other):
    assert [bool(side) for side in words(PEAT, other, **{family: 1})] == [True, False]
    assert [bool(side) for side in words(PEAT, other, **{family: -1})] == [False, True]


def test_a_bar_against_does_not_deny_a_shared_coauthor(words):
    assert words(PEAT, BOGS, graph=-1)[1] == ("only 1 shared coauthor: Holt, Ib",)


def test_two_authors_of_one_name_are_no_shared_coauthor(sides):
    (one,), (two,) = (sides(PEAT, BOGS, {"a:1": "x", "b:1": id}).shared for id in "xy")
    assert (one.is_one_author, two.is_one_author) == (True, False)


def test_an_identifier_that_overrides_the_model_has_a_bar_of_its_own(compared):
    orcid = "0000-0000-0000-001X"
    papers = [
        paper("a", "Methane from peat", 2016, "Mire Notes", "Harnvik University", orcid=orcid),
        paper("b", "Fever in infants", 1956, "Acta Clinica", "Brill Hospital", orcid=orcid),
    ]
    found = compared(papers)
    assert found.rule == found.reasons[0] == f"same ORCID: {orcid}"
    assert found.waterfall["identifier"] > 0
    assert found.probability == pytest.approx(0.999)


@pytest.mark.parametrize(("name", "apart"), [("Ostrel, B.R.", False), ("Yarrow, B.", True)])
def test_names_are_called_incompatible_only_if_a_run_holds_them_so(compared, name, apart):
    papers = [Paper("a", (Mention("Meier Ostrel, B.", 0),)), Paper("b", (Mention(name, 0),))]
    found = compared(papers)
    assert bool(found.constraint) == apart


def test_accents_and_a_campus_are_no_difference(words):
    mention = Mention("Östrel, Mina", 0, ("Harnvik Technical University Campus North",))
    one = paper("d", "Peat", 2016, "", "Harnvik Technical University")
    favour, _ = words(one, Paper("e", (mention,), "Salt", 2016), names=1, context=0.5)
    assert favour[0].startswith("same ") and favour[1].startswith("institutions with like names")
    against = words(one, Paper("e", (mention,), "Salt", 2016), names=-1, context=-1)[1]
    assert not any("never" in reason or "no institution" in reason for reason in against)
