"""Small inputs that trouble other tools, each with its right result. All names are invented."""

import tracemalloc

import pytest

from graphres.readers import read_objects
from graphres.records import Merge
from graphres.resolver import resolve
from graphres.resolver.protocol import Constraints

ORCID, OTHER_ORCID = "0000-0002-1825-0097", "0000-0001-5109-3700"
TEAM = ["Moss, Tobiah", "Adeyo, Lanre", "Ostrel, Mina"]
SPEECH = ["Prosodic cues for speech recognition", "Acoustic models for noisy speech recognition"]
SOIL = ["Nitrogen leaching in clay soil", "Soil microbes and the nitrogen of peat"]


def paper(*authors, **fields):
    return {"authors": list(authors), **fields}


def run(*records, constraints=None):
    papers, _ = read_objects([{"id": f"p{k}", **record} for k, record in enumerate(records)])
    return resolve(papers, constraints or Constraints())


def firsts(found):
    """The papers, numbered, grouped by their first mention's author."""
    groups = {}
    for mention, label in zip(found.mentions, found.labels, strict=True):
        if mention.endswith(":0"):
            groups.setdefault(label, []).append(int(mention[1:-2]))
    return sorted(map(sorted, groups.values()))


def test_an_initial_never_bridges_full_names():
    names = ["Qiao, Xinrui", "Qiao, Xuefen", "Qiao, Xiaolan", "Qiao, X."]
    found = run(*(paper(n, *TEAM, venue="Soil Letters", title=f"{SOIL[0]} {n}") for n in names))
    assert all(len(set(group) - {3}) == 1 for group in firsts(found))


def test_namesakes_on_one_paper_differ():
    twins = [{"name": "Tan, Weilun", "affiliation": f"Univ {x}"} for x in "AB"]
    assert len(set(run(paper(twins[0], "Orsk, Pia", twins[1])).labels)) == 3


def test_one_orcid_on_strangers_is_a_conflict():
    found = run(*(paper({"name": n, "orcid": ORCID}) for n in ("Brenholt, Ada", "Okuwande, Femi")))
    assert firsts(found) == [[0], [1]]
    [conflict] = found.conflicts
    assert {conflict.a, conflict.b} == {"p0:0", "p1:0"}
    assert ORCID in conflict.reasons[0]


def test_one_orcid_unites_a_formal_name_and_a_call_name():
    found = run(
        paper({"name": "Haverkort, Wilhelmina J.", "orcid": ORCID}, year=2004),
        paper({"name": "Haverkort, Mieke", "orcid": ORCID}, year=2015),
    )
    assert firsts(found) == [[0, 1]]
    assert [merge.method for merge in found.merges()] == ["orcid"]


def test_a_call_name_without_the_orcid_still_finds_its_author():
    found = run(
        paper({"name": "Haverkort, Wilhelmina J.", "orcid": ORCID}),
        paper({"name": "Haverkort, Mieke", "orcid": ORCID}, *TEAM, title=SOIL[0]),
        paper("Haverkort, Mieke", *TEAM, title=SOIL[1]),
    )
    assert firsts(found) == [[0, 1, 2]]


def test_different_orcids_part_look_alikes_until_a_curator_merges_them():
    records = [
        paper({"name": name, "orcid": orcid, "affiliation": "Brill Institute"}, *TEAM, title=title)
        for name, orcid, title in [
            ("Irazu Beltrán, Noel", ORCID, SOIL[0]),
            ("Irazu-Beltran, Noel Y.", OTHER_ORCID, SOIL[1]),
        ]
    ]
    found = run(*records)
    assert firsts(found) == [[0], [1]]
    first = found.doubts()[0]
    assert (first.kind, {first.a, first.b}) == ("conflict", {"p0:0", "p1:0"})
    merged = run(
        *records,
        constraints=Constraints(must_link=[Merge("p0:0", "p1:0", 1.0, "curator", ("asked",))]),
    )
    assert firsts(merged) == [[0, 1]]
    assert not merged.conflicts


