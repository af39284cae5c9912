// The authors who have written at an institution, by their papers there.
// $institution: its id or ROR id, or a part of any of its spellings, whatever the case
// $limit = 100: the most rows
MATCH (i:Institution)
WHERE $institution IN [i.id, i.ror, right(i.ror, 9)]
   OR any(name IN [i.name] + coalesce(i.spellings, []) WHERE toLower(name) CONTAINS toLower($institution))
MATCH (i)<-[:AT]-(m:Mention)-[:RESOLVES_TO]->(a:Author), (m)-[:ON]->(p:Paper)
WITH a, collect(DISTINCT i.name) AS institutions, count(DISTINCT p) AS papers,
     min(p.year) AS first_year, max(p.year) AS last_year
RETURN a.id AS id, a.name AS name, papers, first_year, last_year, institutions
ORDER BY papers DESC, id LIMIT $limit
