from hashlib import sha256

import graphres

EXPORT = b"""id,title,year,doi,authors
1,Methane flux from drained peat bogs,2016,10.5555/a,"Ostrel, Mina; Yarrow, Ben; et al."
2,Methane flux from drained peat bogs,2016,10.5555/a,"Ostrel, M.; Yarrow, B.; et al."
3,Herring prices in Baltic ports,2004,,"Haverkort, Wilhelmina"
"""
READ = f"3 records, {{}}SHA-256 {sha256(EXPORT).hexdigest()[:12]})"


def test_a_run_in_memory_tells_its_sources(tmp_path):
    (tmp_path / "a.csv").write_bytes(EXPORT)
    methods = graphres.resolve(tmp_path / "a.csv").methods()
    assert READ.format("") in methods
    assert "1 duplicate record was joined, leaving 2 distinct papers" in methods
    assert f"graphres {graphres.__version__} (model default" in methods
    assert "cut short (1 paper here)" in methods


def test_a_library_tells_its_loads_decisions_and_audit(blank):
    blank.run(EXPORT, name="a.csv")
    blank.load(EXPORT, name="a.csv")
    blank.rename("3:0", "Haverkort, W.")
    methods = blank.result().methods()
    assert methods.startswith("3 records were read from a.csv")
    assert READ.format(f"loaded {blank.loads()[0].at[:10]}, ") in methods
    assert "1 duplicate record was joined, leaving 2 distinct papers" in methods
    assert "1 curator's decision was applied (1 name)" in methods
    assert "There is no audit" in methods

    blank.audit(3)
    for question in blank.audit_questions():
        blank.answer_audit(question.id)
    assert f"precision at {blank.audit().precision.value:.1%}" in blank.result().methods()
