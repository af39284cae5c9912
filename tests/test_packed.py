import gzip
import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphres
from graphres import packed, readers
from graphres.records import Mention, Paper, Record

DEMO = Path(graphres.__file__).with_name("demo.bib")
words = st.lists(st.text(), max_size=2).map(tuple)
mentions = st.builds(Mention, st.text(), st.integers(0, 99), words, st.none() | st.text())
plain = st.builds(Paper, st.text(), st.lists(mentions, max_size=3).map(tuple), keywords=words)
records = st.builds(
    Record, st.text(), words, st.just((0,)), st.just((1,)), original=st.none() | plain
)
papers = plain | st.builds(Paper, st.text(), st.just(()), records=st.tuples(records))


@pytest.fixture
def always(monkeypatch):
    """A function after which even a few papers are packed, and spill into the file."""

    def always():
        monkeypatch.setattr(packed, "LARGE", 5)
        monkeypatch.setattr(packed, "_BUFFER", 2000)

    return always


@given(st.lists(papers, max_size=6), st.dictionaries(st.integers(0, 5), st.none() | papers))
def test_packed_papers_behave_as_their_list(listed, changes):
    changes = {at: paper for at, paper in changes.items() if at < len(listed)}
    found = packed.PackedPapers(listed)
    assert pickle.loads(pickle.dumps(found)) == list(found) == listed
    assert list(found[1:]) == listed[1:]
    assert list(packed.by_id(found)) == packed.by_id(listed)
    assert list(packed.edited(found, changes)) == packed.edited(listed, changes)


def test_a_large_input_gives_the_result_of_a_small_one(always, tmp_path):
    (twin := tmp_path / "twin.bib").write_bytes(DEMO.read_bytes())
    small = graphres.resolve([DEMO, twin])
    always()
    large = graphres.resolve([DEMO, twin])
    assert isinstance(readers.read([DEMO])[0], packed.PackedPapers) and large.report.joined == 24
    streamed = list(large.rows())
    assert (large.papers, large.author_of) == (small.papers, small.author_of)
    assert streamed == list(large.rows()) == list(small.rows())
    assert large.table("authors") == small.table("authors")
    assert large._questions() == small._questions()


@pytest.mark.parametrize("first", ["a", "z"])
def test_a_file_that_breaks_midway_leaves_none_of_its_papers(always, tmp_path, first):
    lines = (f'{{"id": "{k}", "authors": ["Holt, Ib"]}}\n' for k in range(20_000))
    (tmp_path / "cut.jsonl.gz").write_bytes(gzip.compress("".join(lines).encode())[:-9])
    (tmp_path / f"{first}.bib").write_bytes(DEMO.read_bytes())
    always()
    found, report = readers.read([tmp_path])
    assert (len(found), len(report.skipped)) == (24, 1)


def test_papers_reach_a_worker_whole():
    found = readers.read([DEMO])[0]
    for papers in (found, packed.PackedPapers(found)):
        chunks = pickle.loads(pickle.dumps(list(packed.chunks(papers, 20))))
        assert len(chunks) > 2 and [paper for chunk in chunks for paper in chunk] == found
        assert chunks[1].first_mention == packed.count_mentions(found[: chunks[1].first_paper])


def test_a_result_that_is_built_when_asked_for_is_a_plain_one():
    def fresh():
        return graphres.resolve([DEMO])

    plain, changed = replace(fresh(), notes=["copied"]), fresh()
    assert json.loads(json.dumps(fresh().author_of)) == plain.author_of
    assert pickle.loads(pickle.dumps(fresh())).confidence == plain.confidence
    assert (repr(fresh()), list(fresh().rows())) == (repr(plain), list(plain.rows()))
    changed.authors.update(dict.fromkeys(changed.authors, "Anon"))
    assert {row[4] for row in changed.rows()} == {"Anon"}
