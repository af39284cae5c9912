// How many chains of two and of three links join two authors.
// $author: an author
// $other: another author
MATCH (a:Author {id: $author}), (b:Author {id: $other})
RETURN COUNT { (a)-[:COAUTHOR]-()-[:COAUTHOR]-(b) } AS two_hops,
       COUNT { (a)-[:COAUTHOR]-(x)-[:COAUTHOR]-(y)-[:COAUTHOR]-(b) WHERE x <> b AND y <> a }
         AS three_hops
