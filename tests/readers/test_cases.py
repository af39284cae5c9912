"""Names and files that trouble other tools."""

import json

import pytest

from graphres.names import compatible, parse
from graphres.readers import read, rows


def test_bibtex_list_wrapped_inside_a_name(names):
    entry = "@article{a,\nAuthor = {Ostrel, Mina and Varnakis,\n   Theodora}}"
    assert names(entry) == ["Ostrel, Mina", "Varnakis, Theodora"]


@pytest.mark.parametrize(
    "cell", ["Pellow, R.T., Ndiru, A.", "Pellow R.T., Ndiru A.", "Pellow R.T.; Ndiru A."]
)
def test_scopus_author_layouts(names, cell):
    assert names(f'Authors,Title,EID\n"{cell}",Soil,2-s2.0-1') == ["Pellow, R.T.", "Ndiru, A."]


def test_two_bibtex_entries_under_one_key(load):
    entry = "@article{same, author={Holt, Ib}, title={%s}, year=2020}\n"
    papers = load(entry % "Soil in winter" + entry % "Speech in noise")
    assert len({paper.id for paper in papers}) == 2


def test_bibtex_groups_and_others(load):
    (paper,) = load(
        "@misc{a, author={Strandby, Sandra AND Holt, Ib and {Salt and Stone Group} and others}}"
    )
    assert [mention.name for mention in paper.mentions] == ["Strandby, Sandra", "Holt, Ib"]
    assert (paper.groups, paper.truncated) == (("Salt and Stone Group",), True)


def test_pubmed_initials_and_suffix(names):
    found = names('PMID,Title,Authors,Citation\n1,Soil,"Torvane GF, Ma JR, Ekholt RA Jr.",x')
    assert [(name.family, name.forenames, name.suffix) for name in map(parse, found)] == [
        ("Torvane", ("g", "f"), ""),
        ("Ma", ("j", "r"), ""),
        ("Ekholt", ("r", "a"), "jr"),
    ]


def test_van_as_given_name_and_as_particle(names):
    entry = "@misc{a, author={Van Truong and Joke van den Akkerhof and Akkerhof, J. van den}}"
    van, joke, short = map(parse, names(entry))
    assert (van.given, van.family) == ("Van", "Truong")
    assert joke.surname == short.surname
    assert compatible(joke, short)


def test_dblp_entities_and_numbers_without_a_dtd(load):
    (paper,) = load(
        '<!DOCTYPE dblp SYSTEM "dblp.dtd"><dblp><article key="a">'
        "<author>J&ouml;rn Vellmer 0002</author><author>J&ouml;rn Vellmer 0001</author>"
        "</article></dblp>"
    )
    assert [(parse(m.name)[:2], m.source_ids) for m in paper.mentions] == [
        (("Vellmer", "Jörn"), ("dblp:Jörn Vellmer 0002",)),
        (("Vellmer", "Jörn"), ("dblp:Jörn Vellmer 0001",)),
    ]


def test_pubmed_xml_affiliations_and_collective(load):
    (paper,) = load(
        "<PubmedArticle><MedlineCitation><PMID>1</PMID><Article><AuthorList>"
        "<Author><LastName>Holt</LastName><ForeName>Ib</ForeName>"
        "<AffiliationInfo><Affiliation>Univ A</Affiliation></AffiliationInfo>"
        "<AffiliationInfo><Affiliation>Univ B</Affiliation></AffiliationInfo></Author>"
        "<Author><CollectiveName>Meadow Watch</CollectiveName></Author>"
        "</AuthorList></Article></MedlineCitation></PubmedArticle>"
    )
    assert [mention.affiliations for mention in paper.mentions] == [("Univ A", "Univ B")]
    assert paper.groups == ("Meadow Watch",)


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        ("FN x\nVR 1.0\nPT J\nAU [Anonymous]\nTI Soil\nER\n", []),
        ("Authors,Title,Year,EID\n[No author name available],Soil,2020,2-s2.0-1", []),
        ("TY  - JOUR\nAU  - Holt, Ib\nAU  - et al.\nER  - ", ["Holt, Ib"]),
        ("Lens ID,Title,Author/s\n1,Soil,null Kovari; Ib Holt", ["Kovari", "Ib Holt"]),
    ],
)
def test_placeholders(names, export, expected):
    assert names(export) == expected


def test_a_cut_list_and_a_whole_one_under_one_doi(tmp_path):
    families = [f"Ost{a}{b}rel" for a in "abcdefghijklmn" for b in "aeiouybcdf"]
    authorships = [{"raw_author_name": f"Mina {family}"} for family in families[:100]]
    cut = {"id": "W1000", "doi": "https://doi.org/10.5555/BIG", "authorships": authorships}
    whole = {"DOI": "10.5555/big", "author": [{"family": f, "given": "M."} for f in families]}
    (tmp_path / "openalex.json").write_text(json.dumps(cut))
    (tmp_path / "crossref.json").write_text(json.dumps(whole))
    (paper,), report = read([tmp_path])
    assert (len(paper.mentions), paper.truncated, report.truncated) == (140, False, 1)
    assert paper.mentions[99].name == f"Mina {families[99]}"
    assert [position == target for _, position, _, target in rows(paper)] == [True] * 240


def test_scopus_rows_wider_than_their_header(load):
    row = "Holt I.,Soil {0},thanks,more thanks,cited {0},Scopus,2-s2.0-{0}\n"
    papers = load(
        "Authors,Title,Funding Text 1,References,Source,EID\n" + row.format(1) + row.format(2)
    )
    assert [(p.id, p.references) for p in papers] == [
        ("2-s2.0-1", ("cited 1",)),
        ("2-s2.0-2", ("cited 2",)),
    ]


def test_ris_in_a_txt_file(tmp_path):
    (tmp_path / "refs.txt").write_text("TY  - JOUR\nAU  - Holt, Ib\nER  - \n")
    assert read([tmp_path / "refs.txt"])[1].files[0].format == "RIS"
