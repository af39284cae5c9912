import csv
import gzip
import io
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from urllib.parse import quote
from xml.etree import ElementTree

from graphres import StoreError

BIBTEX = b"""@article{new, author = {Ostrel, Mina and Varnakis, Theodora and Zwirnhaus, Olek},
    title = {Methane flux from rewetted peat bogs}, journal = {Mire Research}, year = 2021}"""
PROMISED = """
    GET /authors, GET /authors/{id}, GET /network, GET /explanation, POST /papers, GET /papers/{id},
    DELETE /papers/{id}, POST /match, GET /questions, GET /decisions, POST /decisions,
    DELETE /decisions/{id}, GET /overview, POST /runs, GET /jobs, GET /jobs/{id}, GET /export,
    GET /export/formats, GET /namesakes, POST /questions, GET /duplicates
"""


def ended(api, started):
    assert started.status_code == 202
    return api.get(api.site + started.headers["location"], params={"wait": 60}).json()


def failure(answer):
    return answer.status_code, answer.json()["error"]


def test_the_promised_routes_exist(blank_api):
    paths = blank_api.get(f"{blank_api.site}/openapi.json").json()["paths"]
    routes = {f"{m.upper()} {path.removeprefix('/api/v1')}" for path in paths for m in paths[path]}
    assert routes >= {route.strip() for route in PROMISED.split(",")}


def test_authors_are_found_paged_and_explained(api):
    (found,) = api.get("/authors", params={"q": "ostrel m"}).json()["authors"]
    author = api.get(f"/authors/{found['id']}").json()
    assert (author["name"], len(author["papers"])) == ("Ostrel, Mina", 4)
    assert len(api.get("/explanation", params={"a": found["id"]}).json()["steps"]) == 3
    assert len(api.get("/network", params={"author": found["id"]}).json()["authors"]) == 4

    for sought in ({"q": "7001"}, {"q": "scopus:7001"}):
        assert api.get("/authors", params=sought).json()["authors"][0]["name"] == "Vellmer, Jörn"
    assert api.get("/authors", params={"institution": "thin film"}).json()["total"] == 2

    pages = [api.get("/authors", params={"offset": at, "limit": 3}).json() for at in (0, 3, 6)]
    ids = {author["id"] for page in pages for author in page["authors"]}
    assert len(ids) == pages[0]["total"] == api.get("/overview").json()["authors"] == 8


def test_a_retired_id_redirects_until_the_merge_is_undone(api):
    question = api.get("/questions").json()["questions"][0]
    ids = {author["id"] for author in question["authors"]}
    wish = {"kind": "merge", "a": question["a"], "b": question["b"], "by": "desk", "note": "CV"}
    outcome = api.post("/decisions", json=wish).json()
    (survivor,) = [author["id"] for author in outcome["authors"]]
    (retired,) = ids - {survivor}
    answer = api.get(f"/authors/{retired}")
    assert (answer.status_code, answer.headers["location"]) == (307, f"/api/v1/authors/{survivor}")
    (decision,) = api.get("/decisions").json()["decisions"]
    assert (decision["by"], decision["note"]) == ("desk", "CV")
    assert failure(api.post("/decisions", json=wish | {"kind": "differ"})) == (409, "contradiction")

    assert api.delete(f"/decisions/{decision['id']}").status_code == 200
    assert api.get(f"/authors/{retired}").json()["id"] == retired
    totals = [api.get("/decisions", params={"undone": u}).json()["total"] for u in (False, True)]
    assert totals == [0, 1]


def test_split_and_rename(api):
    api.post("/decisions", json={"kind": "split", "mentions": ["p3:0"]})
    api.post("/decisions", json={"kind": "name", "author": "p3:0", "name": "Ostrel, Marek"})
    author = api.get("/authors/p3:0", follow_redirects=True).json()
    assert (author["name"], len(author["papers"])) == ("Ostrel, Marek", 1)


def test_papers_are_loaded_resolved_exported_and_removed(api):
    job = ended(api, api.post("/papers?name=new.bib.gz", content=gzip.compress(BIBTEX)))
    assert (job["state"], job["loaded"]["added"], job["resolved"]["mentions"]) == ("done", 1, 23)
    assert all(mention["author_id"] for mention in api.get("/papers/new").json()["mentions"])
    rows = list(csv.DictReader(io.StringIO(api.get("/export").content.decode("utf-8-sig"))))
    assert [row["name"] for row in rows if row["paper_id"] == "new"][-1] == "Zwirnhaus, Olek"
    graph = ElementTree.fromstring(api.get("/export?format=graphml").content)
    assert len(graph.findall(".//{*}node")) == job["resolved"]["authors"]

    awkward = f"/papers/{quote('10.1000/p4?#%', safe='')}"
    assert api.delete(awkward).json()["papers"] == ["10.1000/p4?#%"]
    assert failure(api.get(awkward)) == (404, "not_found")


def test_a_load_is_listed_and_taken_back(api):
    load = ended(api, api.post("/papers?name=new.bib", content=BIBTEX))["loaded"]["load"]
    listed = api.get("/loads").json()["loads"][-1]
    assert (listed["id"], listed["added"], listed["files"][0]["name"]) == (load, 1, "new.bib")
    assert api.delete(f"/loads/{load}?dry_run=true").json()["removed"] == ["new"]
    assert api.delete(f"/loads/{load}").json()["done"]
    assert failure(api.get("/papers/new")) == failure(api.delete(f"/loads/{load}"))


