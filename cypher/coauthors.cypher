// An author's coauthors, the closest first.
// $author: an author
// $limit = 100: the most rows
MATCH (:Author {id: $author})-[c:COAUTHOR]-(b:Author)
RETURN b.id AS id, b.name AS name, c.papers AS papers
ORDER BY papers DESC, id LIMIT $limit
