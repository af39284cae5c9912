// Research groups: the communities among those who often write together.
// In Neo4j Browser it gives the network. graphres finds the groups in that by the Louvain method.
// $min_papers = 2: the fewest papers that tie two authors
// $since = null: only pairs that wrote together in this year or later
// $people = []: only these authors; by default all
MATCH (x:Author)-[c:COAUTHOR]->(y:Author)
WHERE c.papers >= $min_papers AND ($since IS NULL OR c.last_year >= $since)
  AND (size($people) = 0 OR (x.id IN $people AND y.id IN $people))
RETURN x.id AS a, x.name AS a_name, y.id AS b, y.name AS b_name, c.papers AS papers
