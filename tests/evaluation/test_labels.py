import pytest

from graphres.errors import InputError
from graphres.evaluation import read_result, read_truth


def test_reads_what_a_spreadsheet_saves(tmp_path):
    path = tmp_path / "truth.csv"
    path.write_bytes("\ufeffPaper_ID;Position;Person\r\n;;\r\n'-1;02;Müller\r\n".encode())
    assert read_truth(path) == {"-1:2": ("Müller", "")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: the header lacks paper_id, position, author_id"),
        (b"p,first,a,1", "line 2: the position 'first'"),
        (b"p,0,a,1\np,1", "line 3: 2 cells under a header of 4"),
        (b"p,0,a,1\np,0,b,1", "line 3: p:0 already has another author_id"),
        (b"p,0,a,nan", "line 2: the confidence 'nan'"),
        (b"p,0,\xe9,1", "not UTF-8"),
    ],
)
def test_a_bad_result_is_refused_with_its_place(tmp_path, content, message):
    path = tmp_path / "result.csv"
    path.write_bytes(content and b"paper_id,position,author_id,confidence\n" + content)
    with pytest.raises(InputError, match=message):
        read_result(path)


def test_contradicting_labels_and_missing_files_are_refused(tmp_path):
    path = tmp_path / "truth.csv"
    with pytest.raises(InputError, match=r"Cannot read .*truth\.csv: No such file"):
        read_truth(path)
    path.write_text("paper_id,position,person\np,0,a\np,0,b\n")
    with pytest.raises(InputError, match="line 3: p:0 was already labelled otherwise"):
        read_truth(path)
