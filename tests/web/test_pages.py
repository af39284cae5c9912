"""The page in headless Chromium, used as a curator would use it."""

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"


def heading(page, text):
    expect(page.locator("main").get_by_role("heading", name=text).first).to_be_visible()


def test_search_leads_to_an_author_and_all_that_is_known_of_them(api, visit):
    page = visit(api)
    heading(page, "Your library")
    page.keyboard.press("/")
    page.keyboard.type("ostrel m")
    expect(page.locator(".lead")).to_have_text("1 author for “ostrel m”")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    heading(page, "Ostrel, Mina")
    expect(page.locator(".papers li")).to_have_count(4)
    expect(page.locator(".timeline .clamp")).to_have_text(["Univ A", "Univ B"])
    page.get_by_role("link", name="How formed").click()
    expect(page.locator(".steps > li")).to_have_count(3)

    page.get_by_role("link", name="Coauthors").click()
    node = page.locator(".graph").get_by_role("link", name="Yarrow, Ben").locator("circle")
    node.hover()
    expect(page.locator("figcaption")).to_have_text("Yarrow, Ben: 3 papers, 3 with Ostrel, Mina")
    before = node.bounding_box()
    page.mouse.down()
    page.mouse.move(before["x"], before["y"] + 40, steps=3)
    page.mouse.up()
    assert node.bounding_box()["y"] > before["y"] + 20
    heading(page, "Ostrel, Mina")
    node.click()
    heading(page, "Yarrow, Ben")

    page.get_by_role("link", name="Papers", exact=True).click()
    page.get_by_role("link", name="Drone maps").click()
    heading(page, "Drone maps of peat bogs")
    page.get_by_role("button", name="Remove").click()
    page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(page.locator(".figures dd").first).to_have_text("6")


def test_the_queue_is_answered_and_undone_by_keys(api, library, visit):
    page = visit(api, "#/review?kind=conflict")

    def press(key, then, warned=False):
        page.keyboard.press(key)
        if warned:
            expect(page.get_by_role("dialog")).to_contain_text("different ORCIDs")
            page.get_by_role("button", name="Merge anyway").press("Enter")
        heading(page, then)
        expect(page.locator(".answers")).to_have_attribute("aria-busy", "false")
        return [decision.kind for decision in library.decisions()]

    expect(page.locator(".identity h2")).to_contain_text(["Irazu Beltrán", "Irazu-Beltran"])
    expect(page.locator(".bridge rect.shared")).to_have_count(2)
    expect(page.locator(".evidence")).to_contain_text("different ORCIDs")
    expect(page.locator(".reasons.for")).to_contain_text("2 shared coauthors")
    expect(page.locator(".remaining")).to_contain_text("1 question left")
    verdict = page.locator(".verdict strong").inner_text()
    expect(page.locator(".waterfall tbody td").last).to_have_text(verdict)

    page.get_by_label("Note").press_sequentially("sound CV\n")  # its letters are no answers
    assert press("s", "Nothing to review", warned=True) == ["merge"]
    assert library.decisions()[0].note == "sound CV"
    assert len(library.author("f3:0").papers) == 3
    assert press("u", "Are these one person?") == []
    assert len(library.author("f3:0").papers) == 1
    assert press("n", "That was the last one") == ["skip"]
    assert press("u", "Are these one person?") == []
    assert press("d", "Nothing to review") == ["differ"]

    page.get_by_role("link", name="Decisions").click()
    expect(page.locator(".decisions li")).to_contain_text(
        ["different people", "undecided", "undone by"]
    )
    page.locator(".decisions").get_by_role("button", name="Undo").click()
    expect(page.locator(".undone")).to_have_count(3)
    assert library.decisions() == []


