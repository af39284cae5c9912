import json

import pytest
from typer.testing import CliRunner

from graphres.cli import app

RESULT = """paper_id,position,name,author_id,author_name,confidence
p,0,"Moss, Ida",a1,,1
q,0,"Moss, I.",a1,,1
r,0,"Haverkort, Ida",a2,,1
"""


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "truth.csv").write_text("paper_id,position,person\np,0,ida\nq,0,ida\nr,0,ida\n")
    (tmp_path / "result.csv").write_text(RESULT)
    (tmp_path / "claims.csv").write_text("paper_id,position,person\nr,0,ida\n")
    return lambda *more: (
        CliRunner().invoke(app, ["evaluate", "truth.csv", "result.csv", *more]).stdout
    )


def test_reports_metrics_blocking_and_calibration(evaluate):
    report = json.loads(evaluate("--json"))
    assert report["micro"]["b3_r"] == pytest.approx(5 / 9)
    assert report["blocking_recall"]["block"] == pytest.approx(1 / 3)
    assert report["calibration"]["ece"] == pytest.approx(1 / 3)
    assert "3 labelled mentions of 1 person in 1 group, resolved to 2 authors." in evaluate()


def test_skip_leaves_mentions_out(evaluate):
    assert json.loads(evaluate("--skip", "claims.csv", "--json"))["micro"]["b3_f1"] == 1


def test_partial_labels_get_an_interval_and_a_warning(evaluate, tmp_path):
    assert json.loads(evaluate("--json"))["partial"] is None
    (tmp_path / "truth.csv").write_text("paper_id,position,person\np,0,ida\n")
    assert "Labels cover 1 of 3 mentions" in evaluate()
    assert "F1 0.000 to 1.000" in evaluate()
    assert "flatter the score" in evaluate()
