import json

from typer.testing import CliRunner

from graphres.cli import app


def graphres(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(result.stdout)


def test_a_generated_folder_can_be_resolved_scored_and_learnt_from(tmp_path):
    made = tmp_path / "made"
    out = tmp_path / "authors.csv"
    [load] = graphres("generate", made, "--mentions", 600)
    graphres("run", made / "papers.jsonl.gz", "--no-graph", "--out", out)
    report = graphres("evaluate", made / "truth.csv", out)
    assert report["mentions"] == 600 and report["micro"]["b3_f1"] > 0.8
    [again] = graphres("generate", tmp_path / "again", "--from", made)
    assert again["papers"] == load["papers"]
