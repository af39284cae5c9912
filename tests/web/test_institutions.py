import json

import pytest

from graphres import Library
from graphres.cli import main

PLACES = "Brill University, Oslo, Norway", "Holt Brill Univ, Oslo, Norway"
PAPERS = [
    {"id": "a", "title": "Peat", "authors": [{"name": "Mina Ostrel", "affiliation": list(PLACES)}]}
]


def test_a_pair_in_doubt_is_answered_over_http(blank_api, empty):
    with Library(empty) as library:
        library.run(PAPERS)
    (doubt,) = blank_api.get("/institution-doubts").json()["doubts"]
    answer = {"kind": "same-institution", "a": doubt["a"]["id"], "b": doubt["b"]["id"]}
    decision = blank_api.post("/decisions", json=answer).json()["decision"]
    shown = blank_api.get(f"/institutions/{answer['b']}").json()
    assert (shown["institution"]["id"], len(shown["spellings"])) == (answer["a"], 2)
    assert blank_api.get("/institutions/Orsk").status_code == 404
    blank_api.delete(f"/decisions/{decision['id']}")
    assert blank_api.get("/institutions", params={"q": "brill"}).json()["total"] == 2


def test_the_commands_show_join_and_count_with_parents(empty, capsys, tmp_path):
    def said(*arguments):
        with pytest.raises(SystemExit) as end:
            main([*arguments, "--library", str(empty)])
        assert not end.value.code
        return capsys.readouterr().out

    hospital = {"title": "Bogs", "authors": ["Ib Holt"], "addresses": ["Brill Univ Hosp, Norway"]}
    (tmp_path / "a.json").write_text(json.dumps([*PAPERS, hospital]))
    table = said("run", str(tmp_path / "a.json"), "--table", "institutions", "--with-parents")
    assert ",Brill University,,Oslo,Norway,2,1.5," in table
    assert "Units: Brill Univ Hosp" in said("institutions", "Univ Brill")
    assert "Recorded as" in said("same-institution", "Univ Brill", "Holt Brill Univ")
    assert "Brill University and Holt Brill Univ" in said("decisions")
