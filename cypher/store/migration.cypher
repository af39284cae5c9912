// The migration from version 1, and the damage that it notes.

// name: refresh_papers
UNWIND $rows AS row
MATCH (p:Paper {id: row[0].id}) SET p.keys = row[0].keys
WITH row UNWIND row[2] AS mention
MATCH (m:Mention {id: mention.id}) SET m += mention {.family, .given}

// name: any_links
MATCH ()-[r:CITES|RESEMBLES|AT]->() RETURN 1 LIMIT 1

// name: drop_links
MATCH ()-[r:CITES|RESEMBLES|AT]->() WITH r LIMIT 20000 DELETE r

// name: refresh_authors
UNWIND $rows AS values MATCH (a:Author {id: values.id}) SET a = values

// name: load_ticks
UNWIND $rows AS id MATCH (p:Paper {id: id}) RETURN collect([id, p.loaded])

// name: note_damage
UNWIND $rows AS row CREATE (d:Damage) SET d = row

// name: clear_damage
MATCH (d:Damage) DELETE d

// name: note_doubled
UNWIND $rows AS row
MATCH (:Paper {id: row[0]})-[r:RESEMBLES]->(:Paper {id: row[1]}) SET r.doubled = true

// name: damage_count
RETURN COUNT { (:Damage) }

// name: damage
MATCH (d:Damage) WHERE EXISTS { (:Paper {id: d.paper}) } OR EXISTS { (:Author {id: d.id}) }
RETURN d {.id, .kind, .paper, .source} ORDER BY d.id

// name: drop_damage
MATCH (d:Damage) WHERE d.id IN $rows DELETE d

// name: former_ids
MATCH (m:Mention) WHERE m.former IS NOT NULL RETURN DISTINCT m.former AS id ORDER BY id

// name: claimed_by
MATCH (m:Mention) WHERE m.claim IN $persons RETURN m.id ORDER BY m.id LIMIT 4

// name: odd_types
MATCH (p:Paper) WHERE NOT p.type IN $known RETURN p.id AS id, p.type AS type

// name: sort_types
UNWIND $rows AS row
MATCH (p:Paper {id: row[0]})
WITH p, row, p.type AS written
SET p.source_type = written, p.type = row[1]

// name: add_institutions
// This and the next are only in the journals that version 2 left half written.
UNWIND $rows AS row
MERGE (i:Institution {id: row.id}) ON CREATE SET i.name = row.name, i.country = row.country
SET i.city = coalesce(i.city, row.city)

// name: add_affiliations
UNWIND $rows AS row
MATCH (m:Mention {id: row[0]}), (i:Institution {id: row[1]})
CREATE (m)-[:AT]->(i)
