"""The index is a cache: whatever happens to it, the answers are those of one made from Neo4j."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from graphres import Library
from graphres.library.index import files, reading
from graphres.library.index.cache import folder_of

OUTSIDE = {
    "title": "Peat bogs emit methane",
    "venue": "Mire Research",
    "authors": ["Ostrel, M.", "T. Varnakis", "Vellmer, Jorn", "Newcomer, Zed"],
}


def answers(library):
    return library.match(OUTSIDE), library.explain("p1:0", "p4:0"), library.explain("p1:0", "h1:0")


def anew(library):
    """The answers of another process, which has only what is on disk."""
    with Library(library.path) as other:
        return answers(other)


@pytest.fixture
def folder(library):
    answers(library)
    return folder_of(library._graph)


@pytest.fixture
def rebuilds(monkeypatch):
    calls = []
    rebuilt = reading.rebuilt
    monkeypatch.setattr(reading, "rebuilt", lambda *given: calls.append(1) or rebuilt(*given))
    return calls


def test_it_follows_every_kind_of_write_without_a_rebuild(library, folder, paper, rebuilds):
    def as_rebuilt():
        followed = answers(library)
        assert anew(library) == followed
        assert not rebuilds
        shutil.rmtree(folder)
        assert anew(library) == followed
        assert rebuilds.pop()

    library.run([paper("p5", 2021, "Peat bogs of the north", "Mire Research", "m Newcomer,_Zed")])
    assert all(match.candidates for match in library.match(OUTSIDE))
    as_rebuilt()
    split = library.split("p3:0").decision
    assert len(library.match(OUTSIDE)[0].candidates) == 2
    as_rebuilt()
    library.undo(split.id)
    library.remove("p5")
    assert library.match(OUTSIDE)[3].candidates == []
    as_rebuilt()


def test_a_corrected_paper_is_weighed_as_it_now_is(library, folder, sheet):
    library.run(sheet("own.csv", [("Drained peat", 2018, "Mire Research", "Quill, Ada")]))
    assert library.match({"title": "Peat", "authors": ["Quill, Ada"]})[0].candidates
    library.resolve(full=True)
    library.run(sheet("own.csv", [("Drained peat", 2018, "Bog Letters", "Quill, Ada")]))
    (match,) = library.match({"title": "Peat", "venue": "Bog Letters", "authors": ["Quill, Ada"]})
    assert "same venue: Bog Letters" in match.candidates[0].reasons


def test_any_damaged_file_is_noticed(library, folder, rebuilds, tmp_path):
    expected = anew(library)
    sound = shutil.copytree(folder, tmp_path / "sound")
    paths = [path for path in sound.rglob("*") if path.is_file() and path.stat().st_size]
    for path in paths:
        data = path.read_bytes()
        middle = len(data) // 2
        for damaged in (
            data[:middle],
            data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :],
        ):
            path.write_bytes(damaged)
            with pytest.raises(files.UnusableError):
                files.load(sound)
        path.write_bytes(data)
    assert files.load(sound).mention_count() == 19

    library.close()
    (folder / "manifest.json").write_bytes(b"")
    assert anew(library) == anew(library) == expected
    assert len(rebuilds) == 1


def test_a_save_that_dies_leaves_the_index_that_was_there(library, folder, paper, monkeypatch):
    before = files.load(folder).revision
    library.load([paper("p5", 2021, "Peat", "Mire Research", "mina")])
    with monkeypatch.context() as patch:
        patch.setattr(files, "_save_state", lambda *_: exit())
        patch.setattr(files, "_remove_parts", lambda *_, **__: None)  # a killed process cannot
        with pytest.raises(SystemExit):
            answers(library)
    assert files.load(folder).revision == before
    anew(library)
    assert files.load(folder).revision != before
    assert len(list(folder.glob("part-*"))) == 3


def test_writes_that_were_not_logged_are_noticed(library, folder, tamper, rebuilds):
    tamper("MATCH (s:Graphres) SET s.tick = s.tick + 1")  # as any commit of an older graphres does
    (match, *_), *_ = answers(library)
    assert rebuilds
    assert match.candidates


def test_a_restored_library_does_not_use_the_index_of_the_one_before(library, folder, tmp_path):
    expected = answers(library)
    library.backup(tmp_path / "backup")
    library.split("p3:0")
    assert answers(library) != expected
    library.restore(tmp_path / "backup", replace=True)
    assert answers(library) == expected


def test_several_may_make_it_at_once(library, folder):
    expected = answers(library)
    shutil.rmtree(folder)
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(anew, [library] * 3)) == [expected] * 3
    assert files.load(folder).mention_count() == 19


def test_a_folder_that_cannot_be_written_is_named(library, folder, caplog):
    expected = answers(library)
    library.close()
    shutil.rmtree(folder)
    folder.touch()
    try:
        assert anew(library) == expected
    finally:
        folder.unlink()
    assert f"cannot keep the index in {folder}" in caplog.text
