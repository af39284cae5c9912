"""Lists in a place for one author."""

import pytest

FORMATS = [
    "TY  - JOUR\nTI  - Peat {n}\nAU  - {names}\nER  - \n",
    "%0 Journal Article\n%T Peat {n}\n%A {names}\n\n",
    "RT Journal Article\nT1 Peat {n}\nA1 {names}\n\n",
    "@article{{k{n}, title={{Peat {n}}}, author={{{names}}}}}\n",
]


@pytest.fixture(params=FORMATS)
def sizes(request, load):
    def sizes(*lists):
        text = "".join(request.param.format(n=n, names=names) for n, names in enumerate(lists))
        return [len(paper.mentions) for paper in load(text)]

    return sizes


def test_plain_lists(sizes):
    lists = ["Renske Pellam, Tobias Oduya, Ilse Marchetto", "Pellam R, Oduya T", "王岚清,赵牧野"]
    lists += ["Pellam, R., Oduya, T.", "Renske Pellam & Tobias Oduya", "R. Pellam, T. Oduya"]
    assert sizes(*lists) == [3, 2, 2, 2, 2, 2]


def test_single_names(sizes):
    single = [
        "Irazu Beltrán, Noel Yago",
        "Pellam, Renske, 1931-2004, author.",
        "Ekholt, R. A., Jr.",
    ]
    assert sizes(*single, "Selma Harrowgate, MD, PhD", "Ministry of Salt, Office of Peat") == [
        *(1, 1, 1, 1, 0)
    ]


def test_the_rest_of_the_file_decides(sizes):
    assert sizes("Renske Pellam, Oskavi Tarvainen", "Holt, Ib") == [1, 1]
    assert sizes("Renske Pellam, Oskavi Tarvainen", "Tarvainen, Oskavi") == [2, 1]
    assert sizes("Renske Pellam, Oskavi Tarvainen", "Ib Holt, Ben Yarrow, Pia Orsk") == [2, 3]


def test_a_braced_name_is_a_person_whom_the_file_knows(load):
    entries = (
        "@book{a, author={{Renske Pellam} and {Meadow Watch}}} @book{b, author={Pellam, Renske}}"
    )
    paper = load(entries.replace("} @", "}\n@"))[0]
    assert ([m.name for m in paper.mentions], paper.groups) == (
        ["Renske Pellam"],
        ("Meadow Watch",),
    )


@pytest.mark.parametrize(
    "form",
    ["@book{{a, author={{{} and {} and {}}}}}", "TY  - BOOK\nAU  - {}\nAU  - {}\nAU  - {}\nER  - "],
)
def test_a_long_name_among_inverted_ones_is_one_person(names, form):
    byline = ["Quibben, Piet", "Tavlin III, Richard T.", "da Costa Velloran, Amanda Loyse"]
    assert names(form.format(*byline)) == byline


def test_a_numeral_after_a_surname_is_no_initials(sizes, names):
    assert sizes("Tavlin III, Richard T.", "Ivanov IV, Petrov A.") == [1, 2]
    assert len(names('Title,Authors\nPeat,"Tavlin III, Richard T.; Holt, Ib"')) == 2
