// The merges that lead from one mention to another. No rows if they are two authors.
// $a: a mention's id
// $b: another mention's id
MATCH (a:Mention {id: $a}), (b:Mention {id: $b}) WHERE a <> b
MATCH path = shortestPath((a)-[:SAME_AS*]-(b))
UNWIND range(0, length(path) - 1) AS i
WITH i, nodes(path)[i] AS here, nodes(path)[i + 1] AS next, relationships(path)[i] AS s
RETURN here.id AS a, next.id AS b, s.probability AS probability, s.method AS method,
       s.reasons AS reasons, s.run AS run
ORDER BY i
