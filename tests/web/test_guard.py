def statuses(api, header, values, **more):
    return {api.get("/jobs", headers={header: value, **more}).status_code for value in values}


def test_only_loopback_names_are_served(blank_api):
    assert statuses(blank_api, "Host", ["localhost:8000", "LOCALHOST", "[::1]:80"]) == {200}
    strangers = ["shelf.example", "localhost.shelf.example", "a@localhost", "192.0.2.1", ""]
    assert statuses(blank_api, "Host", strangers) == {403}


def test_other_sites_are_refused(api, library):
    assert statuses(api, "Origin", [api.site]) == {200}
    others = ["https://shelf.example", "null", "http://127.0.0.1:1", f"{api.site}.shelf.example"]
    assert statuses(api, "Origin", others) == {403}
    assert api.delete("/papers/p1", headers={"Origin": others[0]}).status_code == 403
    assert library.paper("p1")


def test_the_token_guards_the_api_but_not_the_page(locked_api):
    api = locked_api
    bearer = f"Bearer {locked_api.token}"
    assert api.get("/overview").headers["www-authenticate"] == "Bearer"
    wrong = ["Bearer", bearer[:-1], f"{bearer}x", f"Basic {api.token}", "Bearer é".encode()]
    assert statuses(api, "Authorization", wrong) == {401}
    assert statuses(api, "Host", ["shelf.example", "192.0.2.1:80"], Authorization=bearer) == {200}
    assert statuses(api, "Host", ["other.example"], Authorization=bearer) == {403}
    assert api.get(f"{api.site}/").status_code == 200
    assert api.get(f"{api.site}/openapi.json").json()["components"]["securitySchemes"]


def test_large_bodies_are_refused_whether_or_not_they_say_their_size(api):
    def chunks(megabytes):
        return (b" " * 100_000 for _ in range(10 * megabytes + 1))

    form = {"Content-Type": "multipart/form-data; boundary=x"}
    opening = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    answers = [
        api.post("/papers", content=b" " * 1_000_001),
        api.post("/papers", content=chunks(1)),
        api.post("/match", content=iter([opening, *chunks(1)]), headers=form),
        api.post("/decisions", content=chunks(4), headers={"Content-Type": "application/json"}),
    ]
    assert [answer.json()["error"] for answer in answers] == ["too_large"] * 4
    assert "--max-upload" in answers[0].json()["message"]
    assert api.get("/jobs").json() == {"jobs": []}


def test_every_answer_carries_the_policy(blank_api):
    for path in ("/", "/docs", "/static/main.js", "/api/v1/jobs", "/nowhere"):
        headers = blank_api.get(blank_api.site + path).headers
        assert headers["content-security-policy"].startswith("default-src 'none';")
        assert "unsafe" not in headers["content-security-policy"]
        assert headers["x-content-type-options"] == "nosniff"
