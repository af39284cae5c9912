"""What users stored with a release opens whole.

Each folder of `releases` was made with one release, by the steps in its `commands.txt`.
"""

import csv
import gzip
import json
import tarfile
from collections import defaultdict
from pathlib import Path

import pytest

import graphres
from graphres import Library
from graphres.store.server import stop

FOLDERS = sorted(Path(__file__).parent.glob("releases/*/"))
pytestmark = pytest.mark.parametrize("release", FOLDERS, ids=lambda folder: folder.name)


def recorded(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return [
            (p, int(at), *rest, float(sure)) for p, at, *rest, sure in list(csv.reader(file))[1:]
        ]


def people(rows):
    """Who is who, and under which id. Confidence and the name shown may improve."""
    mentions = defaultdict(set)
    for paper, position, _, author, *_ in rows:
        mentions[author].add((paper, position))
    return mentions


def decided(release):
    _, *lines = (release / "decisions.jsonl").read_text("utf-8").splitlines()
    return [[json.loads(line)[key] for key in ("id", "kind", "by", "at", "note")] for line in lines]


def assert_whole(library, release):
    """It holds the recorded result and decisions, and goes on working."""
    assert list(library.result().rows()) == recorded(release / "result.csv")
    assert [[d.id, d.kind, d.by, d.at, d.note] for d in library.decisions()] == decided(release)
    with gzip.open(release / "backup.jsonl.gz", "rt", encoding="utf-8") as backup:
        stored = backup.read()
    assert all(d.id in stored for d in library.decisions(undone=True))
    assert len(library.decisions(undone=True)) > len(library.decisions())
    assert library.check() == []
    assert library.explain(library.search().authors[0].id).steps
    assert library.match(release / "papers.bib")[0].author_id

    assert library.load(release / "papers.bib").added == 0
    assert library.resolve().full  # as the first run after an upgrade is
    assert people(library.result().rows()) == people(recorded(release / "result.csv"))
    for decision in reversed(library.decisions()):
        assert library.undo(decision.id).decision.undone_at
    assert library.check() == []


@pytest.mark.slow
@pytest.mark.managed
def test_a_library_opens_whole(release, tmp_path):
    with tarfile.open(release / "library.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    try:
        with Library(tmp_path / "library", create=False) as library:
            assert_whole(library, release)
    finally:
        stop(tmp_path / "library")


def test_a_backup_restores_whole(release, empty):
    with Library(empty) as library:
        library.restore(release / "backup.jsonl.gz")
        assert_whole(library, release)


def test_decisions_import_whole(release, empty):
    with Library(empty) as library:
        library.run(release / "papers.bib")
        imported = library.import_decisions(release / "decisions.jsonl")
        assert [[d.id, d.kind, d.by, d.at, d.note] for d in imported] == decided(release)
        assert people(library.result().rows()) == people(recorded(release / "result.csv"))
        for decision in imported:
            if decision.kind == "name":
                assert library.author(decision.first[0]).name == decision.name
        assert "name" in {decision.kind for decision in imported}
        assert library.check() == []


def test_a_model_gives_its_authors(release):
    rows = graphres.resolve(release / "papers.bib", model=release / "model").rows()
    assert people(rows) == people(recorded(release / "model-result.csv"))
