"""The queue, on namesakes whom the model cannot be sure of."""

import random
from dataclasses import replace

import pytest

from graphres import InputError, Library
from graphres.library.curation import review, teaching
from graphres.library.curation.open_doubts import OpenDoubt
from graphres.library.queries import weighing
from graphres.library.views import AuthorSummary
from graphres.records import Doubt
from graphres.resolver.explanation import phrases

SURNAMES = ["Hansen", "Novak", "Rossi", "Tanaka", "Silva", "Meyer", "Dubois", "Kowalski"]
PLACES = ["University of Harnvik", "Lindesund College", "Brill Institute of Technology"]
MARRIED = {"x": "Ostrel, Mina", "y": "Vellmer, Mina"}
TOPICS = ["peat bog methane soil", "herring port trade salt", "perovskite film grain solar"]


def record(id, name, rng, *team):
    place, words = rng.choice(PLACES), rng.choice(TOPICS).split()
    return {
        "id": id,
        "title": " ".join([*rng.sample(words, 2), id]),
        "year": rng.randrange(2000, 2020),
        "authors": [{"name": name, "affiliation": place}, *team],
    }


@pytest.fixture(scope="module")
def saved(wipe, tmp_path_factory):
    rng, path = random.Random(1), tmp_path_factory.mktemp("review") / "backup"
    with Library(wipe()) as library:
        library.run([record(f"{s}{k}", f"{s}, J.", rng) for s in SURNAMES for k in range(4)])
        library.backup(path)
    return path


@pytest.fixture
def library(saved, empty):
    with Library(empty) as library:
        library.restore(saved)
        yield library


def agreed(library):
    """The queue, after a check against explanations that share no cache with it."""
    questions = library.review(limit=5)
    with Library(library.path) as fresh:
        for q in questions:
            e = fresh.explain(q.a, q.b)
            assert q.probability == pytest.approx(e.probability, abs=1e-6)
            assert (q.reasons, q.against, q.constraint) == (e.reasons, e.against, e.constraint)
        assert fresh.review(limit=5) == questions
    return questions


def test_questions_agree_with_explanations_after_decisions_and_loads(library):
    first = agreed(library)[0]
    merged = library.merge(first.a, first.b).decision
    second = agreed(library)[0]
    assert {second.a, second.b} != {first.a, first.b}
    library.differ(second.a, second.b)
    library.undo(merged.id)
    assert (first.a, first.b) in [(q.a, q.b) for q in agreed(library)]
    library.run([record("later", first.authors[0].name, random.Random(2))])
    assert agreed(library)


def test_a_match_agrees_with_the_explanation_once_the_paper_is_loaded(library):
    paper = record("later", "Hansen, J.", random.Random(2))
    (match,) = library.match(paper)
    library.run(paper)
    library.split("later:0")
    same = [c for c in match.candidates if library.author(c.author.id).id == c.author.id]
    same = [c for c in same if len(library.author(c.author.id).papers) == c.author.papers]
    assert same
    for candidate in same:
        found = library.explain("later:0", candidate.author.id)
        assert found.probability == pytest.approx(candidate.probability, abs=0.03)


def test_an_answer_keeps_the_comparisons_of_other_names(library, monkeypatch):
    first, *others = library.review(limit=8)
    other = next(q for q in others if q.authors[0].name != first.authors[0].name)
    library.differ(first.a, first.b)
    monkeypatch.delattr(weighing, "_compare")
    assert library.explain(other.a, other.b).probability == other.probability


def test_filters_order_and_counts(library, tmp_path):
    every, status = library.review(limit=999), library.review_status()
    assert status.questions >= len(every) > 8
    assert status.questions == status.kinds["merge"] + status.kinds["split"]
    assert 0 < status.mistakes < status.questions
    assert 0 < status.error < 1

    def names(**filters):
        return {author.name for q in library.review(**filters) for author in q.authors}

    name = every[0].authors[0].name
    assert names(name=name[:4].lower()) == {name}
    (staff := tmp_path / "staff.csv").write_text(f'id,name\n1,"{name}"\n')
    assert names(staff=staff) == {name}
    assert names(institution="nowhere") == set()
    for q in (found := library.review(institution="harnvik")):
        places = [i.name for a in q.authors for i in library.author(a.id).institutions]
        assert "University of Harnvik" in places
    assert found
    sizes = [max(a.papers for a in q.authors) for q in library.review(sort="papers", limit=8)]
    assert sizes == sorted(sizes, reverse=True)
    with pytest.raises(InputError, match="sorted by"):
        library.review(sort="age")


def test_a_skip_lasts_through_a_run_until_it_is_undone(library):
    (first,), before = library.review(limit=1), library.review_status()
    skip = library.skip(first.a, first.b).decision
    library.resolve(full=True)
    assert library.review(limit=1) != [first]
    after = library.review_status()
    assert (after.questions, after.skipped) == (before.questions - 1, 1)
    library.undo(skip.id)
    assert library.review(limit=1) == [first]


def test_a_curator_s_word_is_shown_as_overriding_the_evidence(library):
    first, second = library.review(kind="merge", limit=1)[0], library.review(kind="split")[-1]
    assert library.merge(first.a, first.b).decision.id in library.explain(first.a, first.b).rule
    parted = library.differ(second.a, second.b).decision
    assert parted.id in library.explain(second.a, second.b).constraint


@pytest.mark.parametrize("unsure", [0, 3, 12, 19, 40])
@pytest.mark.parametrize("answered", [0, 9, 25])
def test_at_most_two_of_twenty_questions_are_sure(unsure, answered):
    def doubt(probability):
        someone = AuthorSummary("a1", "Holt, Ib", [], 1)
        return OpenDoubt(Doubt("merge", "a:0", "b:0", probability, 1), someone, someone, False)

    def now(each):
        return 0.99 if each.doubt.probability == 0.6 else each.doubt.probability

    doubts = [doubt(0.01)] * 10 + [doubt(0.6)] * 10 + [doubt(0.5)] * unsure
    found = list(map(now, review._spaced(doubts, now, answered)))
    assert found.count(0.5) == unsure
    assert sum(probability != 0.5 for probability in found[:20]) == 2


def test_enough_answers_make_the_next_resolve_a_full_one(library, monkeypatch):
    monkeypatch.setattr(teaching, "LEAST_ANSWERS", 2)
    for due in (False, True):
        (question,) = library.review(limit=1)
        library.differ(question.a, question.b)
        assert library.resolve().full == due
    assert library.resolve().run is None


def test_merged_coauthors_are_evidence_at_once(library):
    rng = random.Random(3)
    library.run([record(id, "Wang, Y.", rng, other) for id, other in MARRIED.items()])
    library.differ("x:0", "y:0")
    before = library.explain("x:0", "y:0")
    library.merge("x:1", "y:1")
    after = library.explain("x:0", "y:0")
    assert (len(before.coauthors), len(after.coauthors)) == (0, 1)
    assert after.waterfall["graph"] > before.waterfall["graph"]


def test_one_source_id_keeps_a_question_that_the_evidence_is_sure_of(library, monkeypatch):
    def listed(*reasons):
        def weighed(self, graph, doubts):
            questions = map(review._as_the_run_left_it, doubts)
            return [replace(each, probability=0.001, reasons=list(reasons)) for each in questions]

        monkeypatch.setattr(review.Queue, "_weighed", weighed)
        return len(library.review(kind="merge"))

    assert listed() == 2 < listed(phrases.of_feature("same_source_id"))
