"""What every format's reader must do."""

import codecs
import csv
import gzip
import subprocess
import sys
import unicodedata

import pytest

from graphres.names import block, parse
from graphres.readers import read, read_bytes, rows

# Each sample's format, and the evidence it holds on its first author.
SAMPLES = {
    "native.jsonl": ("JSON Lines", "affiliation email orcid"),
    "refs.bib": ("BibTeX", ""),
    "refs.ris": ("RIS", "affiliation"),
    "refs.enw": ("EndNote", ""),
    "pubmed.nbib": ("MEDLINE", "affiliation email orcid"),
    "pubmed.xml": ("PubMed XML", "affiliation email orcid"),
    "pubmed.csv": ("PubMed CSV", ""),
    "wos.txt": ("Web of Science", "affiliation email orcid"),
    "wos.tsv": ("Web of Science tab-delimited", "affiliation email orcid"),
    "scopus.csv": ("Scopus CSV", "affiliation email scopus"),
    "lens.csv": ("Lens CSV", ""),
    "dimensions.csv": ("Dimensions CSV", "affiliation"),
    "papers.csv": ("CSV", ""),
    "people.csv": ("CSV", "affiliation email orcid"),
    "dblp.xml": ("DBLP XML", "orcid dblp"),
    "openalex.json": ("OpenAlex", "affiliation orcid openalex"),
    "crossref.json": ("Crossref", "affiliation orcid"),
    "csl.json": ("CSL-JSON", ""),
    "endnote.xml": ("EndNote XML", ""),
    "refworks.txt": ("RefWorks", ""),
    "refworks.tsv": ("CSV", ""),
    "eric.nbib": ("ERIC", ""),
    "springer.csv": ("Springer CSV", ""),
    "dspace.csv": ("DSpace CSV", ""),
    "datacite.json": ("DataCite", "affiliation orcid"),
    "europe-pmc.json": ("Europe PMC", "affiliation orcid"),
    "semantic-scholar.json": ("Semantic Scholar", "semanticscholar"),
    "cochrane.txt": ("Cochrane", ""),
    "noteexpress.net": ("NoteExpress", ""),
    "marc.xml": ("MARCXML", "affiliation orcid"),
}
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
every_sample = pytest.mark.parametrize("name", SAMPLES)


@every_sample
def test_reads_the_same_papers_whatever_the_file_is_called(samples, name):
    papers, report = read_bytes((samples / name).read_bytes(), "download", strict=True)
    assert report.files[0].format == SAMPLES[name][0]
    assert (report.records, report.mentions, report.notes) == (2, 5, [])
    assert [(p.title, p.year, p.venue, p.doi) for p in papers] == [
        (
            "Nitrogen uptake in alpine meadow soils",
            2019,
            "Journal of Meadow Science",
            "10.5555/jms.2019.1",
        ),
        ("Fungal networks under winter snow", 2021, "Cold Ecology", "10.5555/ce.2021.7"),
    ]
    assert [[(m.position, block(parse(m.name))) for m in p.mentions] for p in papers] == [
        [(0, "vellmer j"), (1, "ostrel m")],
        [(0, "beltran n"), (1, "yarrow b"), (2, "ostrel m")],
    ]


@every_sample
def test_gives_each_author_their_own_evidence(samples, name):
    first, second = read([samples / name])[0][0].mentions
    has = set(SAMPLES[name][1].split())
    places = [("Univ Aldmoor, Dept Soil Sci",), ("Brill Institute",)]
    assert [first.affiliations, second.affiliations] == (
        places if "affiliation" in has else [(), ()]
    )
    assert first.email == ("j.vellmer@aldmoor.example" if "email" in has else None)
    assert first.orcid == ("0000-0002-1825-0097" if "orcid" in has else None)
    assert {found.split(":")[0] for found in first.source_ids} == has - {
        "affiliation",
        "email",
        "orcid",
    }
    assert (second.email, second.orcid) == (None, None)


