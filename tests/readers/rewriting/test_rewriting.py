import csv
import gzip
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres.errors import InputError
from graphres.names import parse
from graphres.readers import read, rewriting
from graphres.records import mention_id

LABELS = {"vellmer": "Vellmer-B, Jørn", "ostrel": "Ostrel-B, Mina", "yarrow": "Yarrow-B, Ben"}
LABELS |= {"beltran": "Irazu-B, Noel", "holt": "Holt-B, Ib"}
SAMPLES = """refs.bib refs.ris wos.txt wos.tsv scopus.csv lens.csv dimensions.csv papers.csv
people.csv pubmed.csv springer.csv dspace.csv refworks.tsv"""


def rewritten(path, label=lambda mention: LABELS[parse(mention.name).surname[-1]]):
    papers, _ = read([path])
    labels = {mention_id(p.id, m.position): label(m) for p in papers for m in p.mentions}
    (file,) = rewriting.rewrite(rewriting.plan([path], path.parent / "out"), papers, labels)
    assert not file.unlabelled
    return file.data


@pytest.fixture
def rewrite(tmp_path):
    def rewrite(data, name="export.txt", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        found = rewritten(tmp_path / name, **options)
        return found.decode() if isinstance(data, str) else found

    return rewrite


def facts(paper):
    evidence = [(m.affiliations, m.email, m.orcid, m.source_ids) for m in paper.mentions]
    return paper.title, paper.year, paper.venue, paper.doi, evidence


@pytest.mark.parametrize("name", SAMPLES.split())
def test_only_the_names_change_and_evidence_still_links(samples, load, rewrite, name):
    data = (samples / name).read_bytes()
    before, after = load(data), load(rewrite(data))
    assert list(map(facts, after)) == list(map(facts, before))
    assert [parse(m.name)[:2] for paper in after for m in paper.mentions] == [
        parse(LABELS[parse(m.name).surname[-1]])[:2] for paper in before for m in paper.mentions
    ]


@pytest.mark.parametrize("name", ["refs.bib", "refs.ris", "wos.txt", "wos.tsv", "scopus.csv"])
def test_encodings_and_line_ends_stay(samples, rewrite, name):
    text = (samples / name).read_text("utf-8")
    plain = rewrite(text)
    assert not re.search(r"(?:Vellmer|Ostrel|Yarrow)(?!-B)|Beltr", plain)
    for encoding, ending in [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]:
        saved = rewrite(text.replace("\n", ending).encode(encoding))
        assert saved == plain.replace("\n", ending).encode(encoding)
    assert rewrite(gzip.compress(text.encode()), "export.gz") == plain.encode()


# Each text marks a name and what it becomes as <name|label>.
TEXTS = [
    "FN x\nVR 1.0\nPT J\nAU <Holt, I|Holt-B, I>\n   <Ostrel, M|Ostrel-B, M>\nCA Salt Group\n"
    "C1 [<Holt, Ib|Holt-B, Ib>; <Ostrel, Mina|Ostrel-B, Mina>] Holt Univ, Oslo.\n"
    "RP <Holt, I|Holt-B, Ib>; <Ostrel, M|Ostrel-B, Mina> (corresponding author), Univ (A), Oslo.; "
    "<Holt, I|Holt-B, Ib> (corresponding author), Univ B.\nCR Holt I, 1999, PEAT\n"
    "OI <Ostrel,\n   Mina|Ostrel-B, Mina>/0000-0002-1825-0097\nER\nEF",
    "TY  - JOUR\nAU  - <Ib Holt, Mina Ostrel, Ben Yarrow|Holt-B, Ib\nAU  - Ostrel-B, Mina\nAU  - "
    "Yarrow-B, Ben>\nAU  - Salt Group\nA2  - Holt, Ib\nAD  - <I. Holt|Holt-B, Ib>, Univ A\n"
    "N1  - Cited By: 2; Correspondence Address: <M. Ostrel|Ostrel-B, Mina>; Univ B\nER  - \n",
    '% author = {Holt, Ib}\n@string{ib = "Holt, Ib"}\n@book{a, title = {author = {Holt, Ib}},\n'
    'editor = {Holt, Ib}, AUTHOR = "<Ib Holt|Holt-B, Ib> AND\n {Salt and Stone} and others"} '
    '@book{b,author=<ib # " and Mina Ostrel"|{Holt-B, Ib and Ostrel-B, Mina}>,year=2020}',
    'Authors,Title,Authors with affiliations,EID\n"<Holt I., Ostrel M.|Holt-B I., Ostrel-B M.>",'
    '"A ""b""\nc","<Holt, I.|Holt-B, Ib>, Univ A; <Ostrel, M.|Ostrel-B, Mina>",2-s2.0-1\n',
    'Our papers\n\nTitle,Authors\nPeat,<Ib Holt and Mina Ostrel|"Holt-B, Ib; Ostrel-B, Mina">\n'
    'Bogs , "<Ib Holt|Holt-B, Ib> (Marsh Institute); <Ben Yarrow|Yarrow-B, Ben> et al."\nTotal,2',
    # References to papers of the result, by DOI, by place and by title:
    "PT J\nAU <Holt, I|Holt-B, I>\nSO PEAT SCIENCE\nPY 2010\nVL 1\nBP 5\nDI 10.5555/a\nER\n"
    "PT J\nAU <Ostrel, M|Ostrel-B, M>\nCR <Hoit I.|Holt-B I>, 2010, PEAT SCI, DOI 10.5555/a\n"
    "   <HOLT I|Holt-B I>, 2010, PEAT SCI, V1, P5\n   Holt I, 2010, BOG RES, V9, P1\nER\n",
    "@article{WOS:1, Author = {<Holt, Ib|Holt-B, Ib>}, DOI = {{10.5555/a_1}},\nCited-References = "
    "{{<Holt IB|Holt-B I>, 2010, PEAT, DOI 10.5555/a\\_1.\n   Holt I, 1999, BOGS.}}}",
    "Authors,Title,Year,References,EID\n<Holt I.|Holt-B I.>,Peat under snow,2010,,2-s2.0-1\n"
    '<Ostrel M.|Ostrel-B M.>,Fens,2020,"Holt I., Bogs, (2010); <Holt|Holt-B> I.; Orsk P., Peat '
    'under snow, Peat Sci, 1, (2010)",2-s2.0-2\n',
    "Lens ID,Title,Author/s\n1,Peat,<I Holt|Ib Holt-B>; <M Ostrel|Mina Ostrel-B>\n",
    "Title;Author 1;Author 2\nPeat;<Ib Holt|Holt-B, Ib>;<Ostrel, M.|Ostrel-B, Mina>\n",
]


@pytest.mark.parametrize("marked", TEXTS)
def test_every_other_byte_stays(rewrite, marked):
    before, after = (re.sub(r"<([^|]*)\|([^>]*)>", side, marked) for side in (r"\1", r"\2"))
    assert rewrite(before) == after


def test_namesakes_on_one_paper_get_their_own_labels(rewrite):
    text = "PT J\nAU Tan, W\n   Tan, W\nAF Tan, Weilun\n   Tan, Wen\nC1 [Tan, Wen] Univ A.\nER\n"
    found = rewrite(text, label=lambda mention: f"Tan-{'AB'[mention.position]}, W")
    assert re.findall(r"Tan-(\w)", found) == list("ABABB")


def test_a_letter_that_the_code_page_lacks_is_spelled_out(rewrite):
    data = "Title,Authors\nTorv på fjället,Jörn Vellmer\n".encode("cp1252")
    assert rewrite(data, label=lambda _: "Vellmer, Łukäs").endswith(b'"Vellmer, Luk\xe4s"\n')


def test_a_workbook(rewrite, workbook):
    rows = [["Title", "Authors", "Year"], ["Peat", "Ib Holt; Mina Ostrel", 2020]]
    book = openpyxl.load_workbook(io.BytesIO(rewrite(workbook(Notes=[["Ib Holt"]], Papers=rows))))
    assert book["Notes"]["A1"].value == "Ib Holt"
    assert list(book["Papers"].values)[1] == ("Peat", "Holt-B, Ib; Ostrel-B, Mina", 2020)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.text('ab ,;"\n', max_size=8), st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]))
