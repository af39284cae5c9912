import base64
import hashlib
import json

from graphres.web.access import Access

OPENREFINE = {"Origin": "http://127.0.0.1:3333"}


def ask(api, **queries):
    return api.post(f"{api.site}/reconcile", data={"queries": json.dumps(queries)})


def test_a_client_can_follow_the_manifest(api, library):
    manifest = api.get(f"{api.site}/reconcile").json()
    mina = library.author("p1:0")
    assert "0.2" in manifest["versions"]
    assert api.get(manifest["identifierSpace"] + mina.id).json()["name"] == mina.name

    def suggest(kind, prefix):
        url = manifest["suggest"][kind]["service_url"] + manifest["suggest"][kind]["service_path"]
        return [found["id"] for found in api.get(url, params={"prefix": prefix}).json()["result"]]

    assert suggest("entity", "ostr") == [mina.id]
    assert (suggest("property", "aff"), suggest("type", "")) == (["affiliation"], ["author"])

    library.rename(mina.id, "<script>Ostrel</script>")
    preview = api.get(manifest["preview"]["url"].replace("{{id}}", mina.id))
    assert "&lt;script&gt;Ostrel" in preview.text and "<script" not in preview.text
    assert "frame-ancestors http://127.0.0.1:*" in preview.headers["content-security-policy"]


def test_queries_are_answered_in_a_batch_and_properties_settle_doubts(api, library):
    title = {"pid": "title", "v": ["Humidity degrades perovskite films"]}
    found = ask(
        api,
        sure={"query": "M. Ostrel", "type": "author"},
        nobody={"query": "Okuwande, Femi"},
        two={"query": "Irazu Beltran, N."},
        settled={"query": "Irazu Beltran, N.", "properties": [title], "limit": 1},
    ).json()
    matches = {key: [(c["id"], c["match"]) for c in one["result"]] for key, one in found.items()}
    assert matches["sure"] == [(library.author("p1:0").id, True)]
    assert (matches["nobody"], [match for _, match in matches["two"]]) == ([], [False, False])
    assert matches["settled"] == [(library.author("f3:0").id, True)]
    by_get = api.get(
        f"{api.site}/reconcile", params={"queries": '{"sure": {"query": "M. Ostrel"}}'}
    )
    assert by_get.json()["sure"] == found["sure"]

    unknown = ask(api, q={"query": "Ostrel", "properties": [{"pid": "height", "v": 2}]})
    assert (unknown.status_code, ask(api, q=[]).status_code) == (400, 400)
    assert "no property 'height'" in unknown.json()["message"]


def test_only_this_machines_pages_may_reconcile_and_only_with_the_token(locked_api):
    api = locked_api
    url = f"{locked_api.site}/reconcile"
    token = {"Authorization": f"Bearer {api.token}"}
    for path in ("", "/suggest/entity", "/preview?id=p1:0"):
        assert api.get(url + path, headers=OPENREFINE).status_code == 401
        answer = api.get(url + path, headers=token | OPENREFINE)
        assert answer.status_code == 200
        assert answer.headers["access-control-allow-origin"] == OPENREFINE["Origin"]
    assert api.options(url, headers=OPENREFINE).status_code == 204
    for origin in ("https://shelf.example", "http://localhost.shelf.example", "null"):
        assert api.get(url, headers=token | {"Origin": origin}).status_code == 403
    assert api.get("/overview", headers=token | OPENREFINE).status_code == 403


def test_a_cell_that_is_too_long_costs_only_its_row(api):
    long_title = {"query": "M. Ostrel", "properties": [{"pid": "title", "v": "x" * 5001}]}
    answer = ask(api, a={"query": "x" * 501}, b={"query": "M. Ostrel"}, c=long_title).json()
    assert [len(row["result"]) for row in answer.values()] == [0, 1, 0]
    assert "at most 500 characters" in answer["a"]["error"]


def test_a_key_in_the_address_opens_reconciliation_and_nothing_else(locked_api):
    api = locked_api
    key = Access(api.token).reconciliation_key()
    url = f"{api.site}/reconcile/{key}"
    manifest = api.get(url, headers=OPENREFINE).json()
    assert api.post(url, data={"queries": '{"q": {"query": "M. Ostrel"}}'}).json()["q"]["result"]
    assert api.get(manifest["suggest"]["entity"]["service_url"] + "/suggest/entity").is_success
    preview = api.get(manifest["preview"]["url"].replace("{{id}}", "p1:0"))
    style = preview.text.partition("<style>")[2].partition("</style>")[0]
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    assert f"style-src 'sha256-{digest}'" in preview.headers["content-security-policy"]
    assert api.get(f"{api.site}/reconcile/{'0' * 32}").status_code == 401
    assert api.get("/overview", headers={"Authorization": f"Bearer {key}"}).status_code == 401
