"""Each notebook runs from top to bottom in a real kernel, and shows what its text speaks of."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SHOWN = {
    "1-from-export-to-authors": ["<h4>Ostrel, Mina", "was formed from", "Moss, Dorian"],
    "2-exploring-the-graph": ["application/vnd.plotly.v1+json", "Community 7", "rank before"],
    "3-evaluating-and-training": ["b3_f1", "strictness 0.75", "my model"],
    "4-ranking-and-map": ["raw_rank", "Falkner-B, Jorin", "application/vnd.plotly.v1+json"],
    "5-a-yearly-report": [
        "not on the list",
        "shared institution",
        "without_self",
        "members",
        "Fractional counts",
    ],
}


def test_every_notebook_is_run_here_and_stored_with_its_output():
    assert {path.stem for path in NOTEBOOKS.glob("*.ipynb")} == SHOWN.keys()
    for path in NOTEBOOKS.glob("*.ipynb"):
        stored = str([cell.get("outputs") for cell in nbformat.read(path, 4).cells])
        assert [text for text in SHOWN[path.stem] if text not in stored] == []


@pytest.mark.parametrize("name", SHOWN)
def test_a_notebook_runs(name, empty, tmp_path, monkeypatch, request):
    monkeypatch.setenv("PLOTLY_RENDERER", "plotly_mimetype")  # or each figure holds all of plotly
    (tmp_path / f"library-{name[0]}").symlink_to(empty)  # so that it starts no second Neo4j
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
    folder = {"metadata": {"path": tmp_path}}
    NotebookClient(notebook, timeout=600, resources=folder, record_timing=False).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    for text in SHOWN[name]:
        assert text in str(outputs)
    if request.config.getoption("--store-notebooks"):
        stored = nbformat.writes(notebook).replace(f"{NOTEBOOKS.parent}/", "")
        (NOTEBOOKS / f"{name}.ipynb").write_text(f"{stored}\n", "utf-8")
