"""Totals by person and department, what needs a look, and the queries that take lists of people."""

import pytest
from python_calamine import CalamineWorkbook

from graphres import InputError

ROLES = ("papers", "first_author", "last_author", "corresponding_author", "fractional_papers")


def totals(rows, key):
    return {row[key]: tuple(row[name] for name in ROLES) for row in rows}


def test_a_person_gets_the_papers_of_their_time(institute, staff_list):
    roster = institute.roster(staff_list)
    assert totals(roster.table("people"), "staff_id") == {
        "1": (4, 3, 2, 2, 2.166667),
        "2": (2, 0, 0, 0, 0.666667),
        "3": (2, 1, 1, 0, 0.833333),
        "4": (0, 0, 0, 0, 0),
        "5": (0, 0, 0, 0, 0),
    }
    assert [person.outside_dates for person in roster.people] == [0, 0, 1, 0, 0]
    moved = [
        (r["paper_id"], r["department"]) for r in roster.table("papers") if r["staff_id"] == "2"
    ]
    assert moved == [("a2", "Fungi"), ("a1", "Peat")]


def test_a_shared_paper_counts_once_and_the_shares_add_up(institute, staff_list):
    roster = institute.roster(staff_list)
    departments = totals(roster.table("departments"), "department")
    assert departments == {
        "Peat": (4, 3, 2, 2, 2.5),
        "Fungi": (2, 1, 1, 0, 1.166667),
        "(coauthors not on the list)": (1, 0, 1, 0, 0.333333),
    }
    papers = {row[2] for row in roster.rows}
    assert sum(row[-1] for row in departments.values()) == pytest.approx(len(papers))


def test_a_filter_says_what_it_could_not_judge(institute, staff_list, tmp_path):
    roster = institute.roster(staff_list, years="2020-2021", types=["article", "review"])
    assert {row[2] for row in roster.rows} == {"a2"}
    assert roster.notes[-1].endswith("left out 1 for want of a year and 1 for want of a type.")
    roster.export(tmp_path / "a.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    assert book.sheet_names == ["Papers", "People", "Departments", "Checks"]
    assert roster.to_dataframe("departments")["papers"].tolist() == [1, 1]


def test_what_needs_a_look(institute, staff_list):
    roster = institute.roster(staff_list, years="2019-")
    listed = [(c.kind, c.name, c.papers) for c in roster.checks if "doubtful" not in c.kind]
    # Drossel left long before, and Haverkort writes from elsewhere.
    assert listed == [
        ("no papers", "Quillfeldt, Ansgar", 0),
        ("not on the list", "Vellmer, Jörn", 2),
    ]
    assert "Aldmoor" in roster.institution


@pytest.mark.parametrize(
    ("dates", "cause"),
    [("soon,", "'soon' is not a date"), ("2020,2019", "leaves in 2019, before joining")],
)
def test_a_bad_date_is_refused_with_its_row(institute, dates, cause):
    with pytest.raises(InputError, match=f"(row|line) 2.*{cause}"):
        institute.roster(f"name,joined,left\nMina Ostrel,{dates}\n".encode())


def test_conflicts_of_interest(institute):
    def conflicts(**span):
        others = "Haverkort, Wilhelmina; Vellmer, Jörn; Ostrel, Mina"
        rows = institute.query("conflicts_of_interest", people=["a1:1"], others=others, **span)
        return [(row["other"][:3], row["conflict"], row["last_year"]) for row in rows]

    assert conflicts(years=3, until=2021) == [
        ("Hav", "coauthors", 2019),
        ("Ost", "coauthors", 2020),
        ("Ost", "shared institution", 2020),
        ("Vel", "shared institution", 2020),
    ]
    assert ("Hav", "coauthors", 2019) not in conflicts(years=2, until=2021)
    assert conflicts(years=1, until=2021) == []
    both = institute.query("conflicts_of_interest", people="a1:0", others="a2:2")
    assert [row["conflict"] for row in both] == ["same person"]


def test_citations_without_self_citations(institute):
    rows = institute.query("independent_citations")
    counts = {r["name"][:3]: (r["citations"], r["without_self"], r["independent"]) for r in rows}
    # a1 is cited by a2 (Ostrel, Varnakis), a3 (Haverkort) and a7; a2 by a6 (Ostrel, Yarrow).
    assert counts == {"Ost": (4, 2, 1), "Var": (4, 3, 1), "Hav": (3, 2, 1), "Yar": (1, 0, 0)}


def test_research_groups(institute):
    rows = institute.query("research_groups")
    assert [(row["group"], row["name"][:3]) for row in rows[:1]] == [(1, "Ost")]
    assert {row["name"][:3] for row in rows} == {"Ost", "Var", "Yar"}
    assert {row["name"][:3] for row in institute.query("research_groups", since=2021)} == {
        "Ost",
        "Yar",
    }


def test_collaboration_between_departments(institute):
    departments = {"Peat": ["a1:0"], "Fungi": ["a2:0"], "Solo": ["a7:0"], "Twin": ["a7:0"]}
    (row,) = institute.query("department_collaboration", departments=departments)
    assert list(row.values()) == ["Fungi", "Peat", 2, 2020, 2021]
    with pytest.raises(InputError, match="the authors of each department"):
        institute.query("department_collaboration", departments=["Peat"])