def test_an_author_is_split_renamed_and_merged(api, library, visit):
    page = visit(api, "#/decisions")
    page.get_by_role("button", name="Sign with your name").click()
    page.keyboard.type("Front desk\n")
    page.goto(f"{api.site}/#/authors/p1:0")
    page.get_by_label("Choose Carbon balance").check()
    page.get_by_role("button", name="Not this person’s").click()
    page.get_by_role("button", name="Split off").click()
    expect(page.locator(".papers li")).to_have_count(3)
    page.locator("#toast").get_by_role("button", name="Undo").click()
    expect(page.locator(".papers li")).to_have_count(4)

    page.get_by_role("button", name="Compare or merge").click()
    page.keyboard.type("vellmer")
    page.get_by_role("dialog").get_by_role("button", name="Vellmer, Jörn").click()
    expect(page.locator(".evidence")).to_contain_text("Kept apart")
    page.keyboard.press("s")
    page.get_by_role("button", name="Merge anyway").click()
    heading(page, "They are one author")
    page.get_by_role("link", name="Open the author").click()
    page.get_by_role("button", name="Rename").click()
    page.get_by_label("Name to show").fill("Ostrel-Vellmer, Mina")
    page.keyboard.press("Enter")
    heading(page, "Ostrel-Vellmer, Mina")
    assert [(d.kind, d.by) for d in library.decisions()] == [
        ("merge", "Front desk"),
        ("name", "Front desk"),
    ]


def test_namesakes_are_merged_and_papers_moved_as_one_decision(api, library, visit):
    library.split("f2:1")
    page = visit(api, "#/names/Irazu Beltrán, N.")
    cards = page.locator(".namesakes > li")
    expect(cards).to_have_count(3)
    expect(cards.first).to_contain_text("perovskite")
    library.undo(library.decisions()[0].id)
    page.reload()
    for box in (page.get_by_label("Choose 1."), page.get_by_label("Choose 2.")):
        box.press("Space")
    page.keyboard.press("m")
    expect(page.get_by_role("dialog")).to_contain_text("different ORCIDs")
    page.get_by_role("button", name="Merge anyway").press("Enter")
    expect(cards).to_have_count(1)
    page.locator("#toast").get_by_role("button", name="Undo").click()
    expect(cards).to_have_count(2)

    page.get_by_label("Choose Grain boundaries").press("Space")
    page.get_by_role("link", name="Grain boundaries").click()
    heading(page, "Grain boundaries")
    page.go_back()
    expect(page.get_by_label("Choose Grain boundaries")).to_be_checked()
    page.keyboard.press("m")
    target = page.get_by_role("dialog").get_by_role("combobox")
    expect(target).to_have_value("")
    target.select_option(index=1)
    page.get_by_role("dialog").get_by_role("button", name="Move").press("Enter")
    expect(page.locator("#toast")).to_contain_text("1 paper moved")
    assert library.author("f2:1").id == library.author("f3:0").id
    assert [decision.kind for decision in library.decisions()] == ["move"]


def test_the_queue_is_filtered_by_name_and_by_a_staff_list(api, visit, tmp_path):
    page = visit(api, "#/review?kind=conflict&author=ostrel")
    heading(page, "Nothing to review")
    for name, then in (("Yarrow, Ben", "Nothing to review"), ("Noel Irazu Beltrán", "Are these")):
        (staff := tmp_path / f"{name[:4]}.csv").write_text(f'id,name\n1,"{name}"\n', "utf-8")
        page.get_by_role("button", name="Filter").click()
        page.get_by_label("A surname or its start").fill("")
        page.get_by_label("A table of people").set_input_files(staff)
        page.get_by_role("button", name="Apply").click()
        expect(page.get_by_role("button", name=f"Filter: {staff.name}")).to_be_visible()
        heading(page, then)
    staff.write_text("changed on disk")
    page.reload()
    expect(page.get_by_role("button", name=f"Filter: {staff.name}")).to_be_visible()
    heading(page, "Are these")


