// A shortest chain of coauthors between two authors, of up to 12 links.
// $author: an author
// $other: another author
MATCH (a:Author {id: $author}), (b:Author {id: $other}) WHERE a <> b
MATCH path = shortestPath((a)-[:COAUTHOR*..12]-(b))
UNWIND range(0, length(path)) AS hops
RETURN hops, nodes(path)[hops].id AS id, nodes(path)[hops].name AS name
ORDER BY hops
