"""Folders, archives, standard input, the report and the limits."""

import bz2
import gzip
import io
import json
import lzma
import sys
import tracemalloc
import zipfile

import pytest

from graphres.errors import InputError
from graphres.readers import limits, read, read_bytes, read_objects
from graphres.records import Paper
from graphres.store.server.home import State, home_of, locked, write_state

GOOD = b'{"id": "a", "authors": ["Ib Holt", "DES Collaboration", "et al."]}\n'
OTHER = b'{"id": "b", "authors": ["Mina Ostrel"]}\n'


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def test_a_folder_reports_what_it_cannot_read(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "a.jsonl").write_bytes(GOOD)
    (tmp_path / "README.md").write_text("# Exports\n\n## Authors\n\nIb Holt\n")
    (tmp_path / ".DS_Store").write_bytes(b"\0\0")
    (tmp_path / "out.csv").write_text("paper_id,position,name,author_id,author_name,confidence\n")
    (tmp_path / "cut.gz").write_bytes(gzip.compress(OTHER * 50_000)[:-200])
    papers, report = read([tmp_path, tmp_path / "sub" / "a.jsonl"])
    assert [(paper.id, paper.sources) for paper in papers] == [("a", ("a.jsonl",))]
    assert [skip.reason[:16] for skip in report.skipped] == [
        "not a format tha",
        "the compressed d",
        "this is a result",
    ]
    with pytest.raises(InputError, match=r"README\.md"):
        read([tmp_path], strict=True)


def test_a_library_in_the_folder_is_passed_over(tmp_path):
    (tmp_path / "neo4j").mkdir()
    (tmp_path / "neo4j" / "a.jsonl").write_bytes(GOOD)
    with locked(home := home_of(tmp_path / "graphres-demo")):
        write_state(home, State("2026.08.1"))
        (home / "debug.log").write_text('{"type": "start", "message": "Started."}\n')
    assert [paper.id for paper in read([tmp_path], strict=True)[0]] == ["a"]


def test_a_link_to_a_folder_that_is_not_read_is_reported(tmp_path, symlink):
    for name, data in ("here", GOOD), ("there", OTHER):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.jsonl").write_bytes(data)
        symlink(tmp_path / "here" / f"to-{name}", tmp_path / name)
    papers, report = read([tmp_path / "here"])
    (skip,) = report.skipped
    assert len(papers) == 1 and "to-there: a link to a folder" in str(skip)
    assert len(read([tmp_path / "here", tmp_path / "here" / "to-there"], strict=True)[0]) == 2


def test_archives_within_archives(load):
    inner = zipped({"b.jsonl.xz": lzma.compress(OTHER), "__MACOSX/._b": b"\0"})
    papers = load(zipped({"x/a.bz2": bz2.compress(GOOD, 1), "x/inner.zip": inner}))
    assert [paper.sources for paper in papers] == [("a.bz2",), ("b.jsonl.xz",)]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(GOOD))))
    assert read(["-"])[0][0].sources == ("stdin",)


def test_the_report_counts_and_locates():
    _, report = read_bytes(GOOD + b"{broken\n" + OTHER + OTHER.replace(b"Mina Ostrel", b"-"), "p")
    assert report.lines() == [
        "p (JSON Lines): 3 records, 2 mentions",
        "1 author list cut short by the source",
        "1 group author not counted as people",
        '2 placeholders such as "Anonymous" or "et al." left out',
        "1 record without a personal author",
        "Skipped p, line 2: not valid JSON "
        "(a key in double quotes is missing, or a comma is too many, at column 2)",
    ]
    assert json.loads(json.dumps(report.to_dict()))["skipped"][0]["place"] == "line 2"


ENTRIES = ["Holt, Ib", "Jr.", "II", "[Anonymous]", "Ostrel, Mina", "et al."]


