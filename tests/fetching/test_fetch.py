"""Fetching, from a stand-in for OpenAlex and Crossref."""

import gzip
import json
from importlib import import_module

import pytest

from graphres import GraphresError, InputError, Library, NotFoundError

ROR = "0aaaaaa02"
KEY = "invented-key-4711"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "works.jsonl.gz"


def works_in(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def ids(works):
    return sorted(work["id"] for work in works)


def test_every_page_comes_and_the_plan_is_told_first(openalex, out):
    def confirm(plan):
        assert openalex.pages_asked() == 0
        plans.append(plan)
        return True

    plans = []
    fetched = Library.fetch(out, institution=f"https://ror.org/{ROR}", confirm=confirm)
    assert (fetched.works, fetched.warnings) == (250, [])
    assert sorted(works_in(out), key=str) == sorted(openalex.works, key=str)
    assert plans[0].lines()[0].endswith("with its child units: 250 works.")
    assert (plans[0].requests, plans[0].share_of_budget) == (3, 3 / 10_000)
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize(
    ("wanted", "works"),
    [
        ({"institution": ROR, "children": False}, 200),
        ({"institution": "0aaaaaa04"}, 50),
        ({"institution": ROR, "years": "2016-2017"}, 50),
        ({"institution": ROR, "years": "2023-"}, 50),
        ({"institution": ROR, "years": "-2015"}, 25),
        ({"institution": ROR, "years": 2018, "types": ["Review"]}, 25),
        ({"search": "Lichen and"}, 21),
    ],
)
def test_what_is_asked_for_comes(openalex, out, wanted, works):
    assert Library.plan_fetch(**wanted).works == works
    assert Library.fetch(out, **wanted).works == works == len(works_in(out))


def test_an_author_is_fetched_by_orcid_and_a_typo_is_refused(openalex, out):
    Library.fetch(out, author="https://orcid.org/0000-0002-1825-0097")
    assert ids(works_in(out)) == ids(w for w in openalex.works if "1825-0097" in str(w)) != []
    with pytest.raises(InputError, match="check digit"):
        Library.fetch(out, author="0000-0002-1825-0098")


def test_nothing_found_is_an_error_and_no_file(openalex, out):
    with pytest.raises(NotFoundError, match="no works"):
        Library.fetch(out, institution="0zzzzzz99")
    assert list(out.parent.iterdir()) == []


def test_a_large_fetch_must_be_confirmed(openalex, out, monkeypatch):
    monkeypatch.setattr(import_module("graphres.fetching.fetch"), "LARGE", 200)
    with pytest.raises(InputError, match="--yes"):
        Library.fetch(out, institution=ROR)
    assert openalex.pages_asked() == 0
    assert Library.fetch(out, institution=ROR, confirm=lambda plan: True).works == 250


def test_passing_faults_lose_nothing(openalex, out):
    too_fast = openalex.Answer(429, {"error": "Too Many Requests"}, {"Retry-After": 3})
    openalex.faults = {
        0: [too_fast, openalex.Answer(503, b"<html>"), "cut", "broken", "empty"],
        1: [openalex.Answer(200, {"results": None}), "short"],
    }
    Library.fetch(out, institution=ROR)
    assert ids(works_in(out)) == ids(openalex.works)
    assert openalex.pauses == [3, 2, 4, 8, 1]


@pytest.mark.parametrize("fault", ["cut", "broken", 500, "budget", "interrupt"])
def test_the_same_call_resumes_and_no_part_looks_whole(openalex, out, fault):
    def progress(stage, done, total):
        if fault == "interrupt" and done == 200:
            raise KeyboardInterrupt

    if fault == "budget":
        openalex.left = 3
    elif fault != "interrupt":
        openalex.faults = {2: [openalex.Answer(500, b"") if fault == 500 else fault] * 5}
    with pytest.raises(KeyboardInterrupt if fault == "interrupt" else GraphresError) as failure:
        Library.fetch(out, institution=ROR, progress=progress)
    assert fault == "interrupt" or "the same command goes on" in str(failure.value)
    (part,) = out.parent.iterdir()
    assert part != out
    with pytest.raises(InputError):
        Library(out.parent / "library").load(part)
    with pytest.raises(InputError, match="another fetch"):
        openalex.left = 100
        Library.fetch(out, institution=ROR, years=2020)

    openalex.requests.clear()
    Library.fetch(out, institution=ROR)
    assert ids(works_in(out)) == ids(openalex.works)
    assert openalex.pages_asked() == 2  # the third, and the empty one that ends a list


def test_a_spent_budget_is_not_asked_again(openalex, out):
    openalex.left = 0
    with pytest.raises(GraphresError, match=r"budget at OpenAlex is spent.*2 h.*OPENALEX_API_KEY"):
        Library.fetch(out, institution=ROR)
    assert openalex.pauses == []


def test_a_lapsed_cursor_begins_the_list_again(openalex, out):
    openalex.faults = {1: [openalex.Answer(500, b"")] * 5 + [openalex.Answer(400, {})]}
    with pytest.raises(GraphresError):
        Library.fetch(out, institution=ROR)
    Library.fetch(out, institution=ROR)
    assert ids(works_in(out)) == ids(openalex.works)


def test_fewer_works_than_were_counted_is_never_silent(openalex, out):
    openalex.faults = {1: ["lost", "lost"]}
    with pytest.raises(GraphresError, match=r"counts 250 works, but gave 150.*--accept-missing"):
        Library.fetch(out, institution=ROR)
    assert not out.exists()
    fetched = Library.fetch(out, institution=ROR, accept_missing=True)
    assert (fetched.works, fetched.missing) == (150, 100)
    assert "but gave 150" in fetched.warnings[0]


def test_long_lists_of_authors_are_fetched_alone_even_if_their_work_was_merged(openalex, out):
    for number, authors in enumerate([130, 130, 130, 100]):
        openalex.works[number]["authorships"] = list(map(openalex.authorship, range(authors)))
    openalex.moved = {"W2": "/works/W1", "W3": None}
    fetched = Library.fetch(out, institution=ROR)
    lengths = {work["id"].rpartition("/")[2]: len(work["authorships"]) for work in works_in(out)}
    assert [lengths.get(id) for id in ("W1", "W2", "W3", "W4")] == [130, None, 100, 100]
    assert (fetched.works, fetched.missing) == (249, 0)
    assert fetched.warnings == ["2 works have a list of authors that may be cut, such as W3."]


def test_dois_are_tried_at_crossref_and_the_rest_are_listed(openalex, out):
    import graphres

    odd = "10.5555/(sici)1,2+3;x"
    openalex.works[0]["doi"] = f"https://doi.org/{odd}"
    openalex.crossref["10.5555/only"] = {
        "DOI": "10.5555/ONLY",
        "type": "journal-article",
        "title": ["Moths that only Crossref knows"],
        "issued": {"date-parts": [[2021]]},
        "author": [{"given": "Mina", "family": "Ostrel"}],
    }
    dois = [odd, "10.5555/only", "10.5555/none", *(f"doi:10.5555/W{n}" for n in range(2, 121))]
    fetched = Library.fetch(out, dois=dois)
    assert (fetched.works, fetched.from_crossref) == (121, 1)
    assert fetched.unknown_dois == ["10.5555/none"]
    assert len({row[0] for row in graphres.resolve(out).rows()}) == 121

    recent = Library.fetch(out, dois=dois, years=2021)
    assert recent.works == 13
    assert "The filter (year 2021) left out 108 works." in recent.warnings


def test_the_key_is_sent_only_in_the_header_and_only_to_openalex(openalex, out, monkeypatch):
    monkeypatch.setenv("OPENALEX_API_KEY", KEY)
    with openalex.another(5) as elsewhere:
        openalex.moved = {"doi:10.5555/moved": f"{elsewhere.url}/works/W1"}
        Library.fetch(out, dois=["10.5555/moved", "10.5555/none", "10.5555/w2"])
    assert [request.authorization for request in elsewhere.requests] == [None]
    for request in openalex.requests:
        assert KEY not in request.url
        assert request.authorization == (None if "crossref" in request.url else f"Bearer {KEY}")

    openalex.faults = {1: [openalex.Answer(401, {"message": f"{KEY} is not a key"})]}
    with pytest.raises(GraphresError, match="Check the key") as failure:
        Library.fetch(out, institution=ROR)
    assert KEY not in str(failure.value)
    assert not any(KEY.encode() in file.read_bytes() for file in out.parent.iterdir())


def test_a_key_that_no_header_can_hold_is_not_quoted(openalex, out, monkeypatch):
    monkeypatch.setenv("OPENALEX_API_KEY", f"{KEY}\nsecond line")
    with pytest.raises(InputError) as failure:
        Library.fetch(out, institution=ROR)
    assert KEY not in str(failure.value)
    assert openalex.requests == []
