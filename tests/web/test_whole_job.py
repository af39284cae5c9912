"""From an empty library to the report in Chromium, with reloads, colleagues and outages."""

import json
import re
from io import BytesIO
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import graphres
from graphres import Library

DEMO = Path(graphres.__file__).with_name("demo.bib")


def heading(page, text):
    expect(page.locator("main").get_by_role("heading", name=text).first).to_be_visible()


def click(page, name):
    page.locator("main").get_by_role("button", name=name).first.click()


def confirm(page, name):
    page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()


def file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def answered(page, key):
    page.keyboard.press(key)
    expect(page.locator(".answers")).to_have_attribute("aria-busy", "false")


def test_files_load_through_a_reload_and_one_is_withdrawn(blank_api, empty, visit):
    page = visit(blank_api)
    heading(page, "The library is empty")
    page.locator("main").get_by_role("link", name="Add papers").click()
    moths = "Authors,Title,Year\n" + "".join(f'"Quarnby, Oona",{n} moths,2020\n' for n in "AB")
    given = [
        file("demo.bib", DEMO.read_text("utf-8")),
        file("bad.bin", "\0" * 9),
        file("m.csv", moths),
    ]
    with Library(empty) as library, library._writing("test"):  # so that the first load must wait
        page.locator("[type=file]").set_input_files(given)
        expect(page.get_by_text("Resolving the names")).to_be_visible()
        expect(page.get_by_text("Sending")).to_have_count(0)
        page.reload()
        expect(page.get_by_role("progressbar")).to_have_count(4)
    expect(page.get_by_role("link", name="See the next step")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("bad.bin")
    assert blank_api.get("/overview").json()["papers"] == 26

    click(page, "Withdraw m.csv")
    expect(page.get_by_role("dialog")).to_contain_text("2 papers will leave")
    confirm(page, "Withdraw")
    expect(page.get_by_role("button", name="Withdraw")).to_have_count(1)
    assert blank_api.get("/overview").json()["papers"] == 24


def test_a_table_that_is_not_understood_gets_its_columns_in_the_page(api, library, visit):
    page = visit(api, "#/add")
    table = 'Who;What;Year\n"Quarnby, Oona";Tidal moths;2020\n'
    page.locator("[type=file]").set_input_files(file("odd.csv", table))
    expect(page.get_by_role("alert")).to_contain_text("name it under “Choose the columns”")
    click(page, "Choose the columns")
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("cell")).to_have_text(["Quarnby, Oona", "Tidal moths", "2020"])
    expect(dialog.locator("[name=year]")).to_have_value("Year")
    dialog.locator("[name=authors]").select_option("Who")
    dialog.locator("[name=title]").select_option("What")
    confirm(page, "Load it")
    expect(page.get_by_role("link", name="See the next step")).to_be_visible()
    assert [paper.title for paper in library.author("Quarnby, Oona").papers] == ["Tidal moths"]

    rows = (f"Oona Quarnby Ravi Pellova Ilse Zerland,Resin {n},2020\n" for n in range(30))
    page.locator("[type=file]").set_input_files(
        file("run.csv", "Authors,Title,Year\n" + "".join(rows))
    )
    card = page.locator("li.card", has_text="run.csv")
    expect(card.locator(".badge")).to_have_text("Needs a look")
    expect(card.locator(".notice.warn")).to_be_visible()
    expect(page.locator("main")).not_to_contain_text("--")


def test_an_institution_is_fetched_by_its_name(blank_api, openalex, visit, tmp_path, monkeypatch):
    monkeypatch.setenv("GRAPHRES_CACHE", str(tmp_path))
    monkeypatch.delenv("GRAPHRES_REGISTER")
    organisation = {
        "id": "https://ror.org/0aaaaaa04",
        "names": [{"value": "Grundle Memorial Hospital", "types": ["ror_display"]}],
        "locations": [{"geonames_details": {"name": "Basel", "country_name": "Switzerland"}}],
        "types": ["healthcare"],
        "status": "active",
    }
    page = visit(blank_api, "#/add?way=fetch")
    page.locator("[name=what]").fill("Grundle Memorial Hospital")
    click(page, "Count the works")
    expect(page.get_by_role("alert")).to_contain_text("Install the register")
    with page.expect_file_chooser() as chooser:
        click(page, "From a file")
    chooser.value.set_files(file("ror-data.json", json.dumps([organisation])))
    expect(page.locator("main")).to_contain_text("Installed: 1 organisation")
    click(page, "Count the works")
    expect(page.get_by_role("dialog")).to_contain_text("Fetch 50 works?")
    confirm(page, "Fetch")
    expect(page.locator("main")).to_contain_text("50 papers added")


