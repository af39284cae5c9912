import csv
import gzip
import json
from pathlib import Path

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres import InputError, Mention, Paper, StoreError, writers
from graphres.evaluation import read_result
from graphres.library.results import Result


@pytest.fixture
def result():
    paper = Paper("=p", (Mention("@Müller,\x01 R.", 0), Mention("Orsk, Pia", 2)))
    return Result([paper], {"=p:0": "a1"}, {"=p:0": 0.5}, {"a1": "+Müller\x01 <R>"})


def test_csv_has_a_byte_order_mark_and_no_live_formula(result, tmp_path):
    result.export(path := tmp_path / "a.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfpaper_id,position,name,author_id,")
    assert list(csv.reader(path.read_text("utf-8-sig").splitlines()))[1:] == [
        ["'=p", "0", "'@Müller,  R.", "a1", "'+Müller  <R>", "0.5"],
        ["'=p", "2", "Orsk, Pia", "", "", ""],
    ]


def test_json_lines_keep_text_as_it_is(result, tmp_path):
    result.export(path := tmp_path / "a.jsonl.gz")
    first, second = map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
    assert (first["paper_id"], first["confidence"], second["author_id"]) == ("=p", 0.5, None)


def test_the_name_given_decides_on_compression(result, tmp_path, symlink):
    link = symlink(tmp_path / "latest.csv.gz", tmp_path / "2026")
    for path in tmp_path / "A.CSV.GZ", link:
        result.export(path)
        assert b"paper_id" in gzip.decompress(path.read_bytes())
        assert read_result(path).authors == {"=p:0": "a1"}


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_graphs_are_well_formed(result, tmp_path, format):
    result.export(path := tmp_path / f"a.{format}")
    assert getattr(networkx, f"read_{format}")(path).nodes["a1"]["label"] == "+Müller <R>"


@given(st.text("=+-@\t a1"))
def test_guarding_is_reversible(text):
    assert not writers.guarded(text).startswith(tuple("=+-@\t"))
    assert writers.text.unguarded(writers.guarded(text)) == text or "\t" in text


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.csv").write_text("old")
    with pytest.raises(KeyError), writers.output(path) as file:
        file.write(b"new")
        raise KeyError
    assert [(found.name, found.read_text()) for found in tmp_path.iterdir()] == [("a.csv", "old")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_a_clear_error(result):
    with pytest.raises(StoreError, match="No space left"):
        result.export("/dev/full", "csv")


@pytest.mark.parametrize("name", ["a.xls", "nowhere/a.csv"])
def test_bad_paths_are_refused(result, tmp_path, name):
    with pytest.raises(InputError):
        result.export(tmp_path / name)
