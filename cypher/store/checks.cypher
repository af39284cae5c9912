// Invariants. Each statement finds what breaks one, and its name says what that is.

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

// name: coauthors
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect([id, [(a)-[c:COAUTHOR]->(b) | [b.id, c.papers]]])
