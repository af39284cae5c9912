import pytest


def test_an_audit_from_the_draw_to_the_estimate(api):
    assert api.get("/audit").status_code == 404
    audit = api.post("/audit", json={"sample": 100, "seed": 1}).json()
    questions = api.get("/audit/questions").json()
    assert len(questions) == audit["open"] > 0

    split = next(each for each in questions if each["namesakes"])
    for question in questions:
        missing = [split["namesakes"][0]["id"]] if question is split else []
        outcome = api.post(f"/audit/questions/{question['id']}/answer", json={"missing": missing})
    assert outcome.json()["audit"] == api.get("/audit").json()
    assert outcome.json()["audit"]["wholly_right"]["value"] == pytest.approx(
        1 - 1 / audit["authors"]
    )

    undone = api.delete(f"/audit/questions/{split['id']}/answer").json()
    assert [each["decision"]["kind"] for each in undone["corrections"]] == ["merge"]
    assert api.get("/audit/questions").json() == [split]
