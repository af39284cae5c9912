// How alike two authors' sets of coauthors are.
// $author: an author
// $other: another author
MATCH (a:Author {id: $author}), (b:Author {id: $other})
WITH COUNT { (a)-[:COAUTHOR]-() } AS x, COUNT { (b)-[:COAUTHOR]-() } AS y,
     COLLECT {
       MATCH (a)-[:COAUTHOR]-(c) WHERE EXISTS { (c)-[:COAUTHOR]-(b) }
       RETURN COUNT { (c)-[:COAUTHOR]-() }
     } AS degrees
WITH x, y, degrees, toFloat(size(degrees)) AS n
RETURN size(degrees) AS shared,
       CASE n WHEN 0 THEN 0.0 ELSE n / (x + y - n) END AS jaccard,
       CASE n WHEN 0 THEN 0.0 ELSE 2 * n / (x + y) END AS dice,
       CASE n WHEN 0 THEN 0.0 ELSE n / sqrt(x * y) END AS cosine,
       CASE n WHEN 0 THEN 0.0 ELSE n / (x * y) END AS vertex,
       reduce(sum = 0.0, d IN [d IN degrees WHERE d > 1] | sum + 1 / log(d)) AS adamic_adar
