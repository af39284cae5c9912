// Institutions. A paper's links are [id, countries, edges], and an edge is [position, institution,
// properties]: AT from the mention at that position, or with none FROM the paper.

// name: unplaced
MATCH (p:Paper) WHERE p.unplaced = true RETURN collect(p.id)

// name: addressed_papers
MATCH (p:Paper)
WHERE p.addresses IS NOT NULL OR EXISTS { (p)<-[:ON]-(m) WHERE m.affiliations IS NOT NULL }
RETURN collect(p.id)

// name: institutions
MATCH (i:Institution) WHERE $blocks IS NULL OR any(block IN i.blocks WHERE block IN $blocks)
RETURN collect([i {.id, .name, .ror, .city, .country, .drawn},
                [(i)-[r:PART_OF]->(whole) | [whole.id, r.method]]])

// name: paper_links
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect([id, p.countries,
  [(p)-[r:FROM]->(i) | [null, i.id, properties(r)]] +
  [(p)<-[:ON]-(m)-[r:AT]->(i) | [m.position, i.id, properties(r)]]])

// name: put_institutions
UNWIND $rows AS values MERGE (i:Institution {id: values.id}) SET i = values

// name: set_parents
UNWIND $rows AS row
MATCH (i:Institution {id: row[0]})
FOREACH (r IN [(i)-[r:PART_OF]->() | r] | DELETE r)
WITH i, row UNWIND row[1] AS parent
MATCH (whole:Institution {id: parent[0]})
CREATE (i)-[:PART_OF {method: parent[1]}]->(whole)

// name: place_papers
UNWIND $rows AS row
MATCH (p:Paper {id: row[0]})
SET p.countries = row[1], p.unplaced = null
FOREACH (r IN [(p)-[r:FROM]->() | r] + [(p)<-[:ON]-()-[r:AT]->() | r] | DELETE r)
WITH p, row UNWIND row[2] AS edge
MATCH (i:Institution {id: edge[1]})
OPTIONAL MATCH (m:Mention {id: row[0] + ':' + toString(edge[0])})
FOREACH (_ IN CASE WHEN m IS NULL THEN [1] ELSE [] END | CREATE (p)-[r:FROM]->(i) SET r = edge[2])
FOREACH (_ IN CASE WHEN m IS NULL THEN [] ELSE [1] END | CREATE (m)-[r:AT]->(i) SET r = edge[2])

// name: drop_institutions
UNWIND $rows AS id MATCH (i:Institution {id: id}) DETACH DELETE i

// name: drop_unnamed_institutions
// Those that no paper names any more, and no unit that one names is a part of.
MATCH (i:Institution) WHERE NOT EXISTS { (i)<-[:PART_OF*0..]-()<-[:FROM|AT]-() }
DETACH DELETE i

// name: put_institution_decisions
UNWIND $rows AS values MERGE (d:Decision {id: values.id}) SET d += values

// name: institution_summaries
MATCH (i:Institution) WHERE $ids IS NULL OR i.id IN $ids
RETURN collect(i {.id, .name, .ror, .city, .country, papers: COUNT { (i)<-[:FROM]-() }})

// name: institution
MATCH (i:Institution {id: $id})
RETURN COUNT { MATCH (i)<-[:AT]-()-[:RESOLVES_TO]->(a) RETURN DISTINCT a } AS author_count,
  COLLECT {
    MATCH (i)<-[:AT]-(m)-[:RESOLVES_TO]->(a), (m)-[:ON]->(p)
    WITH a, count(DISTINCT p) AS papers, min(p.year) AS first_year, max(p.year) AS last_year
    RETURN a {.id, .name, papers, first_year, last_year} ORDER BY papers DESC, a.id LIMIT $limit
  } AS authors,
  COLLECT {
    MATCH (i)<-[r:FROM]-(p)
    RETURN p {.id, .title, .year, confidence: r.confidence, method: r.method}
    ORDER BY coalesce(p.year, 0) DESC, p.id LIMIT $limit
  } AS papers,
  COLLECT {
    MATCH (i)<-[:FROM]-()-[:FROM]->(other) WITH other, count(*) AS papers
    RETURN other {.id, .name, .ror, .city, .country, papers}
    ORDER BY papers DESC, other.id LIMIT $limit
  } AS partners

// name: authors_of_institutions
// Those of their units too.
MATCH (i:Institution) WHERE i.id IN $ids
MATCH (i)<-[:PART_OF*0..]-()<-[:AT]-()-[:RESOLVES_TO]->(a)
WITH DISTINCT a RETURN collect([a.papers, a.id])
