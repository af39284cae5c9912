"""Take the pictures of docs/tutorial.md, by following it in Chromium with the demo's people."""

import argparse
import csv
import shutil
import tempfile
from pathlib import Path
from threading import Thread

from playwright.sync_api import Page, expect, sync_playwright

import graphres
from graphres import Library, Paper, readers
from graphres.store import server
from graphres.web import serving
from graphres.web.access import Access
from graphres.web.app import create_app

IMAGES = Path(__file__).parents[1] / "docs" / "images"
DEMO = Path(graphres.__file__).with_name("demo.bib")
STAFF = DEMO.with_name("demo-staff.csv")
# The demo has no addresses, so a paper gets that of the first of these people who is on it.
ADDRESSES = {
    "Varnakis": "Institute of Wetland Ecology, University of Harnvik, Bergen, Norway",
    "Ostrel": "Dept. of Wetland Ecology, Univ. Harnvik, Bergen, Norway",
    "Adeyo": "Centre for Soil and Water, Lindesund College, Lund, Sweden",
    "Grundle": "Thin Films Laboratory, Vellmer University, Basel, Switzerland",
}


def scopus_row(number: int, paper: Paper) -> dict[str, object]:
    names = [mention.name for mention in paper.mentions]
    address = next((ADDRESSES[who] for who in ADDRESSES if who in str(names)), "")
    return {
        "Authors": "; ".join(name.replace(",", "") for name in names),
        "Author full names": "; ".join(names),
        "Title": paper.title,
        "Year": paper.year,
        "Source title": paper.venue,
        "Cited by": number * 7 % 23,
        "Affiliations": address,
        "Document Type": "Article",
        "EID": f"2-s2.0-{number:011}",
    }


def write_scopus_export(path: Path) -> None:
    papers, _ = readers.read([DEMO])
    rows = [scopus_row(number, paper) for number, paper in enumerate(papers, 1)]
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def follow_tutorial(page: Page, export: Path) -> None:
    def photograph(name: str, shown: str) -> None:
        expect(page.locator("main:not([aria-busy])").locator(shown).first).to_be_visible()
        page.screenshot(path=IMAGES / f"{name}.png")

    def visit(name: str) -> None:
        page.get_by_role("navigation", name="Main").get_by_role("link", name=name).click()

    visit("Add papers")
    page.locator("[type=file]").set_input_files(export)
    photograph("add", "text=What the library was given")
    visit("Overview")
    photograph("overview", ".job-steps")
    visit("Staff")
    page.locator("[type=file]").set_input_files(STAFF)
    photograph("staff", ".figures")
    visit("Review")
    photograph("review", ".bridge svg")
    visit("Audit")
    page.get_by_role("button", name="Begin an audit").click()
    page.get_by_role("button", name="Draw them").click()
    for _ in range(3):
        with page.expect_response("**/audit/questions?*"):
            page.get_by_role("button", name="Save, and go on").click()
        expect(page.locator("main[aria-busy]")).to_have_count(0)
    photograph("audit", "text=Precision")
    visit("Results")
    photograph("results", "text=For Excel")


def in_browser(library: Library, export: Path) -> None:
    with serving.listen("127.0.0.1", 0) as listener, sync_playwright() as playwright:
        web = serving.server(create_app(library, Access()))
        thread = Thread(target=web.run, args=([listener],))
        thread.start()
        try:
            expect.set_options(timeout=180_000)
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(serving.url(listener))
            follow_tutorial(page, export)
        finally:
            web.should_exit = True
            thread.join()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if not server.is_managed():
        raise SystemExit("This makes a library of its own: unset NEO4J_URI.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_scopus_export(folder / "scopus.csv")
        try:
            with Library(folder / "library") as library:
                library.overview()  # starts Neo4j, as `serve` does before it listens
                in_browser(library, folder / "scopus.csv")
        finally:
            server.stop(folder / "library")


if __name__ == "__main__":
    main()
