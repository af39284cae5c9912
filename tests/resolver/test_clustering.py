import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from graphres.resolver.clustering import least_connected


@given(st.lists(st.tuples(st.integers(0, 15), st.integers(0, 15)), max_size=20))
def test_connected_items_agree_with_networkx(edges):
    graph = nx.empty_graph(16)
    graph.add_edges_from(edges)
    found = least_connected(16, *np.array(edges, int).reshape(-1, 2).T)
    assert found.tolist() == [min(nx.node_connected_component(graph, k)) for k in range(16)]
