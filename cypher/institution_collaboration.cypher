// The pairs of institutions that share the most papers, of those with up to 50 institutions.
// $limit = 20: the most rows
MATCH (p:Paper)-[:FROM]->(i:Institution)
WITH p, collect(DISTINCT i) AS places WHERE size(places) <= 50
UNWIND places AS a UNWIND places AS b
WITH a, b WHERE a.name < b.name OR (a.name = b.name AND a.id < b.id)
WITH a, b, count(*) AS papers
RETURN a.name AS institution, a.country AS country, b.name AS other, b.country AS other_country, papers
ORDER BY papers DESC, institution, other LIMIT $limit
