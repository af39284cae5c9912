"""The report, as a reader finds it in the file, against the tables and against Cypher."""

import re
from collections import Counter

import pytest
from lxml import html

from graphres import InputError, Library, NotFoundError
from graphres.library.report import page

COUNTS = ("papers", "fractional_papers", "first_author", "last_author", "corresponding_author")
COUNTS += ("citations",)
# The start of each query on a report's papers, which then are `p`.
PAPERS = "MATCH (p:Paper) WHERE p.id IN $papers "
ROLES = """
WITH who, p, collect(m) AS own, [(p)<-[:ON]-(o) | o.position] AS team, sum(share) AS shares
WITH who, p, shares / size(team) AS share,
     any(m IN own WHERE all(at IN team WHERE m.position <= at)) AS first,
     CASE WHEN p.truncated THEN null
          ELSE any(m IN own WHERE all(at IN team WHERE m.position >= at)) END AS last,
     any(m IN own WHERE m.corresponding) AS corresponding
RETURN who, [count(p), sum(share), sum(toInteger(first)),
  CASE WHEN count(last) > 0 THEN sum(toInteger(last)) END,
  CASE WHEN count(corresponding) > 0 THEN sum(toInteger(corresponding)) END,
  CASE WHEN count(p.citations) > 0 THEN sum(p.citations) END] AS counts
"""


def made(library, tmp_path, **choices):
    library.report(tmp_path / "report.html", **choices)
    return html.fromstring((tmp_path / "report.html").read_bytes())


def rows(document, id):
    """The text of each cell of the first table at or in an element."""
    body = document.xpath(f"//*[@id='{id}']/descendant::tbody[1]/tr")
    return [[cell.text_content() for cell in row] for row in body]


def shown(*values):
    def one(value):
        return f"{value + 1e-9:,.1f}" if isinstance(value, float) else f"{value:,}"

    return ["" if value is None else one(value) for value in values]


def text(document, id):
    return " ".join(document.get_element_by_id(id).text_content().split())


def agrees(library, document, result, home=None):
    """All that every kind of report has. `result` is the tables' view of the same papers."""
    papers = result.table("papers")
    ids = [paper["paper_id"] for paper in papers]

    def cypher(query, **more):
        return [list(row.values()) for row in library.query(PAPERS + query, papers=ids, **more)]

    totals = {each[0].text: each[1].text for each in document.get_element_by_id("totals")}
    cited = sum(paper["citations"] or 0 for paper in papers)
    assert cypher("RETURN count(p), sum(p.citations)") == [[len(papers), cited]]
    assert [totals["Papers"], totals["Citations"]] == shown(len(papers), cited)

    years = Counter(paper["year"] for paper in papers)
    assert dict(cypher("RETURN p.year, count(p)")) == years
    told = re.findall(r"(?:\d+|No year): ([\d,]+)", text(document, "years"))
    drawn = document.xpath("//*[@class='series columns']/text/text()")
    assert drawn + told == shown(*(n for _, n in sorted(years.items(), key=str)))

    types = Counter(paper["type"] for paper in papers)
    assert dict(cypher("RETURN p.type, count(p)")) == types
    labels = document.xpath("//*[@id='types']//*[@class='axis left']//text/text()")
    values = document.xpath("//*[@id='types']//*[@class='value']/text()")
    wanted = {(type or "not given").capitalize(): f"{n:,}" for type, n in types.items()}
    assert dict(zip(labels, values, strict=True)) == wanted

    def plain(venue):
        return re.sub(r"\W", "", venue.lower().replace("&", "and"))

    venues = Counter(plain(paper["venue"]) for paper in papers if paper["venue"])
    stored = cypher("MATCH (p)-[:PUBLISHED_IN]->(v) RETURN v.name, p.citations")
    assert Counter(plain(name) for name, _ in stored) == venues
    assert totals["Sources"] == f"{len(venues):,}"
    sources = rows(document, "sources")
    assert [row[1] for row in sources] == shown(*(n for _, n in venues.most_common(15)))
    for name, count, share, citations in sources:
        own = [cited for venue, cited in stored if plain(venue) == plain(name)]
        assert [count, citations] == shown(len(own), sum(filter(None, own)))
        assert share in ("<1%", f"{len(own) / len(papers):.0%}")

    institutions = result.table("institutions")
    stored = dict(cypher("MATCH (p)-[:FROM]->(i) RETURN i.id, count(p)"))
    assert stored == {row["institution_id"]: row["papers"] for row in institutions}
    units = "MATCH (:Institution {name: $name})<-[:PART_OF*0..]-(i) RETURN i.id"
    own = {row["i.id"] for row in library.query(units, name=home)}
    partners = [row for row in institutions if row["institution_id"] not in own]
    assert totals["Partner institutions" if home else "Institutions"] == f"{len(partners):,}"
    assert rows(document, "institutions") == [
        [row["name"], row["country"] or "", *shown(row["papers"], row["fractional_papers"])]
        for row in partners[:15]
    ]

    countries = result.table("countries")
    stored = dict(cypher("UNWIND p.countries AS country RETURN country, count(p)"))
    assert stored == {row["country"]: row["papers"] for row in countries}
    assert totals["Countries"] == f"{len(countries):,}"
    assert rows(document, "countries") == [
        [row["country"], *shown(row["papers"], row["fractional_papers"])] for row in countries[:15]
    ]
    ((placed, several),) = cypher(
        "AND size(p.countries) > 0 RETURN count(p), sum(toInteger(size(p.countries) > 1))"
    )
    assert re.findall(r"\d[\d,]*", text(document, "international"))[:2] == shown(placed, several)
    assert sum(row["fractional_papers"] for row in countries) == pytest.approx(placed, abs=1e-3)

    questions = library.review_status().questions
    assert f"{f'{questions:,}' if questions else 'No'} question" in text(document, "reliability")
    return cypher, totals


