"""The corresponding author, the type and the year, from each source that tells them."""

import json
from dataclasses import replace

import pytest

from graphres.readers import read_bytes
from graphres.readers.deduplication.merging import merge

OPENALEX = {
    "id": "https://openalex.org/W12345",
    "title": "Peat",
    "authorships": [
        {"raw_author_name": "Mina Ostrel", "is_corresponding": False},
        {"raw_author_name": "Ib Holt", "is_corresponding": True},
    ],
}
NATIVE = {"title": "Peat", "authors": ["Ostrel, Mina", {"name": "Holt, Ib", "corresponding": True}]}
TEAM = '"Ostrel, Mina; Holt, Ib"'
FILES = {
    "wos.txt": "FN Clarivate\nVR 1.0\nPT J\nAU Ostrel, M\n   Holt, I\nTI Peat\n"
    "RP Holt, I (corresponding author), Univ Aldmoor, Aldmoor.\nER\n",
    "scopus.csv": "Authors,Title,Correspondence Address,EID\n"
    "Ostrel M.; Holt I.,Peat,I. Holt; Univ Aldmoor; email: ih@a.example,2-s2.0-1\n",
    "scopus.ris": "TY  - JOUR\nAU  - Ostrel, M.\nAU  - Holt, I.\nTI  - Peat\n"
    "N1  - Correspondence Address: Holt, I.; Univ Aldmoor\nER  - \n",
    "openalex.jsonl": json.dumps(OPENALEX),
    "openalex.csv": "title,authorships.raw_author_name,authorships.is_corresponding\n"
    "Peat,Mina Ostrel|Ib Holt,False|True\n",
    "dimensions.csv": "Publication ID,Title,PubYear,Authors,Corresponding Authors\n"
    f'pub.1,Peat,2020,{TEAM},"Holt, Ib (Univ Aldmoor; Brill Institute)"\n',
    "by-name.csv": f'Title,Authors,Corresponding author\nPeat,{TEAM},"I. Holt, Univ Aldmoor"\n',
    "by-row.csv": "Title,Position,Author,Corresponding\nPeat,1,M. Ostrel,no\nPeat,2,Ib Holt,Yes\n",
    "own.jsonl": json.dumps(NATIVE),
}


def paper_of(name, text):
    (paper,), _ = read_bytes(text.encode(), name)
    return paper


@pytest.mark.parametrize("name", FILES)
def test_the_corresponding_author(name):
    assert [m.corresponding for m in paper_of(name, FILES[name]).mentions] == [False, True]


@pytest.mark.parametrize(
    ("written", "common"),
    [("Article; Early Access", "article"), ("News Item", "other"), ("misc", ""), ("", "")],
)
def test_a_type_keeps_the_sources_word(written, common):
    paper = paper_of("own.jsonl", json.dumps(NATIVE | {"type": written}))
    assert (paper.type, paper.source_type) == (common, written)


def test_joined_records_keep_the_issues_year_and_what_either_tells():
    online = paper_of("own.jsonl", json.dumps(NATIVE | {"year": 2022, "type": "JOUR"}))
    plain = tuple(replace(mention, corresponding=False) for mention in online.mentions)
    printed = replace(online, id="p", year=2023, mentions=plain, type="", source_type="")
    for joined in (merge(online, printed), merge(printed, online)):
        assert (joined.year, joined.type, joined.source_type) == (2023, "article", "JOUR")
        assert [m.corresponding for m in joined.mentions] == [False, True]
