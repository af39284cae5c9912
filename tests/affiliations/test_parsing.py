import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres.affiliations import parse, parse_all
from graphres.institutions.usual import unify


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Univ Brill, Sch Med, Madison, WI 53706 USA", "Univ Brill|Madison|United States"),
        ("Brill Inst, Tianjin 300380, Peoples R China", "Brill Inst|Tianjin|China"),
        (
            "Brill Hospital, Boston, MA 02115. ada@example.org",
            "Brill Hospital|Boston|United States",
        ),
        (
            "Dept. of Soil, Universidade de Brill (UdB), Rua 7, Campinas, São Paulo, Brasil",
            "Universidade de Brill|Campinas|Brazil",
        ),
        (
            "School of Soil and Peat Brill University Shanghai 200444 China",
            "Brill University|Shanghai|China",
        ),
        ("Brill College, Low Orsk, AB1 2CD, Scotland", "Brill College|Low Orsk|United Kingdom"),
        ("Brill University School of Medicine, Peru", "Brill University||Peru"),
        ("University of Brill in Peru, Peru", "University of Brill||Peru"),
        (
            "Centre for Soil and Peat at the University of Southern Brill, Peru",
            "University of Southern Brill||Peru",
        ),
        ("University of Georgia", "University of Georgia||"),
        ("Department of Soil, Oslo, Norway", "|Oslo|Norway"),
        ("Norway", "||Norway"),
        ("Brill University Business School, Peru", "Brill University||Peru"),
        ("University of Brill's Holt Institute, Peru", "University of Brill||Peru"),
        ("BIT, Inst Soil, London, England", "BIT|London|United Kingdom"),
        ("College of Medicine, Brill Clinic, Austin, TX", "Brill Clinic|Austin|United States"),
        ("Brill Hospital, 5 University Avenue, Toronto, Ontario", "Brill Hospital|Toronto|Canada"),
        ("Brill Co., Ltd., Wuxi, China", "Brill Co., Ltd|Wuxi|China"),
        (
            "National Soil, Peat, and Bog Institute, Peru",
            "National Soil, Peat, and Bog Institute||Peru",
        ),
        (
            "Institut für Chemie der Universität Brill, Wien, Austria",
            "Universität Brill|Vienna|Austria",
        ),
        ("Inst Legal Med, Bonn, Germany", "Inst Legal Med, Bonn|Bonn|Germany"),
        ("Brill Univ, Hong Kong, Peoples R China", "Brill Univ|Hong Kong|Hong Kong"),
        ("Brill University, Atlanta, Georgia", "Brill University|Atlanta|United States"),
        ("Brill Univ, Port Moresby, Papua N Guinea", "Brill Univ|Port Moresby|Papua New Guinea"),
    ],
)
def test_each_databases_style(text, parts):
    assert "|".join(parse(text)[:3]) == parts


def test_a_key_ignores_abbreviation_and_order_but_not_identity():
    def key(text):
        return parse(f"{text}, Denmark").key

    assert key("Tech Univ Brill") == key("Dept of Soil, Brill Technical University") != ""
    assert key("Tech Univ Brill") != key("Univ Brill") != parse("Univ Brill, Chile").key
    assert key("Washington University") != key("University of Washington")
    assert key("Univ Brill 06") == key("Université Brill 6") != key("Univ Brill 07")


def test_an_address_may_name_several_employers():
    text = "BIT, Univ Brill, Oslo, Norway; Harn Hospital, Lund, Sweden"
    assert [each.institution for each in parse_all(text)] == ["BIT", "Univ Brill", "Harn Hospital"]


def test_an_ambiguous_short_spelling_is_left_alone():
    texts = ["Univ Brill, Chile", "Univ Brill, Peru", "Univ Brill", "Univ Orsk", "Orsk Univ, Peru"]
    found = unify(texts)
    assert (found["Univ Brill"].country, found["Univ Orsk"].country) == ("", "Peru")
    assert found == unify(reversed(texts))


@given(st.lists(st.text() | st.sampled_from(["Univ", "USA", "Oslo", "(", "Norway", "@"])))
def test_any_text_is_read(parts):
    text = ", ".join(parts)
    assert bool(parse(text).key) == bool(unify([text])[text].institution)
