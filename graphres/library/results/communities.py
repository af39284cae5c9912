"""Research groups: the communities of a coauthor network."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx


def network(edges: Iterable[tuple[str, str, int]]) -> "networkx.Graph":
    """Of pairs of authors with their papers together. Their order does not matter."""
    import networkx

    graph = networkx.Graph()
    graph.add_weighted_edges_from(sorted(edges))
    return graph


def groups(graph: "networkx.Graph") -> list[list[str]]:
    """By the Louvain method with a fixed seed: the largest first, each led by its best connected.

    >>> groups(network([("a", "b", 3), ("b", "c", 3), ("c", "d", 1), ("d", "e", 4)]))
    [['b', 'a', 'c'], ['d', 'e']]
    """
    import networkx

    def strength(members: set[str]) -> list[str]:
        inside = graph.subgraph(members).degree(weight="weight")
        return sorted(members, key=lambda id: (-inside[id], id))

    found = map(strength, networkx.community.louvain_communities(graph, seed=0))
    return sorted(found, key=lambda members: (-len(members), members[0]))
