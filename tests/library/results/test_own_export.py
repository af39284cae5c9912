"""A library's own bibliography, loaded into it again, brings nothing new."""

import pytest

from graphres.readers import read

TEAMS = [
    [{"name": "Zhang, Lei", "affiliation": "Univ A"}, "中村 健二", "IEEE"],
    ["Peat Study Group", {"name": "Zhang, Lei", "affiliation": "Univ B"}, "Pia Orsk"],
    ["Orsk, P.", "Anonymous", "Ekholt RA Jr.", "et al."],
]
PAPERS = [
    {
        "id": f"my paper {n}" if n else "1",
        "year": 2020,
        "title": title,
        "venue": "Mire",
        "authors": team,
    }
    for n, (title, team) in enumerate(zip(("Peat & CO2", "Salt", "Editorial"), TEAMS, strict=True))
]


@pytest.mark.parametrize("name", ["own.ris", "own.bib"])
def test_it_gives_only_duplicates(blank, tmp_path, name):
    blank.run(PAPERS, claims={("1", 0): "a", ("my paper 1", 1): "b"})
    before = [blank.result().table(table) for table in ("authors", "mentions")]
    blank.export(file := tmp_path / name)
    assert "Zhang-B, Lei" in file.read_text()
    loaded, _ = blank.run(file)
    assert (loaded.added, loaded.corrected) == (0, 0)
    assert [blank.result().table(table) for table in ("authors", "mentions")] == before

    file.write_text(file.read_text().replace("Zhang-B, Lei", "Chang, Lei"))
    assert "Chang, Lei" in {mention.name for paper in read(file)[0] for mention in paper.mentions}
