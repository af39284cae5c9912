"""The verdict of `match`, from comparisons that are made up so that no test hangs on the model."""

import math

import pytest

from graphres.library.queries import match
from graphres.library.views import AuthorSummary
from graphres.records import Mention
from graphres.resolver.explanation.comparison import Comparison


def offer(name, known, is_alone=True, rule=None, id="a", **parts):
    parts = {"prior": 2.0} | parts
    probability = 1 / (1 + math.exp(-sum(parts.values())))
    comparison = Comparison(id, probability, None, rule, {}, parts, (), (), (), frozenset())
    return match._offer(
        Mention(name, 0), AuthorSummary(id, known, [known], 1), comparison, is_alone
    )


def verdict(*offers):
    chosen = match._choose([offers], 0.5).get(0)
    return chosen, match._is_unsure(chosen, offers)


@pytest.mark.parametrize(
    ("name", "parts", "expected"),
    [
        ("S Morad Kareem", {"text": -1, "rivals": 0.3}, (None, True)),
        ("S Morad Kareem", {"names": 1, "text": -1}, (None, True)),
        ("S Morad Kareem", {"context": 0.4, "text": -1}, (None, True)),
        ("S Morad Kareem", {"graph": 3}, ("a", False)),
        ("S Morad Kareem", {"rule": "same ORCID", "identifier": 5}, ("a", False)),
        ("Karim, S.", {"names": -1}, (None, True)),
        ("Karim, S.", {"names": 0.2, "text": -1}, ("a", True)),
        ("Karim, Sajid", {"text": -1}, ("a", True)),
        ("Karim, Sajid", {"text": -2.2, "rivals": 0.5}, (None, True)),
        ("Karim, Sajid", {"text": -6}, (None, False)),
    ],
)
def test_being_the_only_candidate_is_no_reason(name, parts, expected):
    assert verdict(offer(name, "Karim, Sajid", **parts)) == expected


def test_a_match_by_the_name_alone_says_so():
    reasons = offer("Sajid Karim", "Karim, Sajid").candidate.reasons
    assert reasons == ["same name: Sajid Karim"]


def test_a_likely_second_author_makes_it_unsure():
    best = offer("Karim, S.", "Karim, Sajid", is_alone=False, graph=4)
    second = offer("Karim, S.", "Karim, Samir", is_alone=False, id="b", graph=3)
    assert (verdict(best), verdict(best, second)) == (("a", False), ("a", True))
