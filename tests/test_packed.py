import gzip
import json
import mmap
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphres
from graphres import memory, readers
from graphres.errors import StoreError
from graphres.names import Name
from graphres.packed import PackedPapers, PackedValues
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
def in_files(monkeypatch):
    """Even a few papers then lie in a temporary file."""
    monkeypatch.setattr(memory, "SPOOL_BYTES", 2000)


@given(st.lists(papers, max_size=6), st.dictionaries(st.integers(0, 5), st.none() | papers))
def test_packed_papers_behave_as_their_list(listed, changes):
    changes = {at: paper for at, paper in changes.items() if at < len(listed)}
    held = PackedPapers.of(listed)
    assert list(pickle.loads(pickle.dumps(held))) == list(held) == listed
    assert [held[at] for at in range(-len(listed), len(listed))] == listed * 2
    assert list(held[1:]) == listed[1:]
    assert list(held[::-2]) == listed[::-2]
    assert list(held.by_id()) == sorted(listed, key=lambda paper: paper.id)
    edited = [changes.get(at, paper) for at, paper in enumerate(listed)]
    assert list(held.edited(changes)) == list(filter(None, edited))


def test_edits_land_on_their_papers_among_thousands():
    listed = [Paper(str(k), ()) for k in range(5000)]
    changes = {4999: None, 2048: Paper("new", ()), 2047: None, 3: Paper("other", ())}
    edited = [changes.get(at, paper) for at, paper in enumerate(listed)]
    assert list(PackedPapers.of(listed).edited(changes)) == list(filter(None, edited))


def test_values_that_messagepack_lacks_are_kept():
    original = Paper("o", (), sources=("caf\udce9.bib",))
    record = Record("o", ("\ud800",), (0,), (0,), original=original)
    odd = Paper("\udcff", (Mention("Holt, Ib", 2**70),), citations=-(10**30), records=(record,))
    listed = [Paper("a", ()), odd, Paper("b", (), year="2020", groups=None)]
    held = PackedPapers.of(listed)
    assert list(held) == [held[0], held[1], held[2]] == listed
    assert list(held.ids) == ["a", "\udcff", "b"]
    name = Name("\udce9", "Ib", "", ("e",), ("ib",))
    assert PackedValues.of([name], Name)[0].forenames == ("ib",)


def test_a_users_lists_and_numpy_values_become_plain_ones():
    loose = Paper(np.str_("a"), [Mention("Holt, Ib", 0, ["Brill"])], year=np.int64(2020))
    [paper] = PackedPapers.of([loose])
    assert paper == Paper("a", (Mention("Holt, Ib", 0, ("Brill",)),), year=2020)
    assert type(paper.year) is int


def test_many_values_are_read_back_from_their_file(in_files):
    words = [f"word {k}" for k in range(5000)]
    held = PackedValues.of(words)
    assert isinstance(held.data.base, mmap.mmap)
    backwards = np.arange(len(words))[::-1]
    assert list(held.pick(backwards)) == list(held.take(backwards)) == words[::-1]
    assert list(PackedValues.joined([held, held[:3]])) == words + words[:3]


def test_a_missing_temporary_folder_is_named(in_files, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    assert list(PackedValues.of(["few"])) == ["few"]
    with pytest.raises(StoreError, match=r"gone .*TMPDIR"):
        PackedValues.of(["many"] * 1000)


def test_a_result_is_the_same_with_its_papers_in_a_file(request, tmp_path):
    (twin := tmp_path / "twin.bib").write_bytes(DEMO.read_bytes())
    small = graphres.resolve([DEMO, twin])
    request.getfixturevalue("in_files")
    large = graphres.resolve([DEMO, twin])
    assert large.report.joined == 24
    assert list(large.rows()) == list(small.rows())
    assert large.papers == small.papers


@pytest.mark.parametrize("first", ["a", "z"])
def test_a_file_that_breaks_midway_leaves_none_of_its_papers(tmp_path, first):
    lines = (f'{{"id": "{k}", "authors": ["Holt, Ib"]}}\n' for k in range(20_000))
    (tmp_path / "cut.jsonl.gz").write_bytes(gzip.compress("".join(lines).encode())[:-9])
    (tmp_path / f"{first}.bib").write_bytes(DEMO.read_bytes())
    found, report = readers.read([tmp_path])
    assert (len(found), len(report.skipped)) == (24, 1)


def test_papers_reach_a_worker_whole():
    held = readers.read([DEMO])[0]
    chunks = pickle.loads(pickle.dumps(list(held.chunks(20))))
    assert len(chunks) > 2
    assert [paper for chunk in chunks for paper in chunk] == list(held)
    assert chunks[1].first_mention == held[: chunks[1].first_paper].mention_count


def test_a_result_that_is_built_when_asked_for_is_a_plain_one():
    def fresh():
        return graphres.resolve([DEMO])

    plain = replace(fresh(), notes=["copied"])
    changed = fresh()
    assert json.loads(json.dumps(fresh().author_of)) == plain.author_of
    assert pickle.loads(pickle.dumps(fresh())).confidence == plain.confidence
    assert (repr(fresh()), list(fresh().rows())) == (repr(plain), list(plain.rows()))
    changed.authors.update(dict.fromkeys(changed.authors, "Anon"))
    assert {row[4] for row in changed.rows()} == {"Anon"}
