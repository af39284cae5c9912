"""Schemathesis sends what the OpenAPI description allows, and what it does not."""

import subprocess
import sys

CONFIG = """
[[operations]]
include-name = "GET /api/v1/jobs/{id}"
parameters = { wait = 0 }
"""


def test_schemathesis_finds_no_server_error(api, library, tmp_path):
    (tmp_path / "schemathesis.toml").write_text(CONFIG)
    checks = "not_a_server_error,status_code_conformance,response_schema_conformance"
    options = f"--checks={checks} --phases=examples,fuzzing --max-examples=20 --seed=1 --no-color"
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{api.site}/openapi.json"]
    done = subprocess.run(
        [*command, *options.split(), "--suppress-health-check=all"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    paths = api.get(f"{api.site}/openapi.json").json()["paths"]
    assert f"Tested: {sum(map(len, paths.values()))}" in done.stdout

    jobs = [api.get(f"/jobs/{job['id']}?wait=60").json() for job in api.get("/jobs").json()["jobs"]]
    assert jobs
    assert {job["problem"]["error"] for job in jobs if job["problem"]} <= {"invalid", "busy"}
    assert library.check() == []
