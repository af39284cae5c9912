"""What can be checked of docker/ without an engine."""

from pathlib import Path

import yaml

from graphres.store.server.java import CURRENT

SERVICES = yaml.safe_load((Path(__file__).parents[1] / "docker/compose.yaml").read_text())[
    "services"
]


def test_the_container_has_the_managed_servers_version_and_settings():
    assert SERVICES["neo4j"]["image"] == f"neo4j:{CURRENT.version}-community"
    given = SERVICES["neo4j"]["environment"]
    for key, value in CURRENT.settings.items():
        if "listen_address" not in key and "shutdown" not in key:
            assert given["NEO4J_" + key.replace("_", "__").replace(".", "_")] == value


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service["ports"]]
    assert [port.partition(":")[0] for port in ports] == ["127.0.0.1"] * 2
