// What the index, explain and review read.

// name: titles
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect([id, [coalesce(p.title, ''), p.year, head([(p)-[:PUBLISHED_IN]->(v) | v.name])]])

// name: authors_and_claims
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect([id, [(p)<-[:ON]-(m) | [m.position, head([(m)-[:RESOLVES_TO]->(a) | a.id]), m.claim]]])

// name: papers_loaded_since
MATCH (p:Paper) WHERE p.loaded > $tick RETURN collect(p.id)

// name: doubts
MATCH (d:Doubt) WITH d ORDER BY d.gain DESC, d.id
RETURN collect([d.kind, d.a, d.b, d.probability, d.gain, d.reasons, coalesce(d.misfit, [])])

// name: authors_of
UNWIND $rows AS id
MATCH (:Mention {id: id})-[:RESOLVES_TO]->(a)
RETURN collect([id, a.id, a.name, a.aliases, a.papers])

// name: authors_at
// One affiliation must match all the patterns. A department counts too, so it reads the texts.
MATCH (m:Mention) WHERE m.affiliations IS NOT NULL
  AND any(text IN m.affiliations WHERE all(pattern IN $patterns WHERE text =~ pattern))
MATCH (m)-[:RESOLVES_TO]->(a)
WITH DISTINCT a RETURN collect([a.papers, a.id])

// name: answer_count
MATCH (d:Decision) WHERE d.undone_at IS NULL AND d.kind IN $kinds AND size(d.pair) > 0
RETURN count(d)

// name: coauthors_in_doubt
UNWIND $rows AS id
MATCH (:Author {id: id})-[:COAUTHOR]-()<-[:RESOLVES_TO]-(m)
WITH collect(DISTINCT m.id) AS near
MATCH (d:Doubt) WHERE d.a IN near AND d.b IN near
UNWIND [d.a, d.b] AS id
MATCH (:Mention {id: id})-[:RESOLVES_TO]->(a)
RETURN DISTINCT a.id
