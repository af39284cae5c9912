"""The commands, as a user types them."""

import gc
import json
import subprocess
import sys
from pathlib import Path

import pytest

import graphres
from graphres.cli import main

DEMO = Path(graphres.__file__).with_name("demo.bib")


@pytest.fixture
def call(capsys, monkeypatch, tmp_path):
    """Run a command in this process, and return its exit code and both outputs."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRAPHRES_LIBRARY", "")
    thresholds = gc.get_threshold()

    def call(*arguments):
        with pytest.raises(SystemExit) as end:
            main([str(argument) for argument in arguments])
        return end.value.code, *capsys.readouterr()

    yield call
    gc.set_threshold(*thresholds)


@pytest.fixture
def ok(call, empty):
    """Run a command that must succeed on the shared library, and return what it printed."""

    def ok(*arguments):
        code, out, err = call(*arguments, "--library", empty)
        assert code == 0, err
        return json.loads(out) if "--json" in arguments else out

    return ok


def test_a_merge_against_the_evidence_is_made_with_a_warning(ok, call, empty):
    ok("run", DEMO)
    code, out, err = call("merge", "moss2014:0", "tan2018:1", "--library", empty)
    assert (code, "Recorded as" in out) == (0, True)
    assert "the evidence is against moss2014:0 and tan2018:1: " in err


def test_run_gives_the_same_file_with_and_without_the_graph(ok, call):
    summary = ok("run", DEMO, "--out", "graph.csv", "--json")
    assert (summary["added"], summary["mentions"], summary["run"]) == (24, 64, "run-1")
    assert {"read", "write papers", "resolve", "write authors"} <= summary["seconds"].keys()
    code, out, err = call("run", DEMO, "--no-graph")
    assert (code, "64 mentions are" in err) == (0, True)
    assert out.splitlines() == Path("graph.csv").read_text("utf-8-sig").splitlines()
    assert "Nothing was new" in ok("run", DEMO)
    assert not Path("graphres-library").exists()


def test_a_run_ends_in_the_top_authors_and_the_next_step(ok, call):
    out = ok("run", DEMO, "--out", "graph.csv", "--table", "authors")
    code, plain, _ = call("run", DEMO, "--no-graph", "--out", "plain.csv", "--table", "authors")
    assert (code, Path("plain.csv").read_bytes()) == (0, Path("graph.csv").read_bytes())
    for text in (out, plain):
        assert len(text.partition("written as\n")[2].partition("\n\n")[0].splitlines()) == 10
        assert "Ostrel, Mina; " in text
    assert "Next: `graphres " in out

    Path("staff.csv").write_text("id,name\n1,Mina Ostrel\n2,Femi Lund\n3,X. Qiao\n")
    out = ok("roster", "staff.csv", "--out", "papers.csv")
    assert "3 people: 1 found" in out and "1 unclear; 1 not found" in out
    assert Path("papers.csv").read_text("utf-8-sig").count("\n1,") >= 5
    assert call("roster", "staff.csv", "--out", "staff.csv")[0] == 2


def test_a_tour_of_the_commands(ok):
    assert "was formed from" in ok("demo")
    assert "Sphagnum regrowth" in ok("show", "varnakis2018:0")
    assert ok("search", "varn", "--json")["authors"][0]["name"] == "Varnakis, Theodora"
    assert "Show one by its id" in ok("show", "Qiao")
    assert "log-odds" in ok("explain", "moss2014:0", "moss2020:0")
    assert "vertex_similarity" in ok("query")
    assert len(ok("query", "most-prolific", "--param", "limit=3", "--json")) == 3
    assert ok("query", "RETURN $n + 1 AS n", "--param", "n=1", "--json") == [{"n": 2}]
    assert "Orsk, Pia" in ok("changes")
    assert "run-1" in ok("changes", "--runs")
    assert "change,author_id,name" in ok("changes", "--out", "-")
    assert "for want of a type" in ok("export", "2019.csv", "--years", "2019", "--type", "article")
    Path("staff.csv").write_text("name,department\nMina Ostrel,Peat\nBen Yarrow,Fens\n")
    assert "Fens,1," in ok("roster", "staff.csv", "--table", "departments")
    assert "Wrote r.html" in ok("report", "r.html", "--staff", "staff.csv", "--years", "2016-2021")
    assert ok("report", "r.html", "--json")["totals"]["papers"] == 24
    assert "Peat" in ok("query", "department_collaboration", "--param", "departments=@staff.csv")
    assert ok("review", "--json")[0]["gain"] > 0
    Path("new.jsonl").write_text('{"id": "n", "authors": ["Newcomer, Zed"]}')
    assert "n:0 Newcomer, Zed: new" in ok("match", "new.jsonl")

    merge = ok("merge", "moss2014:0", "tan2018:1", "--by", "ada", "--note", "pen name", "--json")
    assert "Recorded as" in ok("split", "ostrel2016:0")
    assert "Recorded as" in ok("differ", "tan2018:0", "ostrel2016:1")
    assert "Recorded as" in ok("rename", "tan2018:0", "Tan, W. L.")
    assert "pen name" in ok("decisions")
    assert "Undid" in ok("undo", merge["id"])
    ok("decisions", "--export", "decisions.jsonl")
    assert "0 new decisions" in ok("decisions", "--import", "decisions.jsonl")

    load = ok("load", "new.jsonl", "--json")["load"]
    assert "new.jsonl: 1 record, SHA-256" in ok("loads")
    assert "Would remove 1 paper" in ok("unload", load, "--dry-run")
    assert "Removed 1 paper" in ok("unload", load)
    assert "1 paper added" in ok("load", "new.jsonl")
    assert "Removed 1 paper" in ok("remove", "tan2018")
    assert ok("resolve", "--json")["changes"]["new"] == 1
    ok("db", "backup", "backup.gz")
    assert "24 papers" in ok("db", "restore", "backup.gz", "--replace")
    ok("export", "authors.gexf")
    assert ok("check", "--json")["ok"]


def test_a_parameter_past_64_bits_is_bad_input(call, empty):
    code, _, err = call("query", "RETURN $n", "--param", f"n={2**63}", "--library", empty)
    assert (code, "too large" in err) == (2, True)


def test_the_demo_stays_out_of_a_library_in_use(ok, call, empty):
    Path("own.jsonl").write_text('{"authors": ["Orsk, Pia"]}')
    ok("load", "own.jsonl")
    assert call("--library", empty, "demo")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "missing.bib"], "missing.bib"),
        (["run", DEMO, "--out", "a.xls"], "cannot tell the format"),
        (["run", DEMO, "--method", "guess"], "guess"),
        (["run", DEMO, "--fusion", "guess"], "guess"),
        (["run", DEMO, "--model", "nowhere"], "nowhere"),
        (["run", DEMO, "--strictness", "nan"], "strictness"),
        (["run", DEMO, "--claims", DEMO], "line 1"),
        (["run", DEMO, "--column", "authors"], "KEY=VALUE"),
        (["run", DEMO, "--jobs", "0"], "--jobs"),
        (["db", "restore", DEMO], "not a graphres backup"),
        (["train", "--out", "model"], "--decisions"),
        (["frobnicate"], "No such command"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_makes_nothing(call, arguments, cause):
    code, out, err = call(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], {"numpy", "neo4j"}),
        (["run", "a.jsonl", "--no-graph"], {"sklearn", "neo4j", "pandas", "networkx", "lxml"}),
    ],
)
def test_light_commands_import_nothing_heavy(tmp_path, arguments, heavy):
    (tmp_path / "a.jsonl").write_text('{"authors": ["Orsk, Pia"]}')
    command = [sys.executable, "-X", "importtime", "-m", "graphres", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not heavy & imported


def test_library_commands_import_no_pandas(empty):
    script = "import atexit, sys; atexit.register(lambda: print(sorted(sys.modules)))"
    script += "; from graphres.cli import main; main()"
    command = [sys.executable, "-c", script, "search", "--library", empty]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "'neo4j'" in imported
    assert "'pandas'" not in imported