def test_a_form_is_loaded_and_a_run_follows(blank_api):
    api = blank_api
    table = 'Name of work,Wer\nPeat,"Ostrel, Mina; Yarrow, Ben"\n'
    options = {"resolve": False, "column": ["authors=Wer", "title=Name of work"]}
    job = ended(api, api.post("/papers", params=options, files={"file": ("mine.csv", table)}))
    assert (job["file"], job["resolved"]) == ("mine.csv", None)
    assert api.get("/overview").json()["unresolved"] == 2
    assert ended(api, api.post("/runs"))["resolved"]["authors"] == 2
    assert [job["file"] for job in api.get("/jobs").json()["jobs"]] == [None, "mine.csv"]


def test_a_body_is_never_taken_for_a_path(api, tmp_path):
    (path := tmp_path / "private.bib").write_bytes(BIBTEX)
    for body in ({"json": str(path)}, {"json": [str(path)]}, {"content": str(path)}):
        answer = api.post("/match", params={"name": str(path)}, **body)
        assert "Zwirnhaus" not in answer.text
        ended(api, api.post("/papers", params={"name": str(path)}, **body))
    assert failure(api.get("/papers/new")) == (404, "not_found")


def test_match_reads_json_bibtex_and_pdf_and_writes_nothing(api, library, pdf):
    before = library.overview()
    mina = library.author("p1:0").id
    record = {"title": "Methane flux", "authors": ["Mina Ostrel", "Theodora Varnakis"]}
    for body in ({"json": record}, {"content": BIBTEX}, {"files": {"file": ("paper.pdf", pdf)}}):
        assert api.post("/match", **body).json()["matches"][0]["author_id"] == mina
    assert library.overview() == before


def test_match_answers_in_xml(api, library):
    asked = api.post("/match?format=xml", content=BIBTEX)
    accepted = api.post("/match", content=BIBTEX, headers={"Accept": "application/xml"})
    assert asked.content == accepted.content
    assert asked.headers["content-type"] == "application/xml"
    mina, _, stranger = ElementTree.fromstring(asked.content)
    assert mina.findtext("author_id") == library.author("p1:0").id
    assert mina.findtext("candidates/candidate/author/aliases/alias") == "Ostrel, Mina"
    assert (stranger.findtext("name"), stranger.find("author_id")) == ("Zwirnhaus, Olek", None)


def test_bad_requests_get_one_line(api):
    json = {"Content-Type": "application/json"}
    crowd = {
        "authors": [f"Ostrel{'a' * (n % 40)}, {'Mina' + 'h' * (n // 40)}" for n in range(1001)]
    }
    answers = [
        api.get("/authors?limit=0"),
        api.get("/explanation"),
        api.post("/decisions", json={"kind": "merge", "a": "p1:0"}),
        api.post("/decisions", content=b"{", headers=json),
        api.post("/decisions", content=rb'{"kind": "\ud800"}', headers=json),
        api.post("/match", content=b"\x00\x01"),
        api.post("/match", json=crowd),
        api.post("/match?column=authors", content=BIBTEX),
        api.post("/match", content=b"x", headers={"Content-Type": "multipart/form-data"}),
    ]
    assert [failure(answer) for answer in answers] == [(400, "invalid")] * len(answers)
    assert all("\n" not in answer.json()["message"] for answer in answers)
    for path in ("/authors/Nobody", "/jobs/none", "/nowhere"):
        assert failure(api.get(path)) == (404, "not_found")
    job = ended(api, api.post("/papers?name=bad.bin", content=b"\x00\x01"))
    assert (job["state"], job["problem"]["error"]) == ("failed", "invalid")
    assert job["problem"]["message"].startswith("bad.bin")


def test_a_failing_store_is_503(api, library, monkeypatch):
    def fail():
        raise StoreError("Neo4j does not answer.")

    monkeypatch.setattr(library, "overview", fail)
    assert failure(api.get("/overview")) == (503, "unavailable")


def test_during_a_run_reads_go_on_and_a_decision_is_asked_to_wait(api, library):
    began = Event()
    release = Event()

    def hold(*_):
        began.set()
        release.wait(60)

    with ThreadPoolExecutor(17) as pool:
        run = pool.submit(library.resolve, full=True, progress=hold)
        began.wait(60)
        try:
            refused = api.post("/decisions", json={"kind": "split", "mentions": ["p3:0"]})
        finally:
            release.set()

        def read(_):
            counts = set()
            while not (counts and run.done()):
                counts.add(len(api.get("/authors/p1:0", follow_redirects=True).json()["papers"]))
            return counts

        assert list(pool.map(read, range(16))) == [{4}] * 16
    assert failure(refused) == (409, "busy")
    assert refused.headers["retry-after"]
    assert run.result().full


def test_reports_are_downloads(api):
    staff = b"id,name,department\n7,Lund Wilma,Peat\n"
    decided = api.post("/decisions", json={"kind": "staff", "person": "7", "author": "p1:0"})
    assert decided.json()["decision"]["name"] == "7"
    totals = api.post("/roster?table=departments&years=2016-2017", content=staff)
    assert totals.text.splitlines()[1].startswith("Peat,1,2,2,0,,")
    page = api.post("/report?title=Bogs", content=staff)
    assert "<h1>Bogs</h1>" in page.text and "attachment" in page.headers["content-disposition"]
    assert "Varnakis" in api.get("/report").text
    assert api.get("/report?years=soon").status_code == 400
    assert "Ostrel, Mina" in api.get("/changes").text