def test_a_near_duplicate_is_a_question(api, library, visit):
    team = ["Ostrel, Mina", "Varnakis, Theodora", "Yarrow, Ben"]
    title = "Methane flux from drained peat bogs"
    library.run({"id": "n", "title": title, "year": 2012, "venue": "Drafts", "authors": team})
    page = visit(api, "#/review?kind=duplicate")
    heading(page, "Are these one paper?")
    page.keyboard.press("n")
    heading(page, "Nothing to review")
    assert library.duplicates().total == 0
    page.keyboard.press("u")
    heading(page, "Are these one paper?")
    page.keyboard.press("s")
    heading(page, "Nothing to review")
    assert library.overview().papers == 7
    page.goto(f"{api.site}/#/papers/p1")
    heading(page, "Records joined into this paper")
    expect(page.locator(".facts mark.differs")).to_contain_text(["2012", "Drafts", "2016"])


def test_a_paper_is_matched_pasted_typed_and_dropped(api, visit, pdf):
    page = visit(api, "#/match")
    chosen = page.locator(".chosen .name")
    page.get_by_label("BibTeX").fill(
        "@article{a, author={Grundle, Casimir and Qiao, Xuefen and Zwirnhaus, Olek},"
        "title={Perovskite films in humidity}, journal={Thin Films}}"
    )
    page.get_by_role("button", name="Find the authors").click()
    expect(chosen).to_have_text(["Grundle, Casimir", "Qiao, Xuefen"])
    expect(page.locator(".matches .badge").last).to_have_text("Someone new")

    page.get_by_role("link", name="Type").click()
    page.get_by_label("One a line").fill("Ben Yarrow\nMina Ostrel; Univ A\n")
    page.get_by_label("Title").fill("Methane from peat bogs")
    page.keyboard.press("Enter")
    expect(chosen).to_have_text(["Yarrow, Ben", "Ostrel, Mina"])

    page.get_by_role("link", name="PDF or file").click()
    carry = """bytes => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], "paper.pdf"));
        return data;
    }"""
    dropped = {"dataTransfer": page.evaluate_handle(carry, list(pdf))}
    page.locator(".dropzone").dispatch_event("drop", dropped)
    expect(chosen).to_have_text(["Ostrel, Mina", "Varnakis, Theodora"])


def test_markup_stays_text_and_no_page_outgrows_a_narrow_window(api, library, visit):
    name = MARKUP + "W" * 60
    library.rename("f1:0", name, by=MARKUP, note=MARKUP)
    library.rename("f1:1", MARKUP)
    page = visit(api)
    page.set_viewport_size({"width": 360, "height": 700})
    author = f"authors/{library.author('f1:0').id}"
    for address in (
        *(
            "",
            "authors",
            author,
            "papers/f1",
            "decisions",
            "names/Qiao, X.",
            "compare?a=f1:0&b=f3:0",
            "review",
        ),
        *(f"{author}?tab=coauthors", f"authors?q=zzz{MARKUP}", f"papers/{MARKUP}"),
    ):
        page.goto(f"{api.site}/#/{address}")
        expect(page.locator("main:not([aria-busy])")).to_contain_text(MARKUP)
        expect(page.locator("main img")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address


def test_loading_failure_and_retry(api, visit):
    page = visit(api, "#/nowhere")
    held = []
    heading(page, "Not found")
    page.route("**/api/v1/authors*", lambda route: held.append(route), times=1)
    page.get_by_role("link", name="Browse the authors").click()
    expect(page.get_by_label("Loading")).to_be_visible()
    held[0].fulfill(status=503, json={"error": "unavailable", "message": "Neo4j is down."})
    heading(page, "The database does not answer")
    page.get_by_role("button", name="Try again").click()
    expect(page.locator(".rows li")).to_have_count(8)
    page.goto(f"{api.site}/#/authors?offset=5000")
    page.reload()
    expect(page.locator(".rows li")).to_have_count(8)


def test_the_page_asks_for_the_token(locked_api, visit):
    page = visit(locked_api)
    page.get_by_label("Token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not this server’s token")
    page.keyboard.type(f"{locked_api.token}\n")
    heading(page, "Your library")


def test_the_api_documentation_works_offline(api, visit):
    page = visit(api, "docs")
    page.get_by_text("Get Overview").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"papers": 7')
