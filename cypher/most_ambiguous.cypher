// The spellings that the most authors share.
// $limit = 20: the most rows
MATCH (m:Mention)-[:RESOLVES_TO]->(a:Author)
WITH m.name AS name, count(DISTINCT a) AS authors, count(*) AS mentions WHERE authors > 1
RETURN name, authors, mentions
ORDER BY authors DESC, mentions DESC, name LIMIT $limit
