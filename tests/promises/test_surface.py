"""A program written against a release keeps working."""

import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
surface = runpy.run_path(str(HERE / "surface.py"))


@pytest.mark.parametrize("release", sorted(HERE.glob("surfaces/*.txt")), ids=lambda path: path.stem)
def test_nothing_public_is_removed_or_renamed(release):
    released = set(release.read_text("utf-8").splitlines())
    assert surface["broken"](released, surface["lines"]()) == []


def test_adding_passes_but_removing_and_demanding_fail():
    broken = surface["broken"]
    released = {"f", "f takes a", "f needs a"}
    assert broken(released, {"f", "f takes a", "f takes b", "g", "g needs c"}) == []
    assert broken(released, {"f", "f takes b", "f needs b"}) == ["f needs b", "gone: f takes a"]
