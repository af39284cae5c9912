"""The graph as rows of nodes and edges, for Cypher statements and the importer alike."""
