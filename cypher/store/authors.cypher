// Authors, their merges and their retired ids.

// name: add_authors
UNWIND $rows AS row
CREATE (a:Author) SET a = row[0]
WITH a, row UNWIND row[1] AS member
MATCH (m:Mention {id: member[0]})
CREATE (m)-[:RESOLVES_TO {confidence: member[1]}]->(a)

// name: update_authors
UNWIND $rows AS row
MATCH (a:Author {id: row[0].id}) SET a = row[0]
WITH a, row UNWIND row[1] AS member
MATCH (m:Mention {id: member[0]})
CREATE (m)-[:RESOLVES_TO {confidence: member[1]}]->(a)

// name: unlink_mentions
UNWIND $rows AS id MATCH (:Mention {id: id})-[r:RESOLVES_TO]->() DELETE r

// name: drop_authors
UNWIND $rows AS id MATCH (a:Author {id: id}) DETACH DELETE a

// name: add_merges
UNWIND $rows AS row
MATCH (a:Mention {id: row[0]}), (b:Mention {id: row[1]})
CREATE (a)-[s:SAME_AS]->(b) SET s = row[2]

// name: drop_merges
UNWIND $rows AS row
MATCH (:Mention {id: row[0]})-[s:SAME_AS]->(b) WHERE b.id = row[1] DELETE s

// name: add_coauthors
UNWIND $rows AS row
MATCH (a:Author {id: row[0]})
UNWIND row[1] AS other
MATCH (b:Author {id: other[0]})
CREATE (a)-[:COAUTHOR {papers: other[1], first_year: other[2], last_year: other[3]}]->(b)

// name: shift_coauthors
UNWIND $rows AS row
MATCH (a:Author {id: row[0]}), (b:Author {id: row[1]})
MERGE (a)-[c:COAUTHOR]->(b)
SET c.papers = coalesce(c.papers, 0) + row[2]
WITH c WHERE c.papers <= 0 DELETE c

// name: date_coauthors
// Unlike a count, a year cannot be shifted, so the edges from an author to some others read theirs.
UNWIND $rows AS row
MATCH (a:Author {id: row[0]})
CALL (a, row) {
  WITH COLLECT { UNWIND row[1] AS id MATCH (b:Author {id: id}) RETURN b } AS others
  UNWIND [(a)<-[:RESOLVES_TO]-()-[:ON]->(p) WHERE COUNT { (p)<-[:ON]-() } <= $most | p] AS p
  UNWIND [(p)<-[:ON]-()-[:RESOLVES_TO]->(b) WHERE b IN others | b] AS b
  WITH b, min(p.year) AS first, max(p.year) AS last
  MATCH (a)-[c:COAUTHOR]-(b)
  SET c.first_year = first, c.last_year = last
}

// name: retire
UNWIND $rows AS row
MERGE (r:Retired {id: row[0]}) SET r.mention = row[1], r.size = row[2]

// name: revive
UNWIND $rows AS id MATCH (r:Retired {id: id}) DELETE r

// name: set_former
UNWIND $rows AS row MATCH (m:Mention {id: row[0]}) SET m.former = row[1]

// name: retired_with
UNWIND $rows AS mention MATCH (r:Retired {mention: mention}) RETURN r.id AS id, r.mention AS mention, r.size AS size

// name: retired
MATCH (r:Retired) RETURN r.id AS id, r.mention AS mention, r.size AS size

// name: taken_ids
UNWIND $rows AS id
WITH id WHERE EXISTS { (:Author {id: id}) } OR EXISTS { (:Retired {id: id}) }
RETURN id

// name: author_ids
MATCH (a:Author) RETURN collect(a.id)

// name: authors
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect({
  values: properties(a),
  members: [(a)<-[r:RESOLVES_TO]-(m) |
    m {.id, .name, .email, .orcid, .source_ids, .claim, .former, confidence: r.confidence,
       citations: head([(m)-[:ON]->(p) | p.citations])}],
  edges: [(a)<-[:RESOLVES_TO]-(m)-[s:SAME_AS]->(n) | {a: m.id, b: n.id, values: properties(s)}]
})

// name: members
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect(a {.id, .name, confidence: [(a)<-[r:RESOLVES_TO]-(m) | [m.id, r.confidence]]})

// name: authors_by_key
UNWIND $rows AS keys
CALL db.index.fulltext.queryNodes('graphres_author_keys', keys) YIELD node
WITH DISTINCT node AS a
RETURN collect({author: a {.id, .name, .aliases, .papers}, keys: a.keys})

// name: touch_authors
UNWIND $rows AS id MATCH (a:Author {id: id}) SET a:Pending

// name: settle_authors
UNWIND $rows AS id MATCH (a:Author {id: id}) REMOVE a:Pending
