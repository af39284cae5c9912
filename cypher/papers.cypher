// An author's papers, the latest first.
// $author: an author
MATCH (:Author {id: $author})<-[r:RESOLVES_TO]-(m:Mention)-[:ON]->(p:Paper)
OPTIONAL MATCH (p)-[:PUBLISHED_IN]->(v:Venue)
RETURN m.id AS mention, p.year AS year, p.title AS title, v.name AS venue, m.name AS name,
       r.confidence AS confidence
ORDER BY coalesce(year, 0) DESC, mention
