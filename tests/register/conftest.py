"""A small register of invented organisations."""

import json
import zipfile

import pytest

from graphres import register

# Each has its id, names (the first is shown, capitals are an acronym), city, country and the rest.
ORGANISATIONS = [
    (
        "0aaaaaa01",
        "University of Tessenbrück|Tessenbrücker Landesuniversität",
        "Vienna",
        "Austria",
        {},
    ),
    ("0aaaaaa02", "Vellmer University|Quarnby College", "Basel", "Switzerland", {}),
    ("0aaaaaa03", "Vellmer University of Technology", "Basel", "Switzerland", {}),
    (
        "0aaaaaa04",
        "Grundle Memorial Hospital",
        "Basel",
        "Switzerland",
        {"types": ["healthcare"], "relationships": [{"type": "parent", "id": "0aaaaaa02"}]},
    ),
    ("0aaaaaa05", "Universidad de Irazú", "Córdoba", "Spain", {}),
    ("0aaaaaa06", "Universidad de Irazú", "Medellín", "Colombia", {}),
    (
        "0aaaaaa07",
        "Yarrow National Institute of Biophysics|YNIB",
        "Leiden",
        "The Netherlands",
        {"types": ["facility"], "external_ids": [{"type": "grid", "all": ["grid.1234.5"]}]},
    ),
    (
        "0aaaaaa08",
        "Brill Medical School",
        "Basel",
        "Switzerland",
        {"status": "withdrawn", "relationships": [{"type": "successor", "id": "0aaaaaa02"}]},
    ),
    ("0aaaaaa09", "Qiaofen University|桥芬大学", "Beijing", "China", {}),
    ("0aaaaaa10", "Varnakis Polymers (Germany)", "Munich", "Germany", {"types": ["company"]}),
]


def record(id, names, city, country, rest):
    shown, *others = names.split("|")
    return {
        "id": f"https://ror.org/{id}",
        "names": [
            {"value": shown, "types": ["ror_display", "label"], "lang": None},
            *({"value": n, "types": ["acronym" if n.isupper() else "alias"]} for n in others),
        ],
        "locations": [{"geonames_details": {"name": city, "country_name": country}}],
        "types": ["education", "funder"],
        "status": "active",
    } | rest


@pytest.fixture(scope="session")
def records():
    return [record(*row) for row in ORGANISATIONS]


@pytest.fixture(scope="session")
def write_dump(records, tmp_path_factory):
    def write_dump(release="v2.1-2026-01-15", content=None):
        path = tmp_path_factory.mktemp("dump") / f"{release}-ror-data.zip"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(f"{release}-ror-data.csv", "id\n")
            archive.writestr(f"{release}-ror-data.json", content or json.dumps(records))
        return path

    return write_dump


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user who has no register yet."""
    monkeypatch.setenv("GRAPHRES_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("GRAPHRES_REGISTER")
    return tmp_path / "cache" / "register"


@pytest.fixture(scope="session")
def opened(write_dump, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRAPHRES_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("GRAPHRES_REGISTER", str(write_dump()))
        return register.in_use()
