// Authors whose last year of papers shares no institution with their first. Units count as their parent.
// $limit = 20: the most rows
MATCH (a:Author)<-[:RESOLVES_TO]-(m:Mention)-[:AT]->()-[:PART_OF*0..]->(i), (m)-[:ON]->(p:Paper)
WHERE p.year IS NOT NULL AND NOT EXISTS { (i)-[:PART_OF]->() }
WITH a, i, min(p.year) AS since, max(p.year) AS until, count(DISTINCT p) AS papers
ORDER BY papers DESC, i.name
WITH a, min(since) AS first, max(until) AS last,
     collect({name: i.name, country: i.country, since: since, until: until}) AS stays
WHERE none(stay IN stays WHERE stay.since = first AND stay.until = last)
WITH a, head([stay IN stays WHERE stay.since = first]) AS old,
     head([stay IN stays WHERE stay.until = last]) AS new
WHERE old.until <= new.since
RETURN a.id AS id, a.name AS name, a.papers AS papers, old.name AS left, old.country AS left_country,
       old.until AS until, new.name AS joined, new.country AS joined_country, new.since AS since
ORDER BY papers DESC, id LIMIT $limit
