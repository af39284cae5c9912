"""The plain rate: how fast Neo4j takes a library's graph with nothing else to do.

One thread sends `UNWIND ... CREATE` with uniqueness constraints in place. Equal names are one
author, and there are no abstracts, affiliations, reasons or search indexes.
"""

import time
from collections import Counter, defaultdict
from itertools import combinations, pairwise
from pathlib import Path

from graphres import readers
from graphres.records import Paper, mention_id
from graphres.store import server

LARGEST_TEAM = 50
UNIQUE = {"Paper": "id", "Mention": "id", "Author": "id", "Venue": "name"}
VENUES = "UNWIND $rows AS name CREATE (:Venue {name: name})"
PAPERS = """UNWIND $rows AS row
CREATE (p:Paper {id: row.id, title: row.title, year: row.year})
FOREACH (m IN row.mentions | CREATE (:Mention {id: m[0], name: m[1], position: m[2]})-[:ON]->(p))
WITH p, row MATCH (v:Venue {name: row.venue}) CREATE (p)-[:PUBLISHED_IN]->(v)"""
SAME_AS = """UNWIND $rows AS row MATCH (a:Mention {id: row[0]}) MATCH (b:Mention {id: row[1]})
CREATE (a)-[:SAME_AS {probability: 1.0, method: 'name', reasons: ['one name'], run: 'r1'}]->(b)"""
AUTHORS = """UNWIND $rows AS row CREATE (a:Author {id: row[0], name: row[0], aliases: [row[0]]})
WITH a, row UNWIND row[1] AS id MATCH (m:Mention {id: id}) CREATE (m)-[:RESOLVES_TO]->(a)"""
COAUTHOR = """UNWIND $rows AS row MATCH (a:Author {id: row[0]}) MATCH (b:Author {id: row[1]})
CREATE (a)-[:COAUTHOR {papers: row[2]}]->(b)"""


def elements(library: Path) -> int:
    """The nodes and relationships in a library."""
    counts = "MATCH (n) RETURN count(n)", "MATCH ()-[r]->() RETURN count(r)"
    with server.connect(library) as link:
        return sum(link.driver.execute_query(count).records[0][0] for count in counts)


def plain_seconds(papers_file: Path, library: Path) -> float:
    """Write the papers into a new library, and time the writing alone."""
    work = _statements(readers.read([papers_file])[0])
    with server.connect(library) as link, link.driver.session(database=link.database) as session:
        for label, key in UNIQUE.items():
            session.run(f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.{key} IS UNIQUE").consume()
        start = time.perf_counter()
        for cypher, rows, size in work:
            for at in range(0, len(rows), size):
                session.run(cypher, rows=rows[at : at + size]).consume()
        return time.perf_counter() - start


def _statements(papers: list[Paper]) -> list[tuple[str, list, int]]:
    rows, authors, ties = [], defaultdict(list), Counter()
    for paper in papers:
        mentions = [(mention_id(paper.id, m.position), m.name, m.position) for m in paper.mentions]
        fields = {"id": paper.id, "title": paper.title, "year": paper.year, "venue": paper.venue}
        rows.append(fields | {"mentions": mentions})
        for mention, name, _ in mentions:
            authors[name].append(mention)
        if len(mentions) <= LARGEST_TEAM:
            ties.update(combinations(sorted({m.name for m in paper.mentions}), 2))
    return [
        (VENUES, sorted({paper.venue for paper in papers} - {""}), 10_000),
        (PAPERS, rows, 2_500),
        (SAME_AS, [pair for mentions in authors.values() for pair in pairwise(mentions)], 10_000),
        (AUTHORS, list(authors.items()), 2_500),
        (COAUTHOR, [(a, b, count) for (a, b), count in ties.items()], 10_000),
    ]
