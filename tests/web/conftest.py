"""A real server on loopback over the real Neo4j, and a headless Chromium to visit it."""

import os
import shutil
from contextlib import contextmanager
from threading import Thread

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from graphres import Library
from graphres.web import serving
from graphres.web.access import MB, Access
from graphres.web.app import create_app

TOKEN = "a-token-for-these-tests"
FILMS = "Institute of Thin Films, Univ C"
PEOPLE = {
    "mina": {"name": "Ostrel, Mina", "email": "mina@univ-a.example", "affiliation": "Univ A"},
    "m": {"name": "Ostrel, M.", "email": "mina@univ-a.example", "affiliation": "Univ B"},
    "theo": {"name": "Varnakis, Theodora", "email": "theo@univ-a.example"},
    "ben": {"name": "Yarrow, Ben", "email": "ben@univ-a.example"},
    "jorn": {
        "name": "Vellmer, Jörn",
        "email": "jorn@univ-c.example",
        "source_ids": ["scopus:7001"],
    },
    "xuefen": {"name": "Qiao, Xuefen", "email": "xuefen@univ-c.example"},
    "casimir": {"name": "Grundle, Casimir", "email": "casimir@univ-c.example"},
    # One person with two ORCIDs, which makes the first question of the queue.
    "noel": {"name": "Irazu Beltrán, Noel", "orcid": "0000-0000-0000-001X", "affiliation": FILMS},
    "noely": {
        "name": "Irazu-Beltran, Noel Y.",
        "orcid": "0000-0000-0000-0028",
        "affiliation": FILMS,
    },
}
PAPERS = [
    ("p1", 2016, "Methane flux from drained peat bogs", "Mire Research", "mina theo ben"),
    ("p2", 2017, "Methane flux in restored peat bogs", "Mire Research", "mina theo"),
    ("p3", 2019, "Carbon balance of rewetted peat bogs", "Mire Research", "m ben theo"),
    ("10.1000/p4?#%", 2020, "Drone maps of peat bogs", "Mire Research", "mina ben jorn"),
    ("f1", 2017, "Perovskite films grown from solution", "Thin Films", "noel xuefen casimir"),
    ("f2", 2018, "Grain boundaries in perovskite films", "Thin Films", "xuefen noel casimir"),
    ("f3", 2019, "Humidity degrades perovskite films", "Thin Films", "noely casimir xuefen"),
]


def records():
    keys = "id", "year", "title", "venue"
    return [
        dict(zip(keys, row, strict=True), authors=[PEOPLE[key] for key in people.split()])
        for *row, people in PAPERS
    ]


@contextmanager
def running(library, access, port=0):
    with serving.listen("127.0.0.1", port) as listener:
        server = serving.server(create_app(library, access))
        url = serving.url(listener)
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with httpx.Client(base_url=f"{url}/api/v1", timeout=120, trust_env=False) as client:
                client.site = url
                yield client
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def saved(wipe, tmp_path_factory):
    """A backup of the resolved bibliography."""
    path = tmp_path_factory.mktemp("web") / "backup"
    with Library(wipe()) as library:
        library.load(records())
        library.resolve()
        library.backup(path)
    return path


@pytest.fixture
def library(saved, empty):
    with Library(empty, wait=1) as library:
        library.restore(saved)
        yield library


@pytest.fixture
def api(library):
    with running(library, Access(max_upload=MB)) as client:
        yield client


@pytest.fixture
def serve(library):
    """A server that lasts for a `with` block, perhaps on the port of an earlier one."""
    return lambda port=0: running(library, Access(), port)


@pytest.fixture
def blank_api(empty):
    with Library(empty) as library, running(library, Access()) as client:
        yield client


@pytest.fixture
def locked_api(library):
    with running(library, Access(TOKEN, frozenset({"shelf.example"}))) as client:
        client.token = TOKEN
        yield client


@pytest.fixture(scope="session")
def pdf():
    """A one-page paper by two people of the bibliography."""
    lines = [
        (18, 700, "Methane flux from rewetted peat bogs"),
        (12, 670, "Mina Ostrel and Theodora Varnakis"),
        (10, 620, "Abstract"),
        *((10, 600 - 12 * n, "Peat holds carbon. " * 4) for n in range(9)),
    ]
    drawn = "".join(f"BT /F {size} Tf 72 {y} Td ({text}) Tj ET\n" for size, y, text in lines)
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R"
        "/Resources<</Font<</F <</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
        f"<</Length {len(drawn)}>>stream\n{drawn}endstream",
    ]
    body = "".join(f"{n} 0 obj\n{text}\nendobj\n" for n, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode()


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, no other test can run an event loop."""
    names = "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def visit(browser):
    """A function that opens an address of a server.

    The test fails if a script does, if the policy is broken or if anything else is asked for.
    """
    context = browser.new_context()
    faults = []

    def visit(client, address=""):
        def requested(request):
            if not request.url.startswith((f"{client.site}/", "blob:", "data:")):
                faults.append(request.url)

        def logged(message):
            if message.type == "error" and not message.text.startswith("Failed to load resource"):
                faults.append(message.text)

        page = context.new_page()
        page.on("request", requested)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", logged)
        page.goto(f"{client.site}/{address}")
        return page

    yield visit
    context.close()
    assert faults == []
