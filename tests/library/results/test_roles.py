import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres import Mention, Paper
from graphres.library.results import Result
from graphres.library.results.roles import Byline, Roles
from graphres.records import Record, mentions_by_id


def paper(names, id="p", **more):
    mentions = (Mention(n[0], at, corresponding=n.endswith("*")) for at, n in enumerate(names) if n)
    return Paper(id, tuple(mentions), **more)


def roles(of):
    return [Byline.of(of).roles(mention.position) for mention in of.mentions]


def test_what_a_paper_does_not_tell_is_unknown():
    assert roles(paper("AB", truncated=True)) == [(1, None, None, 0.5), (0, None, None, 0.5)]
    assert roles(paper(["A", "B*"])) == [Roles(1, 0, 0, 0.5), Roles(0, 1, 1, 0.5)]


def test_a_group_has_no_role_and_no_share():
    assert roles(paper(["", "A", ""], groups=("Peat Group",))) == [(1, 1, None, 1)]


def test_a_name_that_one_record_adds_does_not_become_the_last():
    short = Record("p", ("A", "C"), (0, 1), (0, 1))
    full = Record("q", ("A", "B", "C"), (0, 1, 2), (0, 2, 1))
    assert [each.last_author for each in roles(paper("ACB", records=(short, full)))] == [0, 1, 0]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.text("ABCDEFG", max_size=9), min_size=1, max_size=12))
def test_fractional_counts_add_up_to_the_papers_that_name_someone(bylines):
    papers = [paper(names, str(id)) for id, names in enumerate(bylines)]
    author_of = {id: mention.name for id, mention in mentions_by_id(papers).items()}
    names = {name: name for name in author_of.values()}
    authors = Result(papers, author_of, dict.fromkeys(author_of, 1.0), names).table("authors")
    for column in ("fractional_papers", "first_author", "last_author"):
        total = sum(row[column] for row in authors)
        assert total == pytest.approx(sum(map(bool, bylines)), abs=1e-5)
