"""The library as a Neo4j graph: its schema, whole reads, safe writes and backups."""
