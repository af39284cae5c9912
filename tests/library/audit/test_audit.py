import pytest

from graphres import ContradictionError, InputError, NotFoundError
from graphres.cli import main

# Equal e-mails join the first Ostrel's papers, though h9 is a stranger's. Two ORCIDs keep p6 apart.
MINA = {"name": "Ostrel, Mina", "email": "mina@univ-a.example", "orcid": "0000-0000-0000-001X"}
STRAY = {"name": "Ostrel, M.", "email": "mina@univ-a.example"}
APART = {"name": "Ostrel, Mina", "orcid": "0000-0000-0000-0028"}
PAPERS = [
    {"id": "p1", "year": 2016, "title": "Methane flux from drained bogs", "authors": [MINA]},
    {"id": "p2", "year": 2017, "title": "Carbon balance of rewetted bogs", "authors": [MINA]},
    {"id": "h9", "year": 2018, "title": "Herring prices near peat bogs", "authors": [STRAY]},
    {"id": "p6", "year": 2019, "title": "Drone maps of water tables", "authors": [APART]},
    {"id": "c1", "year": 2015, "title": "Credit among merchants", "authors": ["Orsk, Pia"]},
]
PERSON = {"p1:0": "mina", "p2:0": "mina", "p6:0": "mina", "h9:0": "other", "c1:0": "pia"}
SEED = 0


@pytest.fixture
def audited(blank):
    blank.load(PAPERS)
    blank.resolve()
    blank.audit(10, seed=SEED)
    yield blank
    assert blank.check() == []


def groups(library):
    members = {}
    for mention, author in library.result().author_of.items():
        members.setdefault(author, []).append(mention[:2])
    return sorted(" ".join(sorted(each)) for each in members.values())


def about(library, size):
    return next(q for q in library.audit_questions() if len(q.author.papers) == size)


def answer(library, question):
    person = PERSON[question.anchor]
    elsewhere = [paper for other in question.namesakes for paper in other.papers]
    return library.answer_audit(
        question.id,
        wrong=[p.mention for p in question.author.papers if PERSON[p.mention] != person],
        missing=[p.mention for p in elsewhere if PERSON[p.mention] == person],
        by="Ada",
    )


def test_answers_correct_the_library_and_do_not_flatter_the_estimate(audited):
    assert groups(audited) == ["c1", "h9 p1 p2", "p6"]
    before = audited.audit()
    assert (before.sample, before.questions, before.open, before.precision) == (3, 2, 2, None)
    assert PERSON[about(audited, 3).anchor] == "mina"

    while questions := audited.audit_questions(limit=1):
        answer(audited, questions[0])

    assert groups(audited) == ["c1", "h9", "p1 p2 p6"]
    audit = audited.audit()
    assert (audit.open, audit.counted, audit.faulty, audit.stale) == (0, 3, 2, [])
    assert audit.precision.value == pytest.approx((3 * 2 / 3 + 1 + 1) / 5)
    assert audit.recall.value == pytest.approx((3 * 2 / 3 + 1 / 3 + 1) / 5)
    assert audit.wholly_right.value == pytest.approx(1 / 3)
    decisions = audited.decisions()
    assert audit.decisions_since == len(decisions)
    assert all(d.by == "Ada" and d.note.startswith("audit-1.") and not d.pair for d in decisions)

    assert audited.audit(10).id == "audit-2"
    assert audited.audit(id="audit-1") == audit


def test_an_answer_counts_only_after_the_earlier_ones(audited):
    first, second = audited.audit_questions()
    audit = audited.answer_audit(second.id).audit
    assert (audit.counted, audit.recall) == (0, None)
    assert "1 answer will count" in audit.cautions[-1]
    audit = audited.answer_audit(first.id, unsure=first.namesakes[0].id, unread=1).audit
    assert audit.recall.low < audit.recall.value < audit.recall.high == 1
    assert "could not tell" in audit.cautions[1]
    assert "not every namesake" in audit.cautions[2]
    assert audited.decisions() == []


