"""Libraries that were copied in part. None of them may reach Neo4j."""

import shutil

import pytest

from graphres import Library
from graphres.errors import StoreError
from graphres.store.server import integrity
from graphres.store.server.managed import check_startable

pytestmark = pytest.mark.managed
NODES = "databases/neo4j/neostore.nodestore.db"


@pytest.fixture
def home(server, tmp_path):
    """A copy of the shared server's folder, which is never started."""
    ignore = shutil.ignore_patterns("logs", "schema", "*lock", "pid")
    return shutil.copytree(server / "neo4j", tmp_path / "neo4j", ignore=ignore)


def contents(home):
    return {path: path.stat().st_mtime_ns for path in (home / "data").rglob("*")}


@pytest.mark.parametrize("late", ["", "databases/neo4j", "transactions", NODES])
def test_a_missing_part_is_refused_until_it_arrives(home, late):
    part = home / "data" / late
    aside = home.parent / "aside"
    part.rename(aside)
    before = contents(home)
    with pytest.raises(StoreError, match=r"is incomplete: neo4j/data/\S+ is missing"):
        Library(home.parent, create=False).overview()
    assert contents(home) == before
    aside.rename(part)
    check_startable(home)


def test_a_stopped_library_knows_each_of_its_files(home):
    integrity.record(home)
    (home / "data" / "databases" / "neo4j" / ".DS_Store").write_text("left by a Mac")
    check_startable(home)
    (home / "data" / "databases" / "system" / "neostore").write_text("cut sh")
    with pytest.raises(StoreError, match="system/neostore is not as its server left it"):
        check_startable(home)
    (home / "password").unlink()  # the system database is then rebuilt
    check_startable(home)