@pytest.mark.parametrize(
    "places", [("Univ A", "Univ B"), ("University of Brill", "Tarnow Agricultural College")]
)
@pytest.mark.parametrize("team", [("Moss", "Adeyo"), TEAM[:2]])
def test_one_rare_name_in_two_worlds_is_two_authors(places, team):
    records = [
        paper({"name": "Falkner, Jorin", "affiliation": place}, friend, title=title)
        for place, friend, titles in zip(places, team, (SPEECH, SOIL), strict=True)
        for title in titles
    ]
    assert firsts(run(*records)) == [[0, 1], [2, 3]]


def test_one_rare_name_on_like_papers_is_one_author():
    records = [paper("Falkner, Jorin", TEAM[k], title=SOIL[k]) for k in (0, 1)]
    assert firsts(run(*records)) == [[0, 1]]


@pytest.mark.parametrize("email", [None, "kbl@brill.example"])
def test_reordered_names(email):
    names = ["Luu, Khanh Binh", "Binh, Luu Khanh", "Khanh Binh Luu"]
    found = run(*(paper({"name": name, "email": email}, *TEAM) for name in names))
    assert firsts(found) == [[0, 1, 2]]


@pytest.mark.parametrize(
    "names",
    [
        ("Grundle, C.", "Girundle, C."),
        ("Müller, R.", "Mueller, R."),
        ("Akkerhof, J. van den", "Joke van den Akkerhof"),
        ("Irazu, Noel", "Irazu Beltrán, Noel"),
        ("Pellow, Bill", "Pellow, William"),
        ("Qiao, Xiao-Lan", "Qiao, Xiaolan"),
        ("Park, Min Su", "Park, Minsoo"),
        ("Велмеров, Дмитрий", "Velmerov, Dmitry"),
        ("乔小兰", "Qiao, Xiaolan"),
    ],
)
def test_variant_spellings_with_the_same_coauthors(names):
    assert firsts(run(*(paper(name, *TEAM) for name in names))) == [[0, 1]]


def test_a_slip_of_a_letter_alone_is_not_enough():
    found = run(paper("Grundle, C.", TEAM[0]), paper("Girundle, C.", TEAM[1]))
    assert firsts(found) == [[0], [1]]


def test_like_names_that_wrote_together_differ():
    found = run(
        paper("Svanson, P.", *TEAM),
        paper("Svansson, P.", *TEAM),
        paper("Svanson, P.", "Svansson, P.", *TEAM),
    )
    assert firsts(found) == [[0, 2], [1]]


def test_a_relative_is_no_shared_coauthor():
    found = run(paper("Sundvik KW", "Sundvik I"), paper("Sundvik K"))
    for item in [*found.merges(), *found.doubts()]:
        assert not any("coauthor" in reason for reason in item.reasons)
        assert "graph" not in getattr(item, "scores", {})
    assert len(set(found.labels[:2])) == 2


def test_a_name_listed_twice_by_a_slip_does_not_split_its_author():
    records = [paper("Falkner, Jorin", *TEAM, title=f"{SOIL[k % 2]} {k}") for k in range(30)]
    found = run(*records, paper("Falkner, Jorin", "Falkner, Jorin", *TEAM))
    assert len(firsts(found)[0]) >= 30


@pytest.mark.parametrize(
    ("records", "authors"),
    [
        ([paper(*(f"Vell{a}{b}mer, Ada" for a in "bcdfghklmp" for b in "aeiou"))] * 120, 50),
        ([paper("Qiao, X.", TEAM[0], "Varnakis, Theodora")] * 5000, 3),
    ],
    ids=["one large team", "one name"],
)
def test_crowds_take_linear_memory_and_edges(records, authors):
    """Smaller than the sizes in benchmarks/, but all pairs of 5,000 would need gigabytes."""
    records = [record | {"title": f"Survey note {k}"} for k, record in enumerate(records)]
    run(*records[:3])
    tracemalloc.start()
    found = run(*records)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200e6
    assert len(set(found.labels)) == authors
    assert sum(1 for _ in found.merges()) == len(found.labels) - authors


def test_namesakes_in_a_large_team_keep_their_places():
    team = [f"Vell{a}{b}mer, Ada" for a in "bcdfgh" for b in "aeiou"] + ["Li, Y."] * 6
    found = run(*(paper(*team, title=f"Survey note {k}") for k in range(30)))
    places = {
        (label, m.partition(":")[2]) for label, m in zip(found.labels, found.mentions, strict=True)
    }
    assert len(places) == len(set(found.labels)) == len(team)


