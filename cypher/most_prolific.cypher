// The authors with the most papers.
// $limit = 20: the most rows
MATCH (a:Author) WHERE a.papers IS NOT NULL
RETURN a.id AS id, a.name AS name, a.papers AS papers
ORDER BY papers DESC, id LIMIT $limit
