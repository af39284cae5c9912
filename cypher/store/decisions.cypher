// Decisions, and the absent mentions that they and retired ids wait for.

// name: put_decisions
UNWIND $rows AS row
MERGE (d:Decision {id: row.values.id}) SET d += row.values
WITH d MATCH (d)-[r:ABOUT]->() DELETE r

// name: link_decisions
UNWIND $rows AS row
MATCH (d:Decision {id: row.values.id})
UNWIND row.about AS link
MATCH (m:Mention {id: link.mention})
CREATE (d)-[:ABOUT {side: link.side}]->(m)

// name: touch_decisions
// They have come to bear on other authors, which the next run must bring in line.
UNWIND $rows AS id
MATCH (d:Decision {id: id}) WHERE d.undone_at IS NULL SET d:Pending
WITH d MATCH (d)-[:ABOUT]->()-[:RESOLVES_TO]->(a) SET a:Pending

// name: settle_decisions
UNWIND $rows AS id MATCH (d:Decision {id: id}) REMOVE d:Pending

// name: decisions
MATCH (d:Decision) RETURN d {.*, undo: null, keys: null, touched: null} ORDER BY d.tick

// name: decisions_since
MATCH (d:Decision) WHERE d.tick > $tick AND d.undone_at IS NULL
RETURN d {.*, undo: null, keys: null, touched: null} ORDER BY d.tick

// name: whole_decisions
UNWIND $rows AS id MATCH (d:Decision {id: id}) RETURN collect(properties(d))

// name: decisions_about
UNWIND $rows AS id
MATCH (:Mention {id: id})<-[:ABOUT]-(d)
WITH DISTINCT d RETURN collect(d {.*, undo: null, keys: null, touched: null})

// name: decisions_by_key
UNWIND $rows AS keys
CALL db.index.fulltext.queryNodes('graphres_decision_keys', keys) YIELD node
WITH DISTINCT node AS d RETURN collect(d {.*, undo: null, keys: null, touched: null})

// name: decided_mentions
UNWIND $rows AS id
MATCH (:Author {id: id})<-[:RESOLVES_TO]-(m) WHERE EXISTS { (m)<-[:ABOUT]-() }
RETURN collect(m.id)

// name: decided_authors
UNWIND $rows AS id
MATCH (a:Author {id: id})
WHERE EXISTS { (a)<-[:RESOLVES_TO]-()<-[:ABOUT]-(d) WHERE d.undone_at IS NULL AND d.kind <> 'skip' }
RETURN collect(id)

// name: decisions_of_kinds
MATCH (d:Decision) WHERE d.kind IN $kinds AND d.undone_at IS NULL
RETURN d {.*, undo: null} ORDER BY d.tick

// name: decision_count
RETURN COUNT { (:Decision) }

// name: add_absent
UNWIND $rows AS row
MERGE (a:Absent {id: row.values.id}) SET a = row.values

// name: drop_absent
UNWIND $rows AS id MATCH (a:Absent {id: id}) DELETE a

// name: absent_count
RETURN COUNT { (:Absent) }

// name: absent
UNWIND $rows AS id MATCH (a:Absent {id: id}) RETURN collect(a {.*, keys: null})

// name: absent_by_key
UNWIND $rows AS keys
CALL db.index.fulltext.queryNodes('graphres_absent_keys', keys) YIELD node
WITH DISTINCT node RETURN collect(node {.*, keys: null})

// name: waiting_claims
// A stand-in that shows no claim has had all of them withdrawn.
MATCH (a:Absent) WHERE a.claim IS NOT NULL
OPTIONAL MATCH (m:Mention {id: a.stand_in})
WITH a, m WHERE a.stand_in IS NULL OR (m.claim <> a.claim
  AND EXISTS { MATCH (b:Absent) WHERE b.stand_in = a.stand_in AND b.claim = m.claim })
RETURN a.claim AS claim, a.reason AS reason, a.stand_in AS stand_in, m.claim AS shown ORDER BY a.id

// name: touch_mentions
UNWIND $rows AS id MATCH (:Mention {id: id})-[:RESOLVES_TO]->(a) SET a:Pending

// name: touch_claimed
// A claim has come to another mention, which the next run must bring to that person's author.
MATCH (m:Mention)-[:RESOLVES_TO]->(a) WHERE m.claim IN $rows SET a:Pending