def test_undo_shows_the_question_that_was_undone_whatever_the_filter(api, library, visit):
    team = ["Ostrel, Mina", "Varnakis, Theodora", "Yarrow, Ben"]
    title = "Methane flux from drained peat bogs"
    library.run({"id": "n", "title": title, "year": 2012, "venue": "Drafts", "authors": team})
    page = visit(api, "#/review?kind=duplicate")
    heading(page, "Are these one paper?")
    answered(page, "d")
    page.goto(f"{api.site}/#/review?kind=conflict")
    heading(page, "Are these one person?")
    page.reload()
    heading(page, "Are these one person?")
    answered(page, "u")
    heading(page, "Are these one paper?")
    answered(page, "n")
    heading(page, "Are these one person?")
    answered(page, "d")
    assert [decision.kind for decision in library.decisions()] == ["skip-papers", "differ"]

    page.get_by_role("link", name="Decisions").click()
    expect(page.locator(".decisions .side").first).to_contain_text("erovskite films")
    click(page, "Undo")
    expect(page.locator(".undone")).to_have_count(2)
    page.go_back()
    heading(page, "Are these one person?")
    answered(page, "u")
    assert library.decisions() == []


def test_the_second_reviewer_sees_the_first_answer_and_overwrites_nothing(api, library, visit):
    first, second = (visit(api, "#/review?kind=conflict") for _ in range(2))
    for page in (first, second):
        heading(page, "Are these one person?")
    answered(first, "d")
    expect(second.locator("main")).to_contain_text("are different people. That bears on this")
    answered(second, "n")
    expect(second.locator("main")).to_contain_text("Your answer was not stored")
    heading(second, "Nothing to review")
    assert [decision.kind for decision in library.decisions()] == ["differ"]


def test_a_server_goes_away_and_returns(serve, library, visit):
    with serve() as api:
        page = visit(api, "#/review?kind=conflict")
        heading(page, "Are these one person?")
    answered(page, "d")
    expect(page.locator("#toast .bad")).to_contain_text("does not answer")
    expect(page.locator(".lead")).not_to_contain_text("Last:")
    page.get_by_role("link", name="Authors", exact=True).click()
    heading(page, "No connection")
    with serve(int(api.site.rpartition(":")[2])):
        expect(page.locator(".rows li")).to_have_count(8)
    assert library.decisions() == []


def test_a_staff_list_is_settled(api, library, visit):
    page = visit(api, "#/staff?tab=missing")
    staff = 'Key;Who\ns1;"Ostrel, Mina"\ns2;"Maidenname, Theo"\n'
    page.locator("[type=file]").set_input_files(file("people.csv", staff))
    expect(page.get_by_role("alert")).to_contain_text("Choose the columns")
    click(page, "Choose the columns")
    page.locator("[name=name]").select_option("Who")
    page.locator("[name=id]").select_option("Key")
    confirm(page, "Use these")
    heading(page, "Maidenname, Theo")
    page.goto(f"{api.site}/#/review?staff=on")
    expect(page.locator("main")).to_contain_text("not asked about: Maidenname, Theo")
    page.get_by_role("link", name="Look for them").click()
    click(page, "Search for Maidenname")
    page.keyboard.type("varnakis")
    page.get_by_role("dialog").get_by_role("button", name="Varnakis").click()
    heading(page, "Nobody is not found")
    (person,) = library.roster([{"id": "s2", "name": "Maidenname, Theo"}]).people
    assert person.author_id == library.author("Varnakis, Theodora").id


def test_institutions_are_joined_and_parted(api, library, visit):
    places = ["Harnvik University, Oslo, Norway", "Lindesund College, Oslo, Norway"]
    authors = [{"name": "Quarnby, Oona", "affiliations": places}]
    library.run({"id": "n", "title": "Tidal moths", "authors": authors})
    before = library.institutions().total
    page = visit(api, "#/institutions?q=harnvik")
    page.get_by_role("link", name="Harnvik University").click()
    expect(page.get_by_role("link", name="Quarnby, Oona")).to_be_visible()
    click(page, "Same institution as")
    page.keyboard.type("lindesund")
    page.get_by_role("dialog").get_by_role("button", name="Lindesund").click()
    expect(page.get_by_role("button", name="Part Lindesund")).to_be_visible()
    assert library.institutions().total == before - 1
    page.locator("#toast").get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Part Lindesund")).to_have_count(0)
    assert library.institutions().total == before


