"""Two records on one page, or under one DOI, that databases spell or date differently."""

import json

import pytest

TITLE = "Winter survival of lichens on granite"
RECORD = {"title": TITLE, "year": 2021, "venue": "Cold Ecology", "volume": "12", "pages": "101-110"}
RECORD |= {"authors": ["Pellam, Renske", "Oduya, Tobias"]}
DOI = {"doi": "10.5555/ce.7"}


@pytest.mark.parametrize(
    ("first", "second", "papers"),
    [
        ({}, {"title": f"{TITLE}: a ten-year study"}, 1),
        ({}, {"title": f"{TITLE}: reply"}, 2),
        ({}, {"title": f"{TITLE}. II. Mosses"}, 2),
        (
            {"title": "TNF-α & the colour of 2 fibres"},
            {"title": "TNF-alpha and color of two fibers"},
            1,
        ),
        ({"title": "Hypertension in lichen eaters"}, {"title": "Hypotension in lichen eaters"}, 2),
        ({}, {"title": f"{TITLE}: a ten-year study", "pages": ""}, 2),
        ({}, {"year": 2020}, 1),
        ({}, {"year": 2018}, 2),
        ({}, {"year": 2020, "pages": ""}, 2),
        ({"issue": "1"}, {"issue": "4", "pages": "402-409"}, 2),
        (DOI, DOI | {"title": f"Erratum: {TITLE}", "pages": "400"}, 2),
        (DOI, DOI | {"title": f"RETRACTED: {TITLE}"}, 1),
        (
            DOI,
            DOI
            | {"title": "花崗岩上における地衣類の越冬", "authors": ["森崎, 陽翔", "金丸, 結衣"]},
            1,
        ),
        (DOI, DOI | {"title": "Mosses of old walls", "authors": ["Holt, Ib"]}, 2),
    ],
)
def test_how_many_papers(load, first, second, papers):
    lines = [json.dumps(RECORD | changes) for changes in (first, second)]
    assert len(load("\n".join(lines))) == papers