def test_undoing_the_answer_or_one_of_its_decisions_reopens_the_question(audited, ids):
    before = ids(audited)
    question = about(audited, 3)
    outcome = answer(audited, question)
    assert [each.decision.kind for each in outcome.corrections] == ["split", "merge"]
    assert audited.audit_questions(answered=True)[0].answer.wrong == ["h9:0"]
    with pytest.raises(ContradictionError, match="answered by Ada"):
        audited.answer_audit(question.id)

    audited.undo(outcome.corrections[1].decision.id)
    assert about(audited, 3) == question
    answer(audited, question)
    assert audited.undo_audit_answer(question.id).audit.open == 2
    assert (ids(audited), audited.decisions()) == (before, [])


def test_it_outlasts_loads_runs_and_a_restore_and_says_that_it_is_stale(audited, tmp_path):
    question = about(audited, 3)
    audited.remove("h9")
    assert audited.audit().stale == ["The library had 5 papers, and now has 4."]
    audited.load([{"id": "h9", "title": "Sphagnum growth in ditches", "authors": [MINA]}])
    with pytest.raises(InputError, match="resolve"):
        audited.audit(5)
    audited.resolve()
    assert audited.audit().stale == [
        "Loads have added or corrected 1 paper.",
        "run-2 changed 1 author.",
    ]
    assert about(audited, 3) == question

    outcome = answer(audited, question)  # the id that it calls wrong is another paper's now
    assert "could not be corrected, first h9:0" in outcome.notes[0]
    assert groups(audited) == ["c1", "h9 p1 p2 p6"]

    audited.backup(tmp_path / "backup")
    audited.audit(2)
    audited.restore(tmp_path / "backup", replace=True)
    assert audited.audit() == outcome.audit
    assert len(audited.audit_questions(answered=True)) == 1


def test_an_answer_against_an_earlier_decision_counts_and_says_so(audited):
    audited.differ("p1:0", "p6:0")
    outcome = answer(audited, about(audited, 3))
    assert outcome.audit.open == 1
    assert "contradicts decision" in outcome.notes[0]
    assert groups(audited) == ["c1", "h9", "p1 p2", "p6"]


def test_bad_requests_are_refused_and_store_nothing(audited):
    question = about(audited, 3)
    for given, cause in [
        ({"wrong": question.anchor}, "odd one out"),
        ({"wrong": "c1:0"}, "not among"),
        ({"missing": "h9:0"}, "not missing"),
        ({"missing": "x:0"}, "neither a namesake"),
        ({"wrong": "h9:0", "unsure": "h9:0"}, "named as unsure"),
        ({"unread": 2}, "cannot be unread"),
    ]:
        with pytest.raises(InputError, match=cause):
            audited.answer_audit(question.id, **given)
    with pytest.raises(NotFoundError, match="No audit has the question"):
        audited.answer_audit("audit-1.99")
    with pytest.raises(NotFoundError, match="has audit-1"):
        audited.audit(id="audit-2")
    with pytest.raises(InputError, match="from 1 to"):
        audited.audit(0)
    assert (audited.audit().open, audited.decisions()) == (2, [])


def test_a_garbled_name_is_listed_if_it_shares_a_coauthor(blank):
    teams = [["Ostrel, Mina", STRAY | {"name": "Yarrow, Ben"}] for _ in range(2)]
    teams[1][0] = "Ostrel, Mwrty"
    blank.load(
        [{"title": f"Peat {k}", "year": 2000 + k, "authors": t} for k, t in enumerate(teams)]
    )
    blank.resolve()
    blank.audit(10)
    listed = {q.author.name: [other.name for other in q.namesakes] for q in blank.audit_questions()}
    assert listed["Ostrel, Mina"] == ["Ostrel, Mwrty"]


def test_at_the_terminal(audited, monkeypatch, capsys):
    def type_in(*replies):
        left = list(replies)
        monkeypatch.setattr("builtins.input", lambda prompt: left.pop(0) if left else "quit")
        with pytest.raises(SystemExit, match="0"):
            main(["audit", "--ask", "--library", str(audited.path)])
        assert not left
        return capsys.readouterr().out

    monkeypatch.setattr("gc.set_threshold", lambda *_: None)
    assert [len(q.author.papers) for q in audited.audit_questions()] == [3, 1]
    shown = type_in("7", "all", "", "undo")
    assert "'7' is not one of the choices" in shown
    assert "Undone split" in shown
    assert "0 of 2 questions answered" in shown

    shown = type_in("2", "1", "show 1", "1.1 1.2")
    assert groups(audited) == ["c1", "h9", "p1 p2 p6"]
    assert "80.0%" in shown