def agrees_on_authors(library, document, result, home=None):
    cypher, totals = agrees(library, document, result, home)
    by_author = "MATCH (p)<-[:ON]-(m)-[:RESOLVES_TO]->(a) WITH a.id AS who, p, m, 1.0 AS share"
    stored = dict(cypher(by_author + ROLES))
    table = result.table("authors")
    for row in table:
        assert stored[row["author_id"]] == pytest.approx([row[n] for n in COUNTS], abs=1e-5)
    if home:
        at = "MATCH (p)<-[:ON]-(m)-[:AT]->()-[:PART_OF*0..]->(:Institution {name: $home}) "
        own = cypher(at + "MATCH (m)-[:RESOLVES_TO]->(a) RETURN DISTINCT a.id", home=home)
        table = [row for row in table if [row["author_id"]] in own]
    assert totals["Authors"] == f"{len(table):,}"
    lines = [[row["name"], *shown(*(row[name] for name in COUNTS))] for row in table]
    people = rows(document, "people")
    assert [row[-6] for row in people] == [line[1] for line in lines[:20]]
    assert all([row[0], *row[-6:]] in lines for row in people)
    for article in document.xpath("//article"):
        name = article[0].text.strip()
        assert [name, f"{len(article.xpath('ol/li')):,}"] in [line[:2] for line in lines]
    for tie in document.xpath("//*[@class='map']/line/title/text()"):
        pair, _, papers = tie.rpartition(": ")
        together = cypher(
            "AND COUNT { (p)<-[:ON]-() } <= 50 "
            "MATCH (p)<-[:ON]-()-[:RESOLVES_TO]->(a {name: $pair[0]}) WITH a, p "
            "MATCH (p)<-[:ON]-()-[:RESOLVES_TO]->(b {name: $pair[1]}) "
            "RETURN a.id, b.id, count(DISTINCT p)",
            pair=pair.split(" and "),
        )
        assert int(papers.split()[0]) in [row[-1] for row in together]


def agrees_on_staff(library, document, roster):
    whole = library.result()
    credited = {row[2] for row in roster.rows}
    assignment = whole._assignment()
    result = whole._narrow(
        assignment.of_papers([id in credited for id in assignment.papers.ids]), ""
    )
    cypher, totals = agrees(library, document, result, roster.institution)
    people = [row for row in roster.table("people") if row["papers"]]
    assert totals["Staff with papers"] == f"{len(people):,}"

    credits = roster.table("papers")
    mentions = (
        "WITH collect(p) AS _ UNWIND $credits AS credit "
        "MATCH (:Author {id: credit.author_id})<-[:RESOLVES_TO]-(m)-[:ON]->(p) "
        "WHERE p.id = credit.paper_id"
    )
    by_person = f"{mentions} WITH credit.staff_id AS who, p, m, 1.0 AS share"
    stored = dict(cypher(by_person + ROLES, credits=credits))
    lines = []
    for row in people:
        assert stored[row["staff_id"]] == pytest.approx([row[name] for name in COUNTS], abs=1e-5)
        lines.append([row["name"], row["department"] or "", *shown(*(row[n] for n in COUNTS))])
    top = rows(document, "people")
    assert len(top) == min(len(people), 20) and all(row in lines for row in top)
    listed = [
        (each[0].text.strip(), len(each.xpath("ol/li"))) for each in document.xpath("//article")
    ]
    assert sorted(listed) == sorted((row["name"], row["papers"]) for row in people)

    departments = roster.table("departments")
    assert rows(document, "department-totals") == [
        [row["department"], *shown(row["people"], *(row[name] for name in COUNTS))]
        for row in departments
    ]
    by_department = (
        f"{mentions} WITH p, m, split(credit.department, '; ') AS own UNWIND own AS who "
        "WITH who, p, m, 1.0 / size(own) AS share"
    )
    stored = dict(cypher(by_department + ROLES, credits=credits))
    for row in departments[:-1]:
        assert stored[row["department"]] == pytest.approx([row[n] for n in COUNTS], abs=1e-5)
    assert sum(row["fractional_papers"] for row in departments) == pytest.approx(len(credited))

    kinds = Counter(check.kind for check in roster.checks)
    assert document.xpath("//*[@id='checks']/h3/span/text()") == shown(*kinds.values())


