"""The table of where graphres and a source's author ids disagree."""

import csv

import graphres


def paper(number, name, source_id, orcid=None):
    first = {"name": name, "source_ids": [source_id], "orcid": orcid}
    steady = {"name": "Oona Quarnby", "source_ids": ["scopus:9"]}
    return {"id": f"p{number}", "title": f"Tidal lichen, part {number}", "authors": [first, steady]}


def test_only_disagreements_are_listed(tmp_path):
    papers = [
        paper(1, "Mina Ostrel", "scopus:1", "0000-0002-1825-0097"),
        paper(2, "Mina Ostrel", "scopus:2", "0000-0002-1825-0097"),
        paper(3, "Jorin Falkner", "openalex:A3", "0000-0001-5109-3700"),
        paper(4, "Jorin Falkner", "openalex:A3", "0000-0002-1694-233X"),
    ]
    graphres.resolve(papers).export(tmp_path / "profiles.csv", table="profiles")
    rows = list(csv.DictReader((tmp_path / "profiles.csv").read_text("utf-8-sig").splitlines()))
    by_paper = {row["paper_ids"]: row for row in rows}
    assert {id: row["disagreement"] for id, row in by_paper.items()} == {
        "p1": "one person has several ids",
        "p2": "one person has several ids",
        "p3": "one id has several people",
        "p4": "one id has several people",
    }
    assert by_paper["p1"]["other_source_ids"] == "2"
    assert by_paper["p3"]["other_author_ids"] == by_paper["p4"]["author_id"]
    assert by_paper["p3"]["profile"] == "https://openalex.org/A3"