def test_other_cells_of_any_content_stay(tmp_path_factory, note, quoting):
    def table(*authors):
        text = io.StringIO()
        rows = ([f"n{note}n", f"Peat {n}", name, "n"] for n, name in enumerate(authors))
        csv.writer(text, quoting=quoting).writerows([["Note", "Title", "Authors", "X"], *rows])
        return text.getvalue().encode()

    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_bytes(table("Ib Holt", "Ostrel, M.; Yarrow, B."))
    assert rewritten(path) == table("Holt-B, Ib", "Ostrel-B, Mina; Yarrow-B, Ben")


@pytest.mark.parametrize("linked", [False, True])
def test_the_input_is_never_a_target(samples, tmp_path, symlink, linked):
    folder = symlink(tmp_path / "link", samples) if linked else samples
    with pytest.raises(InputError, match="one of the files to read"):
        rewriting.plan([samples / "refs.ris"], folder)


def test_other_formats_are_named_with_the_remedy(samples, tmp_path):
    with pytest.raises(InputError, match=r"pubmed.nbib: MEDLINE cannot be rewritten.*export F.ris"):
        rewriting.plan([samples / "pubmed.nbib"], tmp_path)
    plan = rewriting.plan([samples], tmp_path)
    assert {path.name for path in plan.targets.values()} == set(SAMPLES.split())
    assert len(plan.targets) + len(plan.refused) == len(list(samples.iterdir()))


