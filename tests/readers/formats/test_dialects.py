"""The same formats as other databases, languages and programs write them."""

import io
import json
import zipfile

import pytest

from graphres.errors import InputError
from graphres.names import parse
from graphres.readers import read_bytes


@pytest.mark.parametrize(
    "header",
    [
        "作者,作者 ID,文献标题,年份,来源出版物名称,施引文献,EID",
        "著者名,著者ID,タイトル,出版年,出版物名,被引用数,EID",
        "Авторы,Идентификатор автора(ов),Название,Год,Название источника,Цитирования,EID",
    ],
)
def test_scopus_in_its_other_languages(load, header):
    text = f"{header}\nHolt I.,57000000001,Peat,2021,Bogs,14,2-s2.0-1\n"
    (paper,) = load(text * 2)
    assert (paper.title, paper.year, paper.venue, paper.citations) == ("Peat", 2021, "Bogs", 14)
    assert paper.mentions[0].source_ids == ("scopus:57000000001",)


@pytest.mark.parametrize(
    "text",
    [
        "Title-题名,Author-作者,Organ-单位,Source-文献来源,PubTime-发表时间\n"
        "盐沼,王岚清;赵牧野;,江澜大学;,海岸研究,2021-03-01",
        "<html><table><tr><td>Title-题名<td>Author-作者<td>Organ-单位<td>Source-文献来源<td>Year-年"
        "<tr><td>盐沼<td>王岚清;赵牧野;<td>江澜大学;<td>海岸研究<td>2021</table></html>",
        "SrcDatabase-来源库: 期刊\nTitle-题名: 盐沼\nAuthor-作者: 王岚清;赵牧野;\n"
        "Organ-单位: 江澜大学;\n"
        "Source-文献来源: 海岸研究\nPubTime-发表时间: 2021-03-01",
    ],
)
def test_cnki(load, text):
    (paper,) = load(text)
    assert (paper.title, paper.year, paper.venue) == ("盐沼", 2021, "海岸研究")
    assert [(m.name, m.affiliations) for m in paper.mentions] == [
        ("王岚清", ("江澜大学",)),
        ("赵牧野", ("江澜大学",)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "AU,AF,TI\nVan Oduya T.J.,Van Oduya Tobias Jide,Peat",
        "Authors,Author full names,Title,EID\nVan Oduya T.J.,Van Oduya Tobias Jide,Peat,2-s2.0-1",
        "PMID- 1\nFAU - Van Oduya Tobias Jide\nAU  - Van Oduya TJ\n",
    ],
)
def test_a_short_name_shows_the_order_of_a_full_one(names, text):
    assert names(text) == ["Van Oduya, Tobias Jide"]


@pytest.mark.parametrize(
    "header",
    [
        "Title,Authors,Source Title,Beginning Page,Ending Page,Total Citations,Average per Year",
        "Article Title,Authors,Source Title,Start Page,End Page,"
        '"Times Cited, WoS Core",UT (Unique ID)',
    ],
)
def test_web_of_science_tables_without_full_names(header):
    (paper,), report = read_bytes(f'{header}\nPeat,"Holt, Ib",Bogs,101,110,14,7'.encode(), "a")
    assert report.files[0].format == "Web of Science CSV"
    assert (paper.title, paper.pages, paper.citations) == ("Peat", "101-110", 14)


def test_only_openalex_ids_are_taken_for_them(load):
    text = "Title,Author,Author IDs\nPeat,Ib Holt|Pia Orsk,https://openalex.org/A5900000001|A7"
    assert [m.source_ids for m in load(text)[0].mentions] == [("openalex:A5900000001",), ()]


@pytest.mark.parametrize(
    "pages", ["12-Mar", "Mar-12", "12. Mrz", "2021-03-12 00:00:00", "3/12/2021"]
)
def test_pages_that_became_a_date_are_unknown(load, pages):
    (paper,) = load(f"Title,Authors,Volume,Pages\nPeat,Ib Holt,7,{pages}")
    assert (paper.pages, paper.locator) == ("", "7::")


def test_a_journal_that_is_a_macro(load):
    entries = r"@article{a, author={Holt, Ib}, journal={\mnras}}"
    assert load(entries)[0].venue == "Monthly Notices of the Royal Astronomical Society"


PAPER = {"paperId": "a1", "title": "Peat", "authors": [{"name": "Ib Holt"}]}


@pytest.mark.parametrize(
    "answer",
    [
        {"offset": 0, "data": [{"contexts": [], "citingPaper": PAPER}]},
        {"data": [{"citedPaper": PAPER}]},
        {"recommendedPapers": [PAPER]},
        [None, PAPER],
    ],
)
def test_semantic_scholars_other_answers(names, answer):
    assert names(json.dumps(answer)) == ["Ib Holt"]


def test_marc_cut_out_of_an_answer(load):
    (paper,) = load(
        '<zs:record><record><datafield tag="110"><subfield code="a">Salt Board.</subfield>'
        '</datafield><datafield tag="245"><subfield code="a">Peat :</subfield><subfield code="b">'
        'a life /</subfield></datafield><datafield tag="773"><subfield code="g">Vol. 12, no. 3 '
        "(2019), p. 101-110</subfield></datafield></record></zs:record>"
    )
    assert (paper.title, paper.groups) == ("Peat: a life", ("Salt Board",))
    assert (paper.locator, paper.pages) == ("12:3:101", "101-110")


def test_an_old_workbook(shared, load):
    data = (shared / "data" / "cases-files" / "wos-xls.xls").read_bytes()
    (paper,) = load(data)
    assert (len(paper.mentions), paper.year, paper.citations) == (2, 2021, 14)
    with pytest.raises(InputError, match="damaged"):
        load(data[:1000])


def test_a_word_document_is_called_one(load):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as document:
        document.writestr("[Content_Types].xml", "")
        document.writestr("word/document.xml", "")
    with pytest.raises(InputError, match="this is a Word document"):
        load(file.getvalue())


def test_a_list_that_google_scholar_cut(load):
    (paper,) = load('Cites,Authors,Title\n3,"IB Holt, M Ostrel…",Peat')
    assert ([m.name for m in paper.mentions], paper.truncated) == (["IB Holt", "M Ostrel"], True)


def test_a_comma_after_a_particle(names):
    written = names("TY  - JOUR\nAU  - Konstantin von, Quelm\nAU  - Quelm von, Konstantin\nER  - ")
    assert [parse(name).given for name in written] == ["Konstantin", "Konstantin"]


def test_a_title_in_its_own_language_and_a_volume_with_its_word(load):
    (paper,) = load("Title,Original Title,Author Names,Volume,Abstract\n,Torf,Holt I.,v. 40,NA")
    assert (paper.title, paper.locator, paper.abstract) == ("Torf", "40::", "")


def test_a_date_that_became_a_count_of_days(load):
    assert load("Title,Authors,Date\nPeat,Ib Holt,44256")[0].year == 2021


def test_openalexs_plain_header_of_institutions_is_not_in_step_with_the_authors(load):
    ids = "https://openalex.org/A5900000001|https://openalex.org/A5900000002"
    (paper,) = load(
        f"Title,Author,Author IDs,Institution\nPeat,Ib Holt|Pia Orsk,{ids},Univ A|Univ B"
    )
    assert [mention.affiliations for mention in paper.mentions] == [(), ()]
    assert paper.addresses == ("Univ A", "Univ B")


def test_a_surname_in_capitals_among_names_that_start_with_initials(names):
    byline = ["I Holt", "P ORSK", "MB Ostrel", "H LI"]
    assert names(f'Title,Authors\nPeat,"{", ".join(byline)}"') == byline
