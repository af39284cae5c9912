import json
import zipfile

import numpy as np
import pytest
from typer.testing import CliRunner

from graphres import GraphresError, InputError, Library, register
from graphres.cli import app
from graphres.register import storage


def command(*arguments):
    return (
        CliRunner().invoke(app, ["register", *map(str, arguments)], catch_exceptions=False).stdout
    )


def test_nothing_is_in_use_until_a_dump_is_installed(home, write_dump):
    assert (register.in_use(), register.identity()) == (None, "")
    assert "No register is installed" in command("status")
    assert not home.exists()

    assert "ROR v2.1-2026-01-15: 10 organisations" in command("update", "--from", write_dump())
    assert "v2.1-2026-01-15 is in use" in command("status")
    assert json.loads(command("status", "--json"))["chosen_by"] == "installation"
    assert len(register.in_use()) == 10


def test_a_running_program_sees_an_update(home, write_dump, records):
    stages = []
    Library.update_register(write_dump(), progress=lambda stage, *_: stages.append(stage))
    assert stages[-1] == "index the register"
    before = register.identity()
    assert register.in_use() is register.in_use()
    Library.update_register(json.dumps(records[:1]).encode())
    assert len(register.in_use()) == 1
    assert register.identity() != before


def test_the_variable_names_a_dump_or_none(home, write_dump, records, monkeypatch):
    register.update(write_dump())
    monkeypatch.setenv("GRAPHRES_REGISTER", "none")
    assert register.in_use() is None
    assert "GRAPHRES_REGISTER is `none`" in command("status")
    monkeypatch.setenv(
        "GRAPHRES_REGISTER", str(write_dump("v2.2-2026-02-15", json.dumps(records[:2])))
    )
    assert (len(register.in_use()), register.status().release) == (2, "v2.2-2026-02-15")
    monkeypatch.setenv("GRAPHRES_REGISTER", str(home / "absent.zip"))
    with pytest.raises(InputError, match=r"GRAPHRES_REGISTER names .*absent\.zip"):
        register.in_use()
    monkeypatch.delenv("GRAPHRES_REGISTER")
    assert len(register.in_use()) == 10


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda archive, text: archive[:-30], "damaged or incomplete"),
        (lambda archive, text: flipped(archive), "damaged"),
        (lambda archive, text: text[:-40], "incomplete"),
        (lambda archive, text: b"", "incomplete"),
        (lambda archive, text: b"[]", "no organisations"),
        (lambda archive, text: b"<html>Sign in</html>", "not ROR's data dump"),
        (lambda archive, text: b'[{"id": "0aaaaaa01", "name": "Vellmer"}]', "schema 2"),
        (lambda archive, text: text.replace(b"aaa10", b"aaa09"), "twice"),
    ],
)
def test_a_bad_dump_is_refused_and_the_earlier_one_stays(
    home, write_dump, records, tmp_path, damage, message
):
    earlier = register.update(write_dump())
    bad = tmp_path / "bad.zip"
    bad.write_bytes(damage(write_dump().read_bytes(), json.dumps(records).encode()))
    with pytest.raises(InputError, match=rf"bad\.zip .*{message}"):
        register.update(bad)
    assert register.status() == earlier


def test_an_interrupted_update_leaves_the_earlier_one(home, write_dump, monkeypatch):
    earlier = register.update(write_dump())

    def interrupted(file, **_):
        file.write(b"PK")
        raise KeyboardInterrupt

    monkeypatch.setattr(np, "savez", interrupted)
    with pytest.raises(KeyboardInterrupt):
        register.update(write_dump("v2.2-2026-02-15"))
    assert register.status() == earlier
    assert [path.name for path in home.iterdir()] == ["installed.npz"]


def test_of_two_schemas_the_second_is_read(home, records, tmp_path):
    with zipfile.ZipFile(tmp_path / "dump.zip", "w") as archive:
        archive.writestr("v1.50-2024-07-29-ror-data.json", json.dumps([{"name": "x" * 9999}]))
        archive.writestr("v1.50-2024-07-29-ror-data_schema_v2.json", json.dumps(records))
    assert register.update(tmp_path / "dump.zip").organisations == 10


def test_damage_to_the_installed_file_is_told_and_an_update_mends_it(home, write_dump):
    register.update(write_dump())
    file = home / "installed.npz"
    file.write_bytes(flipped(file.read_bytes()))
    with pytest.raises(GraphresError, match=r"is damaged\. Install it again"):
        register.status()
    register.update(write_dump())
    assert register.status().in_use


def test_a_new_version_indexes_the_register_again_without_its_dump(home, write_dump, monkeypatch):
    dump = write_dump()
    register.update(dump)
    dump.unlink()
    before = register.identity()
    monkeypatch.setattr(storage, "index_version", lambda: "later")
    assert register.in_use().organisation("0aaaaaa02").name == "Vellmer University"
    assert register.identity() != before
    assert storage.read_manifest(home / "installed.npz").indexed_with == "later"


def test_real_records_are_read(home, shared):
    register.update(shared / "data" / "ror" / "real-records.json")
    opened = register.in_use()
    records = json.loads((shared / "data" / "ror" / "real-records.json").read_bytes())
    for record in records:
        if record["status"] == "active":
            organisation = opened.organisation(record["id"])
            assert organisation.city == record["locations"][0]["geonames_details"]["name"]
            held = {organisation.name, *organisation.names, *organisation.acronyms}
            assert held == {name["value"] for name in record["names"]}
    assert len(opened) == 40
