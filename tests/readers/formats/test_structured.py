"""XML, and the JSON of other systems."""

import json

import pytest

from graphres.errors import InputError


@pytest.mark.parametrize("declared", ['SYSTEM "{uri}"', '"{text}"'])
def test_xml_expands_no_declared_entity(load, tmp_path, declared):
    (tmp_path / "other").write_text("Ib Holt")
    entity = declared.format(uri=(tmp_path / "other").as_uri(), text="Ib Holt")
    with pytest.raises(InputError, match="Entity 'x' not defined"):
        load(
            f"<!DOCTYPE dblp [<!ENTITY x {entity}>]><dblp><book><author>&x;</author></book></dblp>"
        )


def test_xml_in_its_declared_encoding(names):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>'
    text += "<dblp><book><author>Ib Čolt</author></book></dblp>"
    assert names(text.encode("iso8859_2")) == ["Ib Čolt"]


def test_xml_that_is_cut_short_loads_nothing(load, samples):
    with pytest.raises(InputError, match="not well-formed"):
        load((samples / "dblp.xml").read_bytes()[:-60])


def test_a_dblp_person_page(names):
    page = (
        "<dblpperson><person><author>Ib Holt</author></person><r><article key='a'>"
        "<author>Ib Holt</author><editor>Kovari</editor></article></r></dblpperson>"
    )
    assert names(page) == ["Ib Holt"]


def test_csl_names(names):
    authors = [
        {"family": "Akkerhof", "given": "Joke", "non-dropping-particle": "van den"},
        {"family": "Ekholt", "given": "Rolf", "suffix": "Jr."},
        {"literal": "Mina Ostrel"},
        {"name": "Meadow Watch", "sequence": "additional"},
        {"family": "Ben J. Yarrow, Ib K. Holt"},
    ]
    assert names(json.dumps({"author": authors})) == [
        "van den Akkerhof, Joke",
        "Ekholt, Rolf, Jr.",
        "Mina Ostrel",
        "Ben J. Yarrow",
        "Ib K. Holt",
    ]


def test_openalex_pages_on_lines(load):
    work = {
        "authorships": [
            {"author": {"id": "https://openalex.org/A9999999999", "display_name": "Ib Holt"}}
        ],
        "abstract_inverted_index": {"soil": [0, 2], "on": [1]},
        "referenced_works": ["https://openalex.org/W7"],
        "mesh": [{"descriptor_name": "Soil"}],
    }
    pages = [json.dumps({"meta": {}, "results": [work | {"id": f"W{n}"}]}) for n in (1, 2)]
    paper, _ = load("\n".join(pages))
    assert (paper.abstract, paper.references, paper.keywords) == (
        "soil on soil",
        ("W7",),
        ("Soil",),
    )
    assert paper.mentions[0].source_ids == ()


def test_an_address_is_not_an_author(names):
    people = ["Ib Holt", ",AS2M, Brill, 24 rue Aldmoor, 25000 Port"]
    assert (
        names(json.dumps({"authorships": [{"raw_author_name": n} for n in people]})) == people[:1]
    )
