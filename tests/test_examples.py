import runpy
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[1] / "examples" / "find_authors.py"


def test_the_example_tells_its_two_tessalys_apart(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(SCRIPT)])
    runpy.run_path(str(SCRIPT), run_name="__main__")
    report, *authors = capsys.readouterr().out.split("\n\n")
    mentions = dict(author.split("\n", 1) for author in authors)
    assert "6 records, 16 mentions" in report and len(authors) == 6
    assert "lichen2:0 as Tessaly, R." in mentions["Tessaly, Runa M."]
    assert "queue2:1 as Tessaly, R." in mentions["Tessaly, Rufus"]