@pytest.mark.parametrize(
    "export",
    [
        json.dumps({"authors": [*ENTRIES, " "]}),
        json.dumps([{"author": [{"literal": entry} for entry in ENTRIES]}]),
        f"@article{{a, author = {{{' and '.join(ENTRIES)}}}}}",
        "TY  - JOUR\n" + "".join(f"AU  - {entry}\n" for entry in ENTRIES) + "ER  - ",
        "PT J\nAU " + "\n   ".join(ENTRIES) + "\nER",
        f'Title,Authors\nSoil,"{"; ".join(ENTRIES)}"',
        "\t".join(f"Author {n}" for n in range(1, 9)) + "\n" + "\t".join([*ENTRIES, "", ""]),
    ],
    ids=["native", "csl", "bibtex", "ris", "wos", "one cell", "numbered columns"],
)
def test_placeholders_are_counted_and_keep_their_positions(export):
    (paper,), report = read_bytes(export.encode(), "p", strict=True)
    assert type(paper) is Paper
    assert [mention.position for mention in paper.mentions] == [0, 4]
    assert (report.to_dict()["placeholders"], report.truncated) == (4, 1)


def test_an_address_among_the_authors_is_counted():
    authors = [{"literal": "Ib Holt"}, {"literal": "4 Fen Road, Aldmoor, 90210, Norland"}]
    _, report = read_objects([{"author": authors}])
    assert (report.mentions, report.placeholders) == (1, 1)


def test_strict_fails_on_any_skip(load):
    with pytest.raises(InputError, match=r'export\.txt, line 2: the record has no "authors"'):
        load(GOOD + b'{"id": "c"}')


def test_a_missing_file_loads_nothing(tmp_path):
    (tmp_path / "a").write_bytes(GOOD)
    with pytest.raises(InputError, match="gone: no such file"):
        read([tmp_path / "a", tmp_path / "gone"])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)), "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as .xlsx"),
        (b"<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b"Title,Writers\nSoil,Ib Holt", "no authors column among 'Title', 'Writers'"),
        (b"Title,Authors\n", "holds no records"),
        (b'[\n{"author": []},\n{"author" []}]', "line 3: not valid JSON"),
        (b"<dblp>\n<article key='a'>\n</dblp>", "line 3: not well-formed XML"),
        (b"%PDF-1.4 cut", "damaged"),
        (b"PK\x03\x04 cut", "damaged"),
        (zipped({"[Content_Types].xml": "<a/>"}), "not a readable .xlsx"),
        (b"[" * 100_000, "nested deeper"),
        (b"<dblp><article>" + b"<i>" * 1000, "nested deeper"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(GOOD)))), "nested deeper"),
        (json.dumps({"authors": ["A B"] * 50_001}).encode(), "limit of 50,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_says_why(data, cause):
    with pytest.raises(InputError, match=f"^bad.*{cause}") as error:
        read_bytes(data, "bad")
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
def test_a_bomb_is_refused(monkeypatch, load, pack):
    monkeypatch.setattr(limits, "FREE_EXPANSION", limits.MIB)
    with pytest.raises(InputError, match="unpacks to more than 200 times"):
        load(pack(GOOD + (b" " * 9999 + b"\n") * 400))


@pytest.mark.parametrize(
    "data",
    [
        GOOD + b'{"title": "' + b"x" * 400_000,
        b"@article{a, title={" + b"soil\n" * 90_000,
        b"TY  - JOUR\n" + b"KW  - soil\n" * 40_000,
        b'Title,Authors\n"' + b"soil\n" * 90_000,
        b"<dblp><article>" + b"<ee>x</ee>" * 90_000,
    ],
    ids=["json", "bibtex", "ris", "csv", "xml"],
)
def test_an_endless_record_is_refused(monkeypatch, load, data):
    monkeypatch.setattr(limits, "RECORD", 300_000)
    with pytest.raises(InputError, match="a record is over the limit"):
        load(data)


def test_a_large_document_streams(tmp_path):
    work = {"author": [{"family": "Holt", "given": "Ib"}], "unread": "soil " * 4000}
    (tmp_path / "big.json").write_text(json.dumps({"message": {"items": [work] * 1000}}))
    tracemalloc.start()
    _, report = read([tmp_path / "big.json"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert report.records == report.mentions == 1000
    assert peak < (tmp_path / "big.json").stat().st_size / 2
