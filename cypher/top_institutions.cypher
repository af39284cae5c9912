// The institutions with the most papers.
// $limit = 20: the most rows
// $with_parents = false: true counts a hospital or institute with what it is a part of
MATCH (i:Institution)<-[:PART_OF*0..]-(unit)
WHERE CASE WHEN $with_parents THEN NOT EXISTS { (i)-[:PART_OF]->() } ELSE unit = i END
MATCH (unit)<-[:FROM]-(p:Paper)
WITH i, collect(DISTINCT unit) AS units, count(DISTINCT p) AS papers
ORDER BY papers DESC, i.name, i.id LIMIT $limit
UNWIND units AS unit
OPTIONAL MATCH (unit)<-[:AT]-()-[:RESOLVES_TO]->(a:Author)
WITH i, papers, count(DISTINCT a) AS authors
RETURN i.name AS institution, i.city AS city, i.country AS country, papers, authors, i.id AS id, i.ror AS ror
ORDER BY papers DESC, institution, id
