import numpy as np
import pytest

from graphres.cli.research.generate import generate
from graphres.evidence.encoding.corpus import encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.resolver.explanation.comparison import compare
from graphres.resolver.explanation.known import UNRESOLVED, KnownAuthors
from graphres.resolver.explanation.rivals import Query
from graphres.resolver.protocol import Settings
from graphres.training import collection


@pytest.fixture(scope="session")
def invented(tmp_path_factory):
    """A generated, labelled collection of about 4,000 mentions."""
    folder = tmp_path_factory.mktemp("generated") / "papers"
    generate(folder, mentions=4000)
    return collection.read(folder)


@pytest.fixture
def small_batches(monkeypatch):
    """A few thousand mentions are then cut up as millions are."""
    for name, size in {
        "evidence.encoding.corpus.CHUNK": 1500,
        "evidence.encoding.spellings.BATCH": 700,
        "resolver.schedule._BATCH": 1500,
        "resolver.blocking.cross_block._BATCH": 100,
        "resolver.blocking.similar_names.NAMES_AT_ONCE": 700,
        "resolver.blocking.similar_names.KEYS_AT_ONCE": 5000,
        "resolver.execution.dask.TASK": 2500,
        "memory.SPOOL_BYTES": 1000,
    }.items():
        monkeypatch.setattr(f"graphres.{name}", size)


def _scene(papers, first, second, authors=None, statistics=None, claims=None):
    corpus = encode(papers, load_statistics(statistics) if statistics else None)
    ids = sorted(set((authors or {}).values()))
    author = np.full(len(corpus.paper), UNRESOLVED)
    for mention, id in (authors or {}).items():
        author[corpus.index[mention]] = ids.index(id)
    sizes = np.bincount(author[author >= 0], minlength=len(ids))
    sides = (np.array(sorted(map(corpus.index.get, side))) for side in (first, second))
    return KnownAuthors(corpus, author, claims or {}, ids, sizes), *sides


@pytest.fixture
def scene():
    """A function that encodes papers, and gives them with the numbers of two lists of mentions."""
    return _scene


@pytest.fixture
def compared():
    """A function that compares the first mentions of the papers "a" and "b"."""

    def compared(papers, statistics=None):
        known, first, second = _scene(papers, ["a:0"], ["b:0"], statistics=statistics)
        nobody = np.zeros(0, int)
        [[comparison]] = compare(known, [Query(first, nobody, nobody, other=second)], Settings())
        return comparison

    return compared