def test_a_rare_name_alone_unites_in_an_ordinary_export_and_a_common_one_does_not():
    words = [f"{a}{b}{c}" for a in "BDGKLMPRTV" for b in ("al", "or", "un") for c in "aeiou"]
    others = [paper(f"{word}quist, Ada", f"{word}holm, Ib", title=word) for word in words]
    others += others[:40]
    for name, authors in (("Falkner, Jorin", 1), ("Wang, Y.", 2)):
        pair = paper(name, TEAM[0], title=SOIL[0]), paper(name, TEAM[1], title=SPEECH[0])
        found = run(*pair, *({**other, "year": 1800 + k} for k, other in enumerate(others)))
        assert len({found.labels[found.mentions.index(m)] for m in ("p0:0", "p1:0")}) == authors


def test_an_initial_is_no_way_to_a_typo_with_another_first_name():
    names = ["Grundle, Carla", "Grundle, Carla", "Grundle, C.", "Girundle, Conrad"]
    assert firsts(run(*(paper(name, *TEAM) for name in names))) == [[0, 1, 2], [3]]


def with_id(name, id="scopus:59990000001"):
    return {"name": name, "source_ids": [id]}


def test_one_source_id_unites_unlike_names_with_the_same_coauthors():
    names = ["Velloran, Tarvinder", "Oskew, Tarvinder"]
    records = [paper(with_id(name), *TEAM, title=SOIL[k]) for k, name in enumerate(names)]
    assert firsts(run(*records)) == [[0, 1]]
    assert firsts(run(*(paper(name, *TEAM, title=SOIL[0]) for name in names))) == [[0], [1]]


def test_one_source_id_under_two_authors_is_a_question():
    names = ["Velloran, Tarvinder", "Velloran, Tobiah"]
    found = run(*(paper(with_id(name), title=SOIL[k]) for k, name in enumerate(names)))
    assert firsts(found) == [[0], [1]]
    assert max(found.confidence) < 0.7
    [doubt] = found.doubts()
    assert (doubt.kind, {doubt.a, doubt.b}) == ("merge", {"p0:0", "p1:0"})


def test_one_source_id_is_no_question_where_the_answer_is_known():
    bearers = [with_id("Velloran, Tarvinder"), with_id("Velloran, Tobiah")]
    together = run(paper(*bearers))
    decided = run(*map(paper, bearers), constraints=Constraints(cannot_link=[("p0:0", "p1:0")]))
    for found in (together, decided):
        assert list(found.confidence) == [1, 1]
        assert not found.doubts()


def namesakes(title, year):
    """Whether two papers of a rare name in an ordinary export are joined, and their confidence."""
    words = [f"{a}{b}{c}" for a in "BDGKLMPRTV" for b in ("al", "or", "un") for c in "aeiou"]
    others = [paper(f"{word}quist, Ada", f"{word}holm, Ib", title=word) for word in words]
    others = [other | {"year": 1900 + k % 115} for k, other in enumerate(others + others[:40])]
    found = run(
        paper("Tavlin, R. J.", TEAM[0], title=SOIL[0], year=year),
        paper("Tavlin, Robert J.", TEAM[1], title=title, year=2014),
        *others,
    )
    a, b = map(found.mentions.index, ("p0:0", "p1:0"))
    return found.labels[a] == found.labels[b], [found.confidence[a], found.confidence[b]]


def test_two_namesakes_left_apart_are_equally_in_doubt():
    are_joined, (first, second) = namesakes("Regulation of a protein kinase", 2009)
    assert not are_joined
    assert 0.5 <= first == second < 0.9


def test_namesakes_of_other_sciences_and_generations_are_surely_two():
    are_joined, confidence = namesakes("Regulation of a protein kinase", 1955)
    assert not are_joined
    assert min(confidence) > 0.95


def test_one_subject_is_no_proof_across_more_than_a_career():
    are_joined, confidence = namesakes(SOIL[1], 2009)
    assert are_joined
    assert min(confidence) > 0.95
    are_joined, confidence = namesakes(SOIL[1], 1950)
    assert not are_joined or max(confidence) < 0.7
