from starlette.testclient import TestClient

from graphres import Library
from graphres.web.access import Access
from graphres.web.app import create_app


def test_a_dump_is_installed_over_http(home, write_dump, tmp_path):
    """The register is no part of a library, so no Neo4j starts."""
    app = create_app(Library(tmp_path / "library"), Access())
    api = TestClient(app, base_url="http://127.0.0.1/api/v1")

    def ended(answer):
        assert answer.status_code == 202
        return api.get(f"/jobs/{answer.json()['id']}?wait=60").json()

    assert api.get("/register").json()["in_use"] is False
    assert ended(api.put("/register", content=write_dump().read_bytes()))["state"] == "done"
    assert "damaged" in ended(api.put("/register", content=b"PK"))["problem"]["message"]
    assert "address of Zenodo" in ended(api.post("/register/update"))["problem"]["message"]
    assert api.get("/register").json()["release"] == "v2.1-2026-01-15"