@every_sample
def test_how_it_was_saved_does_not_matter(samples, load, name):
    text = (samples / name).read_text("utf-8")
    for how, save in SAVED_AS.items():
        assert load(save(text)) == load(text), how
    if name != "native.jsonl":  # whose names stay as written
        assert load(unicodedata.normalize("NFD", text)) == load(text)


@every_sample
def test_a_file_appended_to_itself_has_the_same_papers(samples, name):
    papers, report = read_bytes((samples / name).read_bytes() * 2, name, strict=True)
    assert [len(paper.mentions) for paper in papers] == [2, 3]
    assert report.mentions == sum(1 for paper in papers for _ in rows(paper))


def test_all_formats_join_into_the_fullest_papers(samples):
    papers, report = read([samples], strict=True)
    assert (report.records, report.papers) == (2 * len(SAMPLES), 2)
    paper = min(papers, key=lambda paper: paper.year)
    assert paper.sources == tuple(sorted(SAMPLES))
    assert (paper.pmid, paper.mentions[0].name) == ("31000001", "Vellmer, Jörn")
    assert len(paper.mentions[0].source_ids) == 4
    assert len({row[:2] for paper in papers for row in rows(paper)}) == 5 * len(SAMPLES)


def test_json_lines_import_no_other_formats_library(samples):
    code = (
        "import sys; from graphres.readers import read; read([sys.argv[1]]); "
        "print({'bibtexparser', 'lxml', 'ijson', 'openpyxl', 'pypdfium2', 'pandas', "
        "'charset_normalizer'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, samples / "native.jsonl"]
    assert subprocess.check_output(command, text=True).strip() == "set()"


def test_real_exports_match_their_manifest(shared):
    folder = shared / "data" / "exports"
    with (folder / "MANIFEST.tsv").open(encoding="utf-8") as file:
        manifest = list(csv.DictReader(file, delimiter="\t"))
    assert manifest
    for entry in manifest:
        papers, report = read([folder / entry["file"]], strict=True)
        mentions = [mention for paper in papers for mention in paper.mentions]
        assert report.records == int(entry["records"]), entry["file"]
        assert entry["mentions"] in ("", str(report.mentions)), entry["file"]
        if entry["first_author"]:
            found, wanted = parse(mentions[0].name), parse(entry["first_author"])
            assert (found.surname, found.forenames) == (wanted.surname, wanted.forenames)


@pytest.mark.parametrize("benchmark", ["dblp-han", "inspire-wang"])
def test_every_labelled_mention_has_a_row(shared, benchmark):
    folder = shared / "data" / "benchmarks" / benchmark
    papers, _ = read([folder / "papers.jsonl.gz"], strict=True)
    with (folder / "truth.csv").open(encoding="utf-8") as file:
        labelled = {(row["paper_id"], int(row["position"])) for row in csv.DictReader(file)}
    assert labelled <= {row[:2] for paper in papers for row in rows(paper)}


@pytest.mark.parametrize(
    ("name", "totals"),
    [
        ("wos-citation-report.txt", {"records": 67, "mentions": 108, "citations": 5697}),
        ("bibliometrix-python-scopus.xlsx", {"records": 25, "mentions": 160, "inverted": 160}),
        ("ads.bib", {"records": 103, "mentions": 296, "no venue": 0}),
        ("cnki-noteexpress.net", {"records": 15}),
        ("cochrane.txt", {"records": 151, "entries": 660, "no venue": 0}),
        ("marc-article.xml", {"records": 1, "mentions": 1, "no venue": 0}),
    ],
)
def test_real_exports_that_were_once_misread(shared, name, totals):
    papers, report = read([shared / "data" / "exports-more" / name], strict=True)
    (file,) = report.files
    measured = {
        "records": file.records,
        "mentions": file.mentions,
        "entries": file.mentions + file.groups + file.placeholders,
        "citations": sum(paper.citations or 0 for paper in papers),
        "inverted": sum("," in row[2] for paper in papers for row in rows(paper)),
        "no venue": sum(not paper.venue for paper in papers),
    }
    assert {key: measured[key] for key in totals} == totals
