"""From an institution's name to its report, and a year later, against the stand-in."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from graphres import Library

README = Path(__file__).parents[2] / "README.md"


def organisation(id, city, country):
    return {
        "id": f"https://ror.org/{id}",
        "names": [{"value": "Vellmer University", "types": ["ror_display"]}],
        "locations": [{"geonames_details": {"name": city, "country_name": country}}],
        "types": ["education"],
        "status": "active",
    }


@pytest.fixture
def typed(openalex, tmp_path):
    """Run a line as a user types it, with a register of the given organisations."""

    def typed(line, organisations=(("0aaaaaa02", "Basel", "Switzerland"),), **variables):
        dump = tmp_path / "v2.1-2026-01-15-ror-data.json"
        dump.write_text(json.dumps([organisation(*each) for each in organisations]))
        return subprocess.run(
            [sys.executable, "-m", *shlex.split(line, comments=True)],
            cwd=tmp_path,
            env=os.environ | {"GRAPHRES_REGISTER": str(dump)} | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )

    return typed


def test_the_readme_leads_from_a_name_to_a_report(typed, empty, tmp_path):
    (block,) = re.findall(r"^    graphres fetch .*?\n\n", README.read_text("utf-8"), re.M | re.S)
    done = [typed(line, GRAPHRES_LIBRARY=str(empty)) for line in block.strip().splitlines()]
    assert [each.returncode for each in done] == [0, 0, 0], [each.stderr for each in done]
    assert "with its child units" in done[0].stderr
    assert "of the day's budget" in done[0].stderr
    assert "Ostrel" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_an_ambiguous_name_lists_the_choices_and_calls_nobody(typed, openalex):
    two = [("0aaaaaa02", "Basel", "Switzerland"), ("0aaaaaa03", "Leiden", "The Netherlands")]
    done = typed('graphres fetch --institution "Vellmer University" --out w.jsonl.gz', two)
    assert done.returncode == 2
    assert re.search("0aaaaaa02 .*Basel", done.stderr) and "0aaaaaa03" in done.stderr
    assert openalex.requests == []


def test_next_years_fetch_is_an_update_that_can_be_withdrawn(openalex, empty, tmp_path):
    out = tmp_path / "works.jsonl.gz"
    with Library(empty) as library:
        library.fetch(out, institution="0aaaaaa02")
        library.run(out)
        before = list(library.result().rows())
        title = library.paper("W1").title

        openalex.works[0]["title"] += ", corrected"
        openalex.works += map(openalex.work, range(250, 270))
        library.fetch(out, institution="0aaaaaa02")
        loaded, _ = library.run(out)
        assert (loaded.added, loaded.updated) == (20, 1)
        assert {row[:4] for row in before} < {row[:4] for row in library.result().rows()}

        library.unload(loaded.load)
        assert [row[:4] for row in library.result().rows()] == [row[:4] for row in before]
        assert library.paper("W1").title == title
