import pytest

from graphres.cli.research.generate import generate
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
        "resolver.blocking.similar_names._BATCH": 700,
        "resolver.blocking.similar_names._SORTED": 5000,
        "resolver.execution.dask.TASK": 2500,
        "memory.SPOOL_BYTES": 1000,
    }.items():
        monkeypatch.setattr(f"graphres.{name}", size)