def test_files_of_one_name_keep_their_folders(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "t.csv").write_text("Authors\nIb Holt")
    plan = rewriting.plan([tmp_path / "a", tmp_path / "b"], tmp_path / "out")
    assert list(plan.targets.values()) == [tmp_path / "out" / folder / "t.csv" for folder in "ab"]


def test_a_pubmed_table_with_initials_reads_as_the_same_people(rewrite, names):
    text = 'PMID,Title,Authors,Citation\n1,Peat,"Holt IB, Ostrel M.",x\n'
    labelled = rewrite(text, label=lambda mention: mention.name.replace(",", "-B,"))
    assert names(labelled) == ["Holt-B, IB", "Ostrel-B, M"]


def test_a_workbook_that_links_to_drawings_it_lacks(rewrite, workbook, names):
    file = io.BytesIO(workbook(Papers=[["Title", "Authors"], ["Peat", "Ib Holt"]]))
    schemas = "http://schemas.openxmlformats.org"
    with zipfile.ZipFile(file, "a") as book:
        book.writestr(
            "xl/worksheets/_rels/sheet1.xml.rels",
            f'<Relationships xmlns="{schemas}/package/2006/relationships"><Relationship Id="r1" '
            f'Type="{schemas}/officeDocument/2006/relationships/drawing" '
            'Target="../drawings/drawing1.xml"/></Relationships>',
        )
    assert names(rewrite(file.getvalue())) == ["Holt-B, Ib"]


def test_an_old_workbook_becomes_a_new_one(shared, tmp_path, names):
    path = shared / "data" / "cases-files" / "wos-xls.xls"
    assert [t.name for t in rewriting.plan([path], tmp_path).targets.values()] == ["wos-xls.xlsx"]
    data = rewritten(path, label=lambda mention: mention.name.replace(",", "-B,"))
    assert names(data) == ["Pellam-B, Renske", "Oduya-B, Tobias"]
