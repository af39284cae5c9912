"""A corpus that is saved, opened and resolved again."""

from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from graphres.evidence.encoding import storage
from graphres.evidence.encoding.corpus import encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.resolver import resolve
from graphres.resolver.protocol import Constraints, Scope


def arrays(part):
    if isinstance(part, np.ndarray):
        yield part
    elif isinstance(part, tuple):
        for item in part:
            yield from arrays(item)
    elif is_dataclass(part) and not isinstance(part, type):
        for field in fields(part):
            yield from arrays(getattr(part, field.name))


def outcome(resolution):
    return list(resolution.mentions), resolution.labels, resolution.confidence


@pytest.fixture(scope="module")
def first(invented):
    return resolve(invented.papers)


@pytest.fixture
def folder(first, tmp_path):
    storage.save(first.corpus, tmp_path)
    return tmp_path


def test_an_opened_corpus_has_the_same_arrays_in_the_form_that_the_kernels_know(first, folder):
    opened = storage.open(folder)
    pairs = list(zip(arrays(first.corpus), arrays(opened), strict=True))
    assert len(pairs) > 100
    for saved, mapped in pairs:
        np.testing.assert_array_equal(mapped, saved, strict=True)
        assert type(mapped) is np.ndarray
        assert mapped.flags.writeable and mapped.flags.aligned and mapped.flags.c_contiguous
    assert list(opened.papers) == list(first.corpus.papers)
    assert list(opened.forms.names) == list(first.corpus.forms.names)


def test_an_empty_corpus_is_saved_too(tmp_path):
    storage.save(encode([]), tmp_path)
    assert list(storage.open(tmp_path).papers) == []


@pytest.mark.parametrize("name", [storage.ARRAYS, storage.LAYOUT])
@pytest.mark.parametrize("kept", [None, 0, -1])
def test_a_missing_or_short_file_is_one_error(folder, name, kept):
    data = (folder / name).read_bytes()
    (folder / name).unlink()
    if kept is not None:
        (folder / name).write_bytes(data[:kept])
    with pytest.raises(storage.DamagedCorpusError, match="cannot be opened"):
        storage.open(folder)


@pytest.mark.parametrize(
    ("old", "new"), [('"<i8"', '"|O"'), ('"Bag"', '"Path"'), ('"format":', '"format":9')]
)
def test_a_strange_layout_is_refused(folder, old, new):
    layout = folder / storage.LAYOUT
    layout.write_text(layout.read_text().replace(old, new))
    with pytest.raises(storage.DamagedCorpusError):
        storage.open(folder)


def test_a_run_starts_from_all_that_encoding_measured(invented):
    statistics = encode(invented.papers[:50]).statistics
    assert list(statistics.for_run().arrays) == list(statistics.arrays)


def test_what_a_run_learns_does_not_reach_the_next(invented, first, folder):
    claims = dict(sorted(invented.truth.items())[::3])
    claimed = resolve(storage.open(folder, first.corpus.statistics), Constraints(claims=claims))
    assert "claims.weights" in claimed.corpus.statistics.arrays
    assert "claims.weights" not in first.corpus.statistics.arrays
    again = resolve(claimed.corpus, similar=first.similar)
    assert outcome(again) == outcome(first)
    assert list(again.corpus.statistics.arrays) == list(first.corpus.statistics.arrays)


def test_a_scope_resolves_a_corpus_as_it_does_its_papers(invented, first):
    papers = invented.papers[:100]
    corpus = encode(papers, load_statistics(first.statistics()))
    scope = Scope(set(list(corpus.ids)[::2]), {}, first.statistics())
    assert outcome(resolve(corpus, scope=scope)) == outcome(resolve(papers, scope=scope))