def test_an_audit_is_answered_and_estimated(api, library, visit):
    page = visit(api, "#/audit")
    click(page, "Begin an audit")
    confirm(page, "Draw them")
    heading(page, "Think of the person")
    page.locator("select[name]").first.select_option(index=1)
    click(page, "Save, and go on")
    heading(page, "Precision")
    assert library.audit().faulty == 1
    assert len(library.decisions()) == 1
    click(page, "Undo the last answer")
    expect(page.locator(".lead")).to_contain_text("0 of")
    assert library.decisions() == []


def test_each_download_has_its_own_name_and_content(api, library, visit):
    library.rename("p1:0", "Ostrel, Mina (Harnvik)")
    page = visit(api, "#/staff")
    page.locator("[type=file]").set_input_files(file("people.csv", 'name\n"Yarrow, Ben"\n'))
    expect(page.locator(".figures")).to_be_visible()
    page.get_by_role("link", name="Results").click()
    page.locator("[name=years]").fill("2016-2017")
    page.reload()
    heading(page, "The report")
    saved = {}
    for button in page.locator("main button[title]").all():
        with page.expect_download() as download:
            button.click()
        assert download.value.suggested_filename not in saved
        saved[download.value.suggested_filename] = download.value.path().read_bytes()
    books = {name: saved.pop(name) for name in list(saved) if name.endswith(".xlsx")}

    def exported(**query):
        return api.get("/export", params={"years": "2016-2017", **query}).content

    assert saved.pop("report-2016-2017.html").count(b"<svg")
    assert saved.pop("author-of-each-name-2016-2017.csv") == exported()
    assert saved.pop("author-of-each-name-2016-2017.jsonl") == exported(format="jsonl")
    assert saved.pop("coauthor-map-2016-2017.json") == exported(format="vosviewer")
    assert (
        b"Methane" in saved["papers-2016-2017.csv"]
        and b"Drone" not in saved["papers-2016-2017.csv"]
    )
    by_extension = {
        each["extension"]: name for name, each in api.get("/export/formats").json().items()
    }
    for name, content in saved.items():
        stem, _, extension = name.partition("-2016-2017.")
        query = {"table": stem} if extension == "csv" else {"format": by_extension[extension]}
        undated = [re.sub(rb"\d{4}-\d\d-\d\d", b"", each) for each in (content, exported(**query))]
        assert undated[0] == undated[1], name

    def sheet(name, title):
        book = CalamineWorkbook.from_filelike(BytesIO(books[name]))
        return book.get_sheet_by_name(title).to_python()

    assert len(books) == 3 and "changes.xlsx" in books
    assert "Ostrel, Mina (Harnvik)" in str(sheet("authors-and-papers-2016-2017.xlsx", "Authors"))
    questions = sheet("authors-and-papers-2016-2017.xlsx", "Questions")[1:]
    assert len(questions) == library.review_status().questions
    assert "Yarrow, Ben" in str(sheet("staff-2016-2017.xlsx", "People"))

    page.get_by_label("Its title").fill("Peat <b>and</b> films")
    with page.expect_popup() as popup:
        click(page, "View the report")
    expect(popup.value.get_by_role("heading", level=1)).to_have_text("Peat <b>and</b> films")
    assert popup.value.evaluate("document.styleSheets[0].cssRules.length") > 5


@pytest.mark.parametrize(("width", "theme"), [(1280, "light"), (640, "dark")])
def test_every_page_is_accessible_and_fits(api, library, visit, width, theme):
    """640 pixels are 1280 at a zoom of 200%."""
    library.rename("p1:0", "Ostrel, Mina")
    library.audit(5)
    page = visit(api, "#/staff")
    page.set_viewport_size({"width": width, "height": width * 9 // 16})
    page.emulate_media(color_scheme=theme)
    page.locator("[type=file]").set_input_files(file("people.csv", 'name\n"Irazu Beltrán, N."\n'))
    expect(page.locator(".figures")).to_be_visible()
    institution = library.institutions().institutions[0].id
    addresses = f"""/ /add /add?way=fetch /staff /review /audit /results /authors /authors/p1:0
        /names/Qiao /papers/p1 /institutions /institutions/{institution} /decisions /match"""
    faults = {}
    for address in addresses.split():
        page.evaluate("document.querySelector('main').replaceChildren()")
        page.goto(f"{api.site}/#{address}")
        expect(page.locator("main:not([aria-busy]) h1")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= width, address
        for fault in Axe().run(page).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                faults[address, fault["id"]] = [node["html"] for node in fault["nodes"]][:3]
    assert faults == {}
