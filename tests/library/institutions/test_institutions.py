import pytest

import graphres
from graphres import ContradictionError, InputError, Mention, Paper

BRILL = "Department of Soil, Brill University, Oslo, Norway"
HOSPITAL = "Brill Univ Hosp, Dept Surg, Oslo, Norway"
OCEAN = "Harnwick Oceanographic Institute, Córdoba, Spain"
ACRONYM = "HOI, Cordoba, Spain"
MEDICAL = "Brill Med Univ, Oslo, Norway"
TABLES = "affiliations", "institutions", "countries", "authors"


def work(id, *addresses, unlinked=()):
    people = zip(("Ostrel, Mina", "Yarrow, Ben", "Holt, Ib"), addresses, strict=False)
    mentions = (Mention(name, at, (text,)) for at, (name, text) in enumerate(people))
    return Paper(id, tuple(mentions), f"Peat cores, part {id * 9}", 2020, addresses=unlinked)


PAPERS = [
    work("a", BRILL, OCEAN),
    work("b", "Brill Univ, Oslo, Norway", ACRONYM, HOSPITAL),
    work("c", BRILL, OCEAN, MEDICAL),
    work("d", BRILL, unlinked=("Aldmoor College, Leeds, England",)),
]


@pytest.fixture
def placed(blank):
    blank.run(PAPERS)
    yield blank
    assert blank.check() == []


def listed(library):
    return {each.name: (each.id, each.papers) for each in library.institutions().institutions}


def stored_tables(library):
    library._first_result = None
    return [library.result().table(name) for name in TABLES]


def test_a_library_holds_what_a_run_in_memory_gives(placed):
    in_memory = graphres.resolve(PAPERS)
    assert stored_tables(placed) == [in_memory.table(name) for name in TABLES]
    shown = placed.institution("University of Brill")
    assert (shown.spellings, shown.author_count) == (["Brill University", "Brill Univ"], 1)
    assert [each.name for each in shown.units] == ["Brill Univ Hosp"]
    assert (shown.partners[0].name, shown.partners[0].papers) == (OCEAN.partition(",")[0], 3)
    pairs = placed.query("country_collaboration")
    assert {"country": "Norway", "other": "United Kingdom", "papers": 1} in pairs
    top = placed.query("top_institutions", with_parents=True)
    assert (top[0]["papers"], top[0]["authors"], len(top)) == (4, 2, 4)


def test_a_small_load_joins_the_stored_institutions_and_a_removal_drops_them(placed):
    before = listed(placed)
    placed.run(work("e", "Harnwick Oceanog Inst, Cordoba, Spain", "Orsk Univ, Lund, Sweden"))
    ocean, _ = before["Harnwick Oceanographic Institute"]
    assert listed(placed).pop("Harnwick Oceanographic Institute") == (ocean, 4)
    assert listed(placed).keys() - before.keys() == {"Orsk Univ"}
    tables = stored_tables(placed)
    placed.resolve(full=True)
    assert stored_tables(placed)[0] == tables[0]
    placed.remove("e")
    assert listed(placed) == before


def test_institutions_are_joined_and_parted_until_that_is_undone(placed, tmp_path):
    before = listed(placed)
    (doubt,) = placed.institution_doubts().doubts
    assert (doubt.a.name, doubt.b.name) == ("Brill University", "Brill Med Univ")
    joined = placed.same_institution(doubt.a.id, doubt.b.id)
    assert [each.id for each in joined.institutions] == [doubt.a.id]
    assert placed.institution(doubt.b.id).institution.id == doubt.a.id
    with pytest.raises(ContradictionError, match=joined.decision.id):
        placed.different_institutions("Brill University", "Brill Med Univ")
    with pytest.raises(InputError, match="same name"):
        placed.different_institutions("Brill University", "Brill Univ")
    parted = placed.different_institutions("Harnwick Oceanographic Institute", "HOI")
    assert [each.papers for each in parted.institutions] == [2, 1]
    assert placed.institution_doubts().total == 0
    decided = listed(placed)

    placed.export_decisions(tmp_path / "decisions.jsonl")
    placed.backup(tmp_path / "backup")
    placed.undo(joined.decision.id)
    placed.undo(parted.decision.id)
    assert listed(placed) == before
    placed.restore(tmp_path / "backup", replace=True)
    placed.resolve(full=True)
    assert listed(placed) == decided
    assert [each.waiting for each in placed.decisions()] == [None, None]


def test_exported_decisions_wait_for_their_papers(placed, wipe, tmp_path):
    placed.same_institution("Aldmoor College", "HOI")
    decided = listed(placed)
    placed.export_decisions(tmp_path / "decisions.jsonl")
    with graphres.Library(wipe()) as other:
        (imported,) = other.import_decisions(tmp_path / "decisions.jsonl")
        assert imported.waiting
        other.run(PAPERS)
        assert listed(other) == decided


def test_a_register_takes_effect_in_the_next_resolve_and_ids_last(blank, request):
    blank.run([work("a", "Quarnby College, Basel, Switzerland"), work("b", BRILL)])
    before = listed(blank)
    request.getfixturevalue("register_in_use")
    assert blank.resolve().full
    assert listed(blank)["Vellmer University"] == before["Quarnby College"]
    assert blank.search(institution="Vellmer University").total == 1


def test_people_are_found_by_any_spelling_of_their_institution(placed):
    def names(institution):
        return [each.name for each in placed.search(institution=institution).authors]

    assert names("Universidad de Brill") == ["Ostrel, Mina", "Holt, Ib"]
    assert names("Instituto Harnwick Oceanographic") == ["Yarrow, Ben"]
    assert names("Dept Surg") == ["Holt, Ib"]
    assert names("University of Oslo") == []
    staff = [
        {"name": "Ben Yarrow", "affiliation": "Harnwick Oceanographic Institute"},
        {"name": "Mina Ostrel", "affiliation": "Royal Academy of Orsk"},
    ]
    reasons = [person.candidates[0].reasons for person in placed.roster(staff).people]
    assert reasons == [["same name", "same institution"], ["same name"]]
