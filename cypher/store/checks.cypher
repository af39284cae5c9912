// Invariants. Each statement finds what breaks one, and its name says what that is.
// Those named idle_ hold only while no run is being written.

// name: check_mentions_that_are_not_on_exactly_one_paper
MATCH (m:Mention) WHERE COUNT { (m)-[:ON]->(:Paper) } <> 1 RETURN m.id LIMIT 4

// name: check_mentions_with_several_authors
MATCH (m:Mention) WHERE COUNT { (m)-[:RESOLVES_TO]->() } > 1 RETURN m.id LIMIT 4

// name: check_mentions_without_an_author_that_no_run_will_resolve
MATCH (m:Mention) WHERE NOT EXISTS { (m)-[:RESOLVES_TO]->() }
  AND (EXISTS { (m)-[:SAME_AS]-() } OR NOT EXISTS { (m)-[:ON]->(:Pending) })
RETURN m.id LIMIT 4

// name: check_mentions_without_a_name_or_a_confidence
MATCH (m:Mention)-[r:RESOLVES_TO]->() WHERE m.name IS NULL OR r.confidence IS NULL
RETURN m.id LIMIT 4

// name: check_authors_without_mentions_or_names
MATCH (a:Author)
WHERE a.name IS NULL OR a.aliases IS NULL OR NOT EXISTS { (a)<-[:RESOLVES_TO]-() }
RETURN a.id LIMIT 4

// name: check_merges_without_probability_method_reasons_or_run
MATCH (r:Run) WITH collect(r.id) AS runs
MATCH (a:Mention)-[s:SAME_AS]->(b)
WHERE NOT coalesce(0 <= s.probability <= 1 AND s.method <> '' AND size(s.reasons) > 0
                   AND s.run IN runs AND s.step IS NOT NULL, false)
RETURN a.id + '-' + b.id LIMIT 4

// name: check_ids_that_are_both_live_and_retired
MATCH (r:Retired) WHERE EXISTS { (:Author {id: r.id}) } RETURN r.id LIMIT 4

// name: check_authors_whose_aliases_or_paper_count_are_stale
MATCH (a:Author)
CALL (a) {
  MATCH (a)<-[:RESOLVES_TO]-(m)-[:ON]->(p)
  RETURN collect(DISTINCT m.name) AS names, count(DISTINCT p) AS papers
}
WITH a, names, papers
WHERE papers > 0 AND NOT coalesce(a.papers = papers AND size(a.aliases) = size(names)
                   AND all(name IN names WHERE name IN a.aliases), false)
RETURN a.id LIMIT 4

// name: check_mentions_whose_id_is_not_their_place
MATCH (m:Mention)-[:ON]->(p) WHERE m.id <> p.id + ':' + toString(m.position) RETURN m.id LIMIT 4

// name: check_papers_without_a_record
MATCH (p:Paper) WHERE NOT EXISTS { (p)<-[:OF]-() } RETURN p.id LIMIT 4

// name: check_records_without_a_paper_or_a_load
MATCH (l:Load) WITH collect(l.id) AS loads
MATCH (r:Record)
WHERE (size(r.loads) > 0) <> EXISTS { (r)-[:OF]->() } OR any(id IN r.loads WHERE NOT id IN loads)
RETURN r.id LIMIT 4

// name: check_decisions_that_have_lost_a_mention
MATCH (d:Decision) WHERE d.papers IS NULL AND NOT d.kind CONTAINS 'institution'
UNWIND d.first + d.second + coalesce(d.rest, []) AS id
WITH d, id WHERE NOT EXISTS { (d)-[:ABOUT]->(:Mention {id: id}) } AND NOT EXISTS { (:Absent {id: id}) }
RETURN DISTINCT d.id LIMIT 4

// name: check_decisions_or_claims_bound_to_no_mention
MATCH (a:Absent) WHERE a.stand_in IS NOT NULL AND NOT EXISTS { (:Mention {id: a.stand_in}) }
RETURN a.id LIMIT 4

// name: idle_authors_named_twice_on_one_paper
// Only a curator or a claim makes two mentions of one paper one person.
MATCH (a:Author) WHERE NOT a:Pending AND a.papers < COUNT { (a)<-[:RESOLVES_TO]-() }
  AND NOT EXISTS { (a)<-[:RESOLVES_TO]-(m) WHERE m.claim IS NOT NULL }
  AND NOT EXISTS {
    (a)<-[:RESOLVES_TO]-()<-[:ABOUT]-(d) WHERE d.undone_at IS NULL
  }
RETURN a.id LIMIT 4

// name: idle_claims_that_do_not_hold
MATCH (m:Mention)-[:RESOLVES_TO]->(a) WHERE m.claim IS NOT NULL AND NOT a:Pending
WITH a, collect(DISTINCT m.claim) AS persons
UNWIND persons AS person
WITH person, count(a) AS authors, max(size(persons)) AS sharing WHERE authors > 1 OR sharing > 1
RETURN person ORDER BY person LIMIT 4

// name: trees
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect([id, [(a)<-[:RESOLVES_TO]-(m) | m.id],
  [(a)<-[:RESOLVES_TO]-(m)-[:SAME_AS]->(n) | [m.id, n.id]]])

// name: teams
UNWIND $rows AS id
MATCH (p:Paper {id: id})
RETURN collect([p.year, [(p)<-[:ON]-(m) | head([(m)-[:RESOLVES_TO]->(a:Author) | a.id])]])

// name: coauthors
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect([id, [(a)-[c:COAUTHOR]->(b:Author) | [b.id, c.papers, c.first_year, c.last_year]]])
