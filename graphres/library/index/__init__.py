"""A library's papers as the resolver encodes them, with their authors, kept between commands.

It is a cache: Neo4j is the record. `cache.IndexCache` gives the `snapshot.Index` of the library
as it now is. This package's other modules load the compiled code, so import them when needed.
"""
