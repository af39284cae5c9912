import csv

from graphres import Mention
from graphres.library.updates import causes


def test_an_update_is_told_by_name(library, paper, tmp_path):
    pen_name = paper("n1", 2021, "Sonnets of the salt road", "Verse", "Quillfeldt,_Ansgar")
    library.run([pen_name])
    later = paper("p5", 2023, "Peat bogs after fire", "Mire Research", "mina Drossel,_Hanne")
    library.run([later], claims={("n1", 0): "wil", ("h1", 0): "wil"})
    told = {row.change: row for row in library.describe_changes()}
    assert list(told) == ["joined", "new", "gained"]
    assert "Quillfeldt, Ansgar (a" in told["joined"].summary
    assert "claim" in told["joined"].why
    assert told["new"].summary.endswith('is new, with 1 paper: "Peat bogs after fire" (2023).')
    assert (told["gained"].name, told["gained"].paper_ids) == ("Ostrel, Mina", "p5")

    library.resolve(claims={("n1", 0): ""})
    library.export_changes(tmp_path / "changes.csv")
    rows = list(csv.DictReader((tmp_path / "changes.csv").read_text("utf-8-sig").splitlines()))
    assert [row["change"] for row in rows] == ["parted", "lost"]
    assert "no longer holds" in rows[0]["why"]


def test_identifiers_explain_a_parting():
    class Former:
        mentions = {"p:0": Mention("A", 0, orcid="1"), "q:0": Mention("A", 0, orcid="2")}  # noqa: RUF012
        edges = ()

    assert causes.of_parting(["p:0"], [Former]) == "they have different ORCIDs"
