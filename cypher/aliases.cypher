// The spellings of an author's name, and when each was used.
// $author: an author
MATCH (:Author {id: $author})<-[:RESOLVES_TO]-(m:Mention)-[:ON]->(p:Paper)
RETURN m.name AS alias, count(*) AS mentions, min(p.year) AS first_year, max(p.year) AS last_year
ORDER BY mentions DESC, alias
