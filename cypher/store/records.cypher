// Loads, and the records that they brought. `OF` leads from each version of a record to its paper.

// name: put_load
MERGE (l:Load {id: $values.id}) SET l += $values

// name: drop_load
MATCH (l:Load {id: $id}) DELETE l

// name: loads
MATCH (l:Load) RETURN properties(l) ORDER BY l.number

// name: loads_by_id
MATCH (l:Load) WHERE l.id IN $rows RETURN collect(l {.*, summary: null})

// name: displaced
MATCH (l:Load) WHERE l.displaced IS NOT NULL RETURN collect([l.number, l.displaced])

// name: put_records
UNWIND $rows AS row
MERGE (r:Record {id: row[0].id}) SET r += row[0]
WITH r, row MATCH (p:Paper {id: row[1]})
CREATE (r)-[link:OF]->(p) SET link = row[2]

// name: unlink_records
UNWIND $rows AS id MATCH (:Paper {id: id})<-[link:OF]-() DELETE link

// name: rename_records
UNWIND $rows AS row
MATCH (:Paper {id: row[0]})<-[link:OF {record: row[1]}]-() SET link.record = row[2]

// name: withdraw_records
// A record stays as long as a load has it, even if its paper was removed.
UNWIND $rows AS row
MATCH (r:Record {id: row.id})
WITH r, row, [id IN coalesce(r.removed, []) WHERE NOT id IN row.removed] + row.removed AS removed
SET r.loads = row.loads, r.removed = CASE WHEN size(removed) > 0 THEN removed END
WITH r WHERE size(r.loads) = 0 AND r.removed IS NULL
DETACH DELETE r

// name: forget_removed
UNWIND $rows AS id
MATCH (r:Record {id: id})
WITH r, [load IN r.removed WHERE load <> $load] AS removed
SET r.removed = CASE WHEN size(removed) > 0 THEN removed END
WITH r WHERE size(r.loads) = 0 AND r.removed IS NULL
DETACH DELETE r

// name: removed_of_load
MATCH (r:Record) WHERE $load IN r.removed RETURN collect(r.id)

// name: papers_of_load
MATCH (r:Record) WHERE $load IN r.loads
MATCH (r)-[:OF]->(p) RETURN collect(DISTINCT p.id)

// name: records_of_papers
UNWIND $rows AS id
MATCH (:Paper {id: id})<-[link:OF]-(r)
RETURN collect([r.id, r.data, id, coalesce(link.record, id), coalesce(link.loads, r.loads)])

// name: papers_by_record_key
UNWIND $rows AS keys
CALL db.index.fulltext.queryNodes('graphres_record_keys', keys) YIELD node
MATCH (node)-[:OF]->(p) RETURN collect(DISTINCT p.id)
