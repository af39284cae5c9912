// The least certain merges.
// $limit = 20: the most rows
MATCH (a:Mention)-[s:SAME_AS]->(b:Mention)
WITH a, s, b ORDER BY s.probability, a.id, b.id LIMIT $limit
MATCH (a)-[:RESOLVES_TO]->(author:Author)
RETURN a.id AS a, b.id AS b, author.id AS author, author.name AS name,
       s.probability AS probability, s.method AS method, s.reasons AS reasons
ORDER BY probability, a, b
