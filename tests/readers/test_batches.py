"""A file of JSON Lines must read in batches exactly as it does line by line."""

import json
from pathlib import Path

import pytest

import graphres
from graphres import readers
from graphres.errors import InputError
from graphres.readers import batches, limits
from graphres.readers.counting import sourced
from graphres.readers.formats import detection
from graphres.workers import Workers

DEMO = Path(graphres.__file__).with_name("demo.bib")


def line(k, **more):
    record = {"id": f"p{k}", "title": f"Peat in valley number {k}", "year": 2001}
    return json.dumps(record | {"authors": ["Holt, Ib", "et al."]} | more).encode()


ODD = {
    "blank": b"",
    "broken": b'{"authors": [',
    "malformed": line(0, authors=7),
    "duplicate": line(3, id="again"),
    "same id": line(999, id="p3"),
    "no id": line(998, id=None),
    "cp1252": line(997).replace(b"Holt", "Hølt".encode("cp1252")),
    "other format": b'{"id": "W12345", "title": "Fen", "authorships": []}',
    "of another file": line(996, title=readers.read([DEMO])[0][0].title),
}


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BYTES", 500)

    def written(*odd):
        lines = [*map(line, range(40)), *odd, *map(line, range(40, 60))]
        (path := tmp_path / "papers.jsonl").write_bytes(b"\n".join(lines))
        return path

    return written


def line_by_line(source, workers, strict):
    return batches.gather(sourced(detection.read(source), source.report), source, strict)


class Counting(Workers):
    tasks = 0

    def start(self, work, *arguments):
        self.tasks += 1
        return super().start(work, *arguments)


@pytest.mark.parametrize(
    "odd", [*([each] for each in ODD.values()), ODD.values()], ids=[*ODD, "all"]
)
def test_batches_give_the_papers_and_the_report_of_a_plain_read(written, monkeypatch, odd):
    files = [DEMO, written(*odd), DEMO]
    workers = Counting()
    in_batches = readers.read(files, workers=workers)
    assert workers.tasks > 5
    monkeypatch.setattr(batches, "read", line_by_line)
    assert in_batches == readers.read(files)


@pytest.mark.parametrize(
    "odd", [ODD["broken"], line(0, abstract="peat " * 100_000)], ids=["broken", "long"]
)
def test_a_refusal_names_the_line_in_the_file(written, monkeypatch, odd):
    monkeypatch.setattr(limits, "RECORD", 300_000)
    with pytest.raises(InputError, match=r"papers\.jsonl, line 41: "):
        readers.read([written(odd)], strict=True, workers=Workers())
