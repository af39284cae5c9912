import pytest
from hypothesis import given
from hypothesis import strategies as st


def ids(matches):
    return sorted(int(match.ror[-2:]) for match in matches)


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("Department of Physics, University of Tessenbrück, Vienna, Austria", [1]),
        ("Univ Tessenbruck, Dept Phys, A-1090 Vienna, Austria", [1]),
        ("Institut für Physik, Universität Tessenbrueck, Wien", [1]),
        ("University of Tesenbruck, Vienna, Austria", [1]),
        ("Yarrow Natl Inst Biophys, NL-2300 Leiden, Netherlands", [7]),
        ("YNIB, Leiden, The Netherlands", [7]),
        ("Quarnby College, Basel, Switzerland", [2]),
        ("Brill Medical School, Basel, Switzerland", [2]),
        ("Vellmer University of Technology, Basel, Switzerland", [3]),
        ("Dept Surg, Grundle Mem Hosp, Vellmer Univ, Basel, Switzerland", [2, 4]),
        ("Univ Irazu, Cordoba, Spain", [5]),
        ("Universidad de Irazú, Medellín, Colombia", [6]),
        ("School of ChemistryQiaofen UniversityBeijingChina", [9]),
        ("桥芬大学, Beijing, China", [9]),
        ("Varnakis Polymers GmbH, München, Germany. mina@varnakis.example", [10]),
        ("Department of Biophysics, Leiden, Netherlands", []),
        ("Casimir University, Basel, Switzerland", []),
        ("", []),
        (" , ; of the", []),
    ],
)
def test_an_address_gives_the_organisations_that_it_names(opened, address, expected):
    assert ids(opened.match([address])[0]) == expected


def test_a_match_says_why_and_which_part_names_it(opened):
    ((match,),) = opened.match(["Dept Chem, Univ Tessenbruck, Vienna, Austria"])
    assert match.written == "Univ Tessenbruck"
    assert match.reason == 'has its name "University of Tessenbrück", in its city, in its country'
    assert match.method == "name" and 0.8 < match.probability < 1


@pytest.mark.parametrize("id", ["https://ror.org/0aaaaaa07", "grid.1234.5"])
def test_an_id_from_the_source_wins(opened, id):
    ((match,),) = opened.match([f"Vellmer University, Basel, Switzerland {id}"])
    assert match[:3] == ("0aaaaaa07", 1, "id")


def test_an_unknown_id_leaves_the_name_to_decide(opened):
    assert ids(opened.match(["Vellmer University, Basel https://ror.org/0zzzzzz99"])[0]) == [2]


def test_a_very_long_address_is_read_to_its_end(opened):
    filler = "Section for Peat and Methane, " * 40
    ((match,),) = opened.match([f"{filler}Vellmer University, Basel, Switzerland"])
    assert (match.ror, match.written) == ("0aaaaaa02", "Vellmer University")


PHRASES = ["Vellmer Univ", "YNIB", "Basel", "Spain", "Irazú", "of", "桥", "\ud800", "7", "Dept"]
ADDRESSES = st.lists(st.sampled_from([*PHRASES, ",", ";", "("]) | st.text(max_size=5), max_size=90)


@given(st.lists(ADDRESSES.map(" ".join), max_size=4))
def test_an_answer_does_not_depend_on_the_other_addresses(opened, addresses):
    assert opened.match(addresses) == [opened.match([address])[0] for address in addresses]


def test_an_organisation_by_its_id(opened):
    hospital = opened.organisation("https://ror.org/0aaaaaa04")
    assert (hospital.city, hospital.parents) == ("Basel", ("0aaaaaa02",))
    assert opened.organisation("0aaaaaa07").country == "Netherlands"
    assert opened.organisation("0aaaaaa08").name == "Vellmer University"
    for unknown in ("", "0aaaaaa0", "0aaaaaa041", "0zzzzzz99", "é"):
        assert opened.organisation(unknown) is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("vellmer university", [2]),
        ("Universidad de Irazu", [5, 6]),
        ("Universidad de Irazu, Colombia", [6]),
        ("YNIB", [7]),
        ("0aaaaaa03", [3]),
        ("Casimir Foundation", []),
        ("", []),
    ],
)
def test_a_typed_name_gives_one_organisation_or_the_choices(opened, name, expected):
    assert ids(opened.lookup(name)) == expected
