"""Draw docs/images/review.png: the first question of an invented library, in Chromium."""

import argparse
import shutil
import tempfile
from pathlib import Path
from threading import Thread

from playwright.sync_api import sync_playwright

from graphres import Library
from graphres.store import server
from graphres.web import serving
from graphres.web.access import Access
from graphres.web.app import create_app

IMAGE = Path(__file__).parents[1] / "docs/images/review.png"

# One person before and after a move, with a second ORCID made on the way.
EARLY = {
    "name": "Ostrel, Mina",
    "affiliation": "Institute of Wetland Ecology, University of Harnvik",
    "orcid": "0000-0000-0000-001X",
}
LATE = {
    "name": "Ostrel, Mina K.",
    "affiliation": "Centre for Soil and Water, Lindesund College",
    "orcid": "0000-0000-0000-0028",
}
THEO = "Varnakis, Theodora"
BEN = "Yarrow, Ben"
RADKA = "Müllerova, Radka"
IB = "Holt, Ib"
SANDRA = "Strandby, Sandra"
FEMI = "Okuwande, Femi"
TUNDE = "Adeyo, Tunde"
ADA = "Brenholt, Ada"
PIA = "Orsk, Pia"
WETLAND = "Wetland Ecology Letters"
MIRE = "Mire Research"
SOIL = "Soil and Tillage Notes"
PAPERS = [
    (2014, "Methane flux from drained peat bogs", WETLAND, EARLY, THEO, BEN, IB),
    (2015, "Water table depth in restored bogs", WETLAND, EARLY, THEO, BEN),
    (2016, "Sphagnum regrowth after rewetting", MIRE, THEO, EARLY, RADKA, SANDRA),
    (2017, "The carbon balance of a boreal fen", MIRE, RADKA, EARLY, THEO, IB),
    (2018, "Chamber designs for winter sampling", WETLAND, EARLY, FEMI, THEO, "Sundvik, Ivar"),
    (2021, "A decade of methane flux from peat", WETLAND, LATE, THEO, BEN, TUNDE),
    (2022, "Drone maps of the water table in bogs", MIRE, BEN, LATE, TUNDE, PIA),
    (2023, "Nitrogen leaching from drained peat", SOIL, TUNDE, LATE, ADA, RADKA),
]


def records() -> list[dict]:
    return [
        {"id": f"peat{year}", "year": year, "title": title, "venue": venue, "authors": authors}
        for year, title, venue, *authors in PAPERS
    ]


def photograph(library: Library) -> None:
    with serving.listen("127.0.0.1", 0) as listener, sync_playwright() as playwright:
        web = serving.server(create_app(library, Access()))
        thread = Thread(target=web.run, args=([listener],))
        thread.start()
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            size = {"width": 1240, "height": 820}
            page = browser.new_page(viewport=size, device_scale_factor=1.5)
            page.goto(f"{serving.url(listener)}/#/review")
            page.wait_for_selector(".bridge svg")
            page.screenshot(path=IMAGE)
        finally:
            web.should_exit = True
            thread.join()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if not server.is_managed():
        raise SystemExit("This makes a library of its own: unset NEO4J_URI.")
    with tempfile.TemporaryDirectory() as folder:
        try:
            with Library(Path(folder) / "library") as library:
                library.load(records())
                library.resolve()
                photograph(library)
        finally:
            server.stop(Path(folder) / "library")


if __name__ == "__main__":
    main()
