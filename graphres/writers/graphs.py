"""The coauthor graph as GraphML, GEXF and VOSviewer's JSON."""

import re
from typing import IO, TYPE_CHECKING, Any

import orjson

from graphres.messages import count

if TYPE_CHECKING:
    import networkx

_FEWEST_ITEMS = 3  # in a map of VOSviewer
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(graph: "networkx.Graph", file: IO[bytes]) -> None:
    import networkx

    networkx.write_graphml(_for_xml(graph), file)


def write_gexf(graph: "networkx.Graph", file: IO[bytes]) -> None:
    from networkx.readwrite.gexf import GEXFWriter

    writer = GEXFWriter(_for_xml(graph))
    del writer.graph_element.attrib["name"]  # networkx writes it, and the schema has none
    writer.write(file)


def _for_xml(graph: "networkx.Graph") -> "networkx.Graph":
    for _, values in graph.nodes(data=True):
        values["name"] = values["label"] = NOT_XML.sub("", values["name"])  # these know ids
    return graph


def write_vosviewer(graph: "networkx.Graph", file: IO[bytes]) -> None:
    """A network without coordinates or clusters, which VOSviewer computes as it opens the file."""
    numbers = {author: number for number, author in enumerate(graph, 1)}
    # VOSviewer offers a weight only if every item has it.
    cited = any("citations" in values for _, values in graph.nodes(data=True))

    def item(author: str, values: dict[str, Any]) -> dict[str, Any]:
        weights = {"Documents": values["papers"]}
        if cited:
            weights["Citations"] = values.get("citations", 0)
        scores = {"scores": {"Avg. pub. year": values["year"]}} if "year" in values else {}
        return {"id": numbers[author], "label": values["label"], "weights": weights} | scores

    network = {
        "items": [item(*node) for node in graph.nodes(data=True)],
        "links": [
            {"source_id": numbers[a], "target_id": numbers[b], "strength": papers}
            for a, b, papers in graph.edges(data="papers")
        ],
    }
    words = {"item": "Author", "items": "Authors", "link_strength": "Papers together"}
    file.write(orjson.dumps({"network": network, "config": {"terminology": words}}))


def vosviewer_warnings(graph: "networkx.Graph") -> list[str]:
    """Why VOSviewer will reject this network, if it will."""
    if len(graph) >= _FEWEST_ITEMS and graph.number_of_edges():
        return []
    size = f"{count(len(graph), 'author')} and {count(graph.number_of_edges(), 'link')}"
    return [
        f"Warning: the map has {size}, and VOSviewer opens none with fewer than {_FEWEST_ITEMS} "
        "authors or without links. Lower --min-papers, or add papers."
    ]
