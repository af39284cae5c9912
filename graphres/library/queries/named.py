"""Run users' queries. A named one takes authors by name too, and may be finished in Python."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson

from graphres.errors import InputError
from graphres.library.queries.search import find
from graphres.library.results import communities
from graphres.store import queries
from graphres.store.graph import Graph

Rows = list[dict[str, Any]]

LISTS = ("people", "others")
"""The parameters that hold several authors."""


def query(graph: Graph, text: str, given: dict[str, Any]) -> Rows:
    named = queries.lookup(text)
    if named is None:
        return graph.query(text, given)
    parameters = named.bind(given)
    for key in parameters.keys() & {"author", "other"}:
        parameters[key] = find(graph, str(parameters[key])).author
    for key in parameters.keys() & LISTS:
        parameters[key] = _authors(graph, parameters[key], key)
    if "departments" in parameters:
        parameters["departments"] = _departments(graph, parameters["departments"])
    rows = graph.query(named.cypher, parameters)
    return _groups(rows) if named.name == "research_groups" else rows


def _authors(graph: Graph, given: Any, key: str) -> list[str]:
    """From a list, or from a text that is one in JSON or has semicolons between the authors."""
    if isinstance(given, str):
        given = _json(given, key) if given.lstrip().startswith("[") else given.split(";")
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError(f"{key} takes a list of authors, or their names parted by semicolons.")
    texts = (str(each) for each in given if str(each).strip())
    return list(dict.fromkeys(find(graph, text).author for text in texts))


def _departments(graph: Graph, given: Any) -> dict[str, list[str]]:
    departments = _json(given, "departments") if isinstance(given, str) else given
    if not isinstance(departments, Mapping):
        raise InputError("departments takes the authors of each department, by its name.")
    return {str(name): _authors(graph, own, str(name)) for name, own in departments.items()}


def _json(text: str, key: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise InputError(f"{key} is not valid JSON: {error}. For a file, write @FILE.") from error


def _groups(edges: Rows) -> Rows:
    """A row for each member of each group: the largest group first, led by its best connected."""
    names = {edge[end]: edge[f"{end}_name"] for edge in edges for end in ("a", "b")}
    network = communities.network((edge["a"], edge["b"], edge["papers"]) for edge in edges)
    return [
        {
            "group": number,
            "size": len(members),
            "id": id,
            "name": names[id],
            "coauthors": network.degree(id),
        }
        for number, members in enumerate(communities.groups(network), 1)
        for id in members
    ]