@pytest.mark.parametrize("years", [None, "2019-2021"])
def test_a_report_on_a_field(institute, tmp_path, years):
    document = made(institute, tmp_path, years=years)
    agrees_on_authors(institute, document, institute.result().select(years))
    assert rows(document, "sources")[0][0] == "Mire and Fen"
    assert ("1 for want of a year" in text(document, "reliability")) == bool(years)
    assert "There is no audit" in text(document, "reliability")
    assert text(document, "methods") == f"Methods {institute.result().select(years).methods()}"


def test_a_report_on_an_institution(institute, tmp_path):
    document = made(institute, tmp_path, institution="Univ Brill")
    whole = institute.result()
    is_own = [id in ("a1", "a3", "a4") for id in whole._assignment().papers.ids]
    own = whole._narrow(whole._assignment().of_papers(is_own))
    agrees_on_authors(institute, document, own, "Brill University")
    assert [row[0] for row in rows(document, "people")] == ["Haverkort, Wilhelmina"]


def test_a_report_on_staff(institute, staff_list, tmp_path):
    document = made(institute, tmp_path, staff=staff_list)
    agrees_on_staff(institute, document, institute.roster(staff_list))
    assert rows(document, "collaboration") == [["Fungi", "Peat", "2"]]
    assert "Vellmer, Jörn" in text(document, "checks")


def test_the_file_stands_alone_and_text_stays_text(institute, tmp_path):
    markup = '</title></style></svg><script>alert(1)</script><img src=x onerror="y">{{ 7*7 }}'
    staff = [
        {"id": markup, "name": "Ostrel, Mina", "department": markup},
        {"id": "2", "name": "Yarrow, Ben", "department": "R&D <1>\u202eFungi"},
    ]
    document = made(institute, tmp_path, staff=staff, title=markup)
    assert not document.xpath("//script | //img | //link | //iframe | //*[@src] | //*[@onerror]")
    assert not re.search(r"url\(|@import", document.findtext(".//style"))
    assert all(re.match("#|https://doi.org/", link) for link in document.xpath("//@href"))
    assert document.findtext(".//h1") == markup
    assert "Study a1 <b>of</b> peat." in document.xpath("//cite/text()")
    assert "R&D <1>Fungi" in document.xpath("//*[@class='chart']//text/text()")


def test_long_lists_are_cut_and_say_so(institute, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "LIST_BYTES", 5000)
    monkeypatch.setattr(page, "_PERSON_BYTES", 10)
    monkeypatch.setattr(page, "_MARKUP_BYTES", 400)
    document = made(institute, tmp_path)
    assert {len(each.xpath("ol/li")) for each in document.xpath("//article")} == {2}
    assert "2 earlier papers are counted, but left off" in text(document, "lists")


def test_a_report_on_nothing_says_so(institute, staff_list, tmp_path):
    for choices in ({}, {"staff": staff_list}, {"institution": "Brill University"}):
        assert "No paper meets" in text(made(institute, tmp_path, years=1990, **choices), "summary")


def test_bad_choices_write_nothing(institute, tmp_path):
    with pytest.raises(InputError, match=r"an \.html file"):
        institute.report(tmp_path / "scopus.csv")
    with pytest.raises(NotFoundError, match="No institution"):
        institute.report(tmp_path / "a.html", institution="Atlantis Polytechnic")
    assert not list(tmp_path.iterdir())


def test_a_real_institute(shared, wipe, tmp_path):
    """It empties the server, so it comes last."""
    with Library(wipe()) as library:
        library.run(shared / "data/collections/biozentrum/savedrecs_2001-2500.ciw.gz")
        named = library.query("most_prolific", limit=60)
        staff = [
            {"id": at, "name": row["name"], "department": "ABC"[at % 3]}
            for at, row in enumerate(named)
        ]
        agrees_on_staff(library, made(library, tmp_path, staff=staff), library.roster(staff))
