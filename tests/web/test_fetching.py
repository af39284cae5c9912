"""The routes that fetch, against the stand-in."""


def test_a_fetch_is_planned_and_then_loaded_and_resolved(blank_api, openalex):
    wanted = {"institution": "0aaaaaa04", "years": "2019"}
    assert blank_api.post("/fetch/plan", json=wanted).json()["works"] == 25
    assert openalex.pages_asked() == 0
    started = blank_api.post("/fetch", json=wanted).json()
    job = blank_api.get(f"/jobs/{started['id']}?wait=60").json()
    assert (job["state"], job["fetched"]["works"], job["loaded"]["added"]) == ("done", 25, 25)
    assert job["resolved"]["mentions"] == 75


def test_another_site_cannot_start_a_fetch(blank_api, openalex):
    headers = {"Origin": "https://elsewhere.example"}
    for route in ("/fetch", "/fetch/plan"):
        assert blank_api.post(route, json={"search": "moth"}, headers=headers).status_code == 403
    assert openalex.requests == []
