"""`rewrite` as a user types it, and its files as other tools read them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from graphres import Library
from graphres.cli.rewrite import rewrite

SAMPLES = Path(__file__).parents[1] / "readers" / "samples"
WOS = """PT J
AU Tan, W
   Tan, W
   Vellmer, J
AF Tan, Weilun
   Tan, Weilun
   VELLMER, JORN
TI Peat of alpine meadow soils
SO Journal of Meadow Science
EM j.vellmer@aldmoor.example
PY 2020
UT WOS:000000000000003
ER

EF
"""
PEOPLE = {"Vellmer, Jörn", "Ostrel, Mina", "Irazu Beltrán, Noel", "Yarrow, Ben"}
PEOPLE |= {"Tan, Weilun", "Tan-B, Weilun"}


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    path = tmp_path_factory.mktemp("exports") / "savedrecs.txt"
    text = (SAMPLES / "wos.txt").read_text("utf-8").replace("EF\n", WOS)
    path.write_text(text, "utf-8-sig")
    return path


def test_another_tool_counts_our_authors(export, tmp_path):
    metaknowledge = pytest.importorskip("metaknowledge")
    command = [sys.executable, "-m", "graphres", "rewrite", export, SAMPLES / "pubmed.nbib"]
    done = subprocess.run(
        [*command, "--out", tmp_path, "--no-graph", "--jobs", "1"], capture_output=True, text=True
    )
    assert (done.returncode, "8 names replaced" in done.stdout) == (0, True), done.stderr
    assert "pubmed.nbib: MEDLINE cannot be rewritten" in done.stderr
    records = metaknowledge.RecordCollection(str(tmp_path / export.name))
    assert set(records.networkCoAuthor()) == PEOPLE
    short = {"Vellmer, J", "Ostrel, M", "Irazu Beltrán, N", "Yarrow, B", "Tan, W", "Tan-B, W"}
    assert {name for record in records for name in record["AU"]} == short


def test_a_librarys_decisions_reach_the_files(export, tmp_path, empty, capsys):
    with Library(empty) as library:
        library.run([export])
        library.rename("WOS:000000000000002:1", "Yarrow, Benedict")
    rewrite([str(export)], tmp_path, jobs=1, library=Path(empty), json=True)
    (file,) = json.loads(capsys.readouterr().out)["files"]
    assert (file["labelled"], file["unlabelled"]) == (8, 0)
    assert "[Yarrow, Benedict] Univ Aldmoor" in (tmp_path / export.name).read_text("utf-8")


def test_a_record_that_the_library_fills_up_gets_its_labels(tmp_path, empty, capsys):
    entry = "@article{holt20, author={%s}, title={Peat under winter snow}, year=2020%s}"
    (tmp_path / "mine.bib").write_text(entry % ("Holt, Ib and Orsk, Pia", ", doi={10.5555/a}"))
    (tmp_path / "theirs.bib").write_text(entry % ("Holt, I. and Orsk, P.", ""))
    with Library(empty) as library:
        library.run([tmp_path / "mine.bib"])
    rewrite([str(tmp_path / "theirs.bib")], tmp_path / "out", jobs=1, library=Path(empty))
    assert "{Holt, Ib and Orsk, Pia}" in (tmp_path / "out" / "theirs.bib").read_text("utf-8")
