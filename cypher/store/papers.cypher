// Papers and their mentions. A new paper is written as [properties, venue, mentions].

// name: add_venues
UNWIND $rows AS name MERGE (:Venue {name: name})

// name: add_papers
UNWIND $rows AS row
CREATE (p:Paper:Pending) SET p = row[0]
FOREACH (mention IN row[2] | CREATE (m:Mention)-[:ON]->(p) SET m = mention)
WITH p, row MATCH (v:Venue {name: row[1]})
CREATE (p)-[:PUBLISHED_IN]->(v)

// name: update_papers
// A paper whose content is as it was keeps its date, and is not weighed again.
UNWIND $rows AS row
MERGE (p:Paper {id: row.values.id})
WITH p, row, p.loaded AS loaded SET p = row.values
FOREACH (_ IN CASE WHEN row.changed THEN [1] ELSE [] END | SET p:Pending)
FOREACH (_ IN CASE WHEN row.changed THEN [] ELSE [1] END | SET p.loaded = loaded)
FOREACH (mention IN row.mentions |
  MERGE (m:Mention {id: mention.id})
  CREATE (m)-[:ON]->(p)
  SET m += mention {.name, .position, .family, .given, .affiliations, .email, .orcid, .source_ids,
    .corresponding})
WITH p, row MATCH (v:Venue {name: row.venue})
CREATE (p)-[:PUBLISHED_IN]->(v)

// name: unlink_papers
// Leaves the papers and their mentions, and drops the venues that only they had.
UNWIND $rows AS id
MATCH (p:Paper {id: id})
UNWIND [(p)-[r:PUBLISHED_IN|CITES|RESEMBLES|ON|FROM]-() | r] + [(p)<-[:ON]-()-[r:AT]->() | r] AS r
WITH DISTINCT r, endNode(r) AS other DELETE r
WITH DISTINCT other WHERE other:Venue AND NOT EXISTS { (other)<-[:PUBLISHED_IN]-() }
DETACH DELETE other

// name: rename_papers
// By way of ids that no paper can have, since two may swap theirs.
UNWIND keys($rows) AS id MATCH (p:Paper {id: id})
WITH collect({node: p, id: $rows[id]}) AS moves
UNWIND moves AS move WITH move, move.node AS p SET p.id = '\n' + p.id
WITH collect(move) AS moves
UNWIND moves AS move WITH move, move.node AS p SET p.id = move.id

// name: rename_mentions
UNWIND keys($rows) AS id MATCH (m:Mention {id: id})
WITH collect({node: m, id: $rows[id]}) AS moves
UNWIND moves AS move WITH move, move.node AS m SET m.id = '\n' + m.id
WITH collect(move) AS moves
UNWIND moves AS move WITH move, move.node AS m SET m.id = move.id


// name: add_resemblances
UNWIND $rows AS row
MATCH (a:Paper {id: row[0]}), (b:Paper {id: row[1]})
CREATE (a)-[:RESEMBLES {reason: row[2]}]->(b)

// name: resemblances
MATCH (a:Paper)-[r:RESEMBLES]->(b)
WITH a, r, b ORDER BY coalesce(a.year = b.year, false) DESC, a.id, b.id
RETURN a.id AS a, b.id AS b, r.reason AS reason, r.doubled AS doubled

// name: drop_papers
// Their institutions go too, unless a paper that awaits a run may still name them.
UNWIND $rows AS id MATCH (p:Paper {id: id}) DETACH DELETE p
WITH count(*) AS dropped WHERE NOT EXISTS { (:Paper {unplaced: true}) }
MATCH (i:Institution) WHERE NOT EXISTS { (i)<-[:PART_OF*0..]-()<-[:FROM|AT]-() }
DETACH DELETE i

// name: drop_mentions
UNWIND $rows AS id MATCH (m:Mention {id: id}) DETACH DELETE m

// name: add_citations
UNWIND $rows AS row
MATCH (a:Paper {id: row[0]}), (b:Paper {id: row[1]})
CREATE (a)-[:CITES]->(b)

// name: set_claims
UNWIND $rows AS row MATCH (m:Mention {id: row[0]}) SET m.claim = row[1]

// name: paper_ids
MATCH (p:Paper) RETURN collect(p.id)

// name: papers
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect({
  values: p {.*, keys: null},
  venue: head([(p)-[:PUBLISHED_IN]->(v) | v.name]),
  mentions: [(p)<-[:ON]-(m) | m {.position, .name, .affiliations, .email, .orcid, .source_ids,
    .corresponding}]
})

// name: papers_by_key
UNWIND $rows AS keys
CALL db.index.fulltext.queryNodes('graphres_paper_keys', keys) YIELD node
WITH DISTINCT node RETURN collect(node {.id, .keys})

// name: bylines
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect({id: id, authors: [(p)<-[:ON]-(m) | [m.id, head([(m)-[:RESOLVES_TO]->(a) | a.id])]]})

// name: mentions
UNWIND $rows AS id
MATCH (m:Mention {id: id})
RETURN collect(m {.id, .name, .claim, author: head([(m)-[:RESOLVES_TO]->(a) | a.id])})

// name: claims
MATCH (m:Mention) WHERE m.claim IS NOT NULL RETURN collect([m.id, m.claim])

// name: loaded_after
UNWIND $rows AS id MATCH (p:Paper {id: id}) WHERE p.loaded >= $tick RETURN id

// name: pending
MATCH (n:Pending)
RETURN collect(CASE WHEN n:Paper THEN n.id END) AS papers,
       collect(CASE WHEN n:Author THEN n.id END) AS authors,
       collect(CASE WHEN n:Decision THEN n.id END) AS decisions

// name: settle_papers
UNWIND $rows AS id MATCH (p:Paper {id: id}) REMOVE p:Pending

// name: counts
RETURN COUNT { (:Paper) } AS papers, COUNT { (:Mention) } AS mentions,
       COUNT { (:Author) } AS authors, COUNT { (:Venue) } AS venues,
       COUNT { ()-[:SAME_AS]->() } AS merges,
       COUNT { (:Mention) } - COUNT { ()-[:RESOLVES_TO]->() } AS unresolved
