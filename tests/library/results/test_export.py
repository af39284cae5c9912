"""Each format, read back by a reader that graphres does not write it with."""

import json

import openpyxl
from lxml import etree
from python_calamine import CalamineWorkbook

from graphres import Mention, Paper, readers
from graphres.writers import workbook
from graphres.writers.text import Table

PLACES = "Affiliations", "Institutions", "Countries"


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_workbook_has_every_table_and_text_stays_text(result, tmp_path):
    result.export(path := tmp_path / "a.xlsx")
    found = sheets(path)
    assert list(found) == ["Authors", "Papers", "Mentions", *PLACES, "Questions", "Methods"]
    for name in map(str.lower, ("Authors", "Papers", "Mentions", *PLACES)):
        header, *rows = found[name.title()]
        wanted = [{k: "" if v is None else v for k, v in row.items()} for row in result.table(name)]
        assert [dict(zip(header, row, strict=True)) for row in rows] == wanted
    assert found["Questions"][1] == [
        *("merge", 0.4, "p2:1", "Falkner, Jorin", "=1+1"),
        *("p 4:0", "Falkner-B, Jorin", "Speech", "same name", ""),
    ]
    papers = openpyxl.load_workbook(path)["Papers"]
    assert (papers.freeze_panes, papers.auto_filter.ref) == ("A2", "A1:N5")
    assert (papers["B4"].value, papers["B4"].data_type) == ("=1+1", "s")
    assert papers.column_dimensions["B"].width > papers.column_dimensions["C"].width


def test_a_workbook_keeps_within_excels_limits(result, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 3)
    result.papers = [
        *result.papers,
        Paper("z", (Mention("<r>Orsk</r>", 0),), "\x00" + "é" * 40_000),
    ]
    result.export(path := tmp_path / "a.xlsx", table="mentions")
    found = sheets(path)
    assert {name: len(rows) - 1 for name, rows in found.items()} == {
        **{"Mentions": 3, "Mentions 2": 3, "Mentions 3": 1}
    }
    row = found["Mentions 3"][1]
    assert (len(row[2]), row[2][-1], row[7].strip()) == (32_767, "…", "<r>Orsk</r>")


def test_bibliographies_read_back_as_the_distinct_papers(result, tmp_path):
    for name in ("a.ris", "a.bib"):
        result.export(tmp_path / name)
        papers, report = readers.read([tmp_path / name], strict=True)
        found = {paper.title: paper for paper in papers}
        assert (found.keys(), report.joined) == ({paper.title for paper in result.papers}, 0)
        bogs = found["Bogs"]
        assert [mention.name for mention in bogs.mentions] == ["Ostrel, Mina", "Falkner, Jorin"]
        assert (bogs.year, bogs.venue, bogs.doi) == (2020, "Mires", "10.1000/a_b")
        assert (bogs.volume, bogs.issue, bogs.pages) == ("7", "1-2", "10-19")
        assert (bogs.groups, bogs.type) == (("Salt and Stone Group",), "conference paper")
        assert [found[paper.title].citations for paper in result.papers] == [9, 2, 0, None]
        assert found["Speech"].mentions[0].name == "Falkner, Jorin"
        assert "Falkner-B, Jorin" in (tmp_path / name).read_text()


def test_the_map_links_numbered_authors_with_labels_of_their_own(result, tmp_path):
    result.export(path := tmp_path / "a.json", "vosviewer")
    network = json.loads(path.read_bytes())["network"]
    assert network["links"] == [{"source_id": 1, "target_id": 2, "strength": 2}]
    assert network["items"][0] == {
        **{"id": 1, "label": "Ostrel, Mina", "weights": {"Documents": 3, "Citations": 11}},
        "scores": {"Avg. pub. year": 2013.7},
    }
    assert network["items"][2]["label"] == "Falkner-B, Jorin"
    result.export(path, "vosviewer", min_papers=3)
    assert json.loads(path.read_bytes())["network"] == {"items": network["items"][:1], "links": []}


def test_gexf_uses_only_what_its_schema_declares(result, tmp_path):
    declared = {  # by GEXF 1.2, of the elements that a static graph needs
        "gexf": {"version", "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"},
        "meta": {"lastmodifieddate"},
        "graph": {"defaultedgetype", "idtype", "mode"},
        "attributes": {"class", "mode"},
        "attribute": {"id", "title", "type"},
        "node": {"id", "label"},
        "edge": {"id", "source", "target", "weight"},
        "attvalue": {"for", "value"},
    } | {name: set() for name in ("creator", "nodes", "edges", "attvalues")}
    result.export(path := tmp_path / "a.gexf")
    root = etree.parse(path).getroot()
    assert [etree.QName(child).localname for child in root] == ["meta", "graph"]
    for element in root.iter():
        assert set(element.attrib) <= declared[etree.QName(element).localname]


def test_a_cell_comes_back_as_it_was_written(tmp_path):
    cells = [" a <b> & c ", "_x0041_", "1-2", 7, 0.125, None, "😀"]
    with (tmp_path / "a.xlsx").open("wb") as file:
        tables = {"Full": Table(list("abcdefg"), [cells]), "Empty": Table(["a"], [])}
        workbook.write_workbook(tables, file)
    read = sheets(tmp_path / "a.xlsx")
    assert read["Full"][1] == ["" if cell is None else cell for cell in cells]
    assert read["Empty"] == [["a"]]
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Full"]
    assert (sheet["C2"].number_format, sheet["D2"].number_format) == ("@", "General")
    assert sheet["A1"].font.b
