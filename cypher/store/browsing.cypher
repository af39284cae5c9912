// What pages and commands show.

// name: overview
CALL () { MATCH (p:Paper) RETURN min(p.year) AS first_year, max(p.year) AS last_year }
RETURN EXISTS { (:Pending) } OR EXISTS { (:Paper {unplaced: true}) } AS pending,
       first_year, last_year,
       COUNT { (d:Decision WHERE d.undone_at IS NULL) } AS decisions

// name: find_author
MATCH (a:Author {id: $id}) RETURN a.id AS id
UNION
MATCH (r:Retired {id: $id}) MATCH (:Mention {id: r.mention})-[:RESOLVES_TO]->(a) RETURN a.id AS id

// name: is_retired
RETURN EXISTS { (:Retired {id: $id}) }

// name: summaries
UNWIND $rows AS id MATCH (a:Author {id: id}) RETURN a {.id, .name, .aliases, .papers}

// name: top_authors
// Ordered before it is described, or the index's order goes unused and every author is read.
MATCH (a:Author) WHERE a.papers IS NOT NULL
WITH a ORDER BY a.papers DESC, a.id SKIP $skip LIMIT $limit
RETURN a {.id, .name, .aliases, .papers}

// name: search
CALL db.index.fulltext.queryNodes('graphres_author_keys', $query) YIELD node
WITH node ORDER BY $exact IN node.keys DESC, node.papers DESC, node.id
WITH collect(node) AS found
RETURN size(found) AS total,
       [a IN found[$skip..$skip + $limit] | a {.id, .name, .aliases, .papers}] AS authors

// name: author
// By its id, or by a mention's.
OPTIONAL MATCH (own:Author {id: $id})
OPTIONAL MATCH (:Mention {id: $id})-[:RESOLVES_TO]->(named)
WITH coalesce(own, named) AS a WHERE a IS NOT NULL
RETURN a {
  .id, .name, .aliases,
  papers: [(a)<-[r:RESOLVES_TO]-(m)-[:ON]->(p) | {
    mention: m.id, name: m.name, paper: p.id, title: coalesce(p.title, ''), year: p.year,
    venue: head([(p)-[:PUBLISHED_IN]->(v) | v.name]), doi: p.doi, orcid: m.orcid, email: m.email,
    affiliations: coalesce(m.affiliations, []), confidence: r.confidence,
    institutions: COLLECT { MATCH (m)-[:AT]->(i) RETURN i.name ORDER BY i.name }}],
  coauthors: COLLECT {
    MATCH (a)-[c:COAUTHOR]-(b)
    WITH b, c.papers AS papers ORDER BY papers DESC, b.id LIMIT $closest
    RETURN b {.id, .name, papers: papers}
  }
}

// name: neighbours
// Those who wrote with several of the given authors come first.
UNWIND $rows AS id
MATCH (:Author {id: id})-[c:COAUTHOR]-(b) WHERE NOT b.id IN $rows
WITH b, count(*) AS shared, sum(c.papers) AS papers
RETURN b.id ORDER BY shared DESC, papers DESC, b.id LIMIT $limit

// name: among
UNWIND $rows AS id
MATCH (a:Author {id: id})-[c:COAUTHOR]->(b) WHERE b.id IN $rows
RETURN a.id AS a, b.id AS b, c.papers AS papers ORDER BY a, b

// name: paper_authors
MATCH (:Paper {id: $id})<-[:ON]-(m)
OPTIONAL MATCH (m)-[r:RESOLVES_TO]->(a)
RETURN m {mention: m.id, .position, .name, affiliations: coalesce(m.affiliations, []), .email,
          .orcid, author_id: a.id, author_name: a.name, confidence: r.confidence}
ORDER BY m.position
