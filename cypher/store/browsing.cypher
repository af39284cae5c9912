// What pages and commands show.

// name: overview
CALL () { MATCH (p:Paper) RETURN min(p.year) AS first, max(p.year) AS last }
RETURN EXISTS { (:Pending) }, COUNT { (d:Decision WHERE d.undone_at IS NULL) }, first, last

// name: find_author
MATCH (a:Author {id: $id}) RETURN a.id AS id
UNION
MATCH (r:Retired {id: $id}) MATCH (:Mention {id: r.mention})-[:RESOLVES_TO]->(a) RETURN a.id AS id

// name: summaries
UNWIND $rows AS id MATCH (a:Author {id: id}) RETURN a.id, a.name, a.aliases, a.papers

// name: top_authors
MATCH (a:Author) WHERE a.papers IS NOT NULL
RETURN a.id, a.name, a.aliases, a.papers ORDER BY a.papers DESC, a.id SKIP $skip LIMIT $limit

// name: search
CALL db.index.fulltext.queryNodes('graphres_author_keys', $query) YIELD node
WITH node ORDER BY $exact IN node.keys DESC, node.papers DESC, node.id
WITH collect(node) AS found
RETURN size(found), [a IN found[$skip..$skip + $limit] | [a.id, a.name, a.aliases, a.papers]]

// name: author
MATCH (a:Author {id: $id})
RETURN a.id, a.name, a.aliases,
  [(a)<-[r:RESOLVES_TO]-(m)-[:ON]->(p) | [
    m.id, m.name, p.id, coalesce(p.title, ''), p.year, head([(p)-[:PUBLISHED_IN]->(v) | v.name]),
    p.doi, coalesce(m.affiliations, []), r.confidence, m.orcid, m.email]],
  COLLECT {
    MATCH (a)-[c:COAUTHOR]-(b)
    WITH b, c.papers AS papers ORDER BY papers DESC, b.id LIMIT $closest
    RETURN [b.id, b.name, papers]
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
RETURN a.id, b.id, c.papers ORDER BY a.id, b.id

// name: paper_authors
MATCH (:Paper {id: $id})<-[:ON]-(m)
OPTIONAL MATCH (m)-[r:RESOLVES_TO]->(a)
RETURN m.id, m.position, m.name, coalesce(m.affiliations, []), m.email, m.orcid,
       a.id, a.name, r.confidence
ORDER BY m.position

// name: titles
UNWIND $rows AS id MATCH (p:Paper {id: id}) RETURN collect([id, coalesce(p.title, '')])

// name: sketches
// The little of each author's papers that a cheap score needs, for the latest $most of them.
UNWIND $rows AS id
MATCH (a:Author {id: id})
RETURN collect([id, COLLECT {
  MATCH (a)<-[:RESOLVES_TO]-(m)-[:ON]->(p)
  WITH m, p ORDER BY coalesce(p.year, 0) DESC, m.id LIMIT $most
  RETURN [m.id, p.title, head([(p)-[:PUBLISHED_IN]->(v) | v.name]), m.affiliations,
          [m.email, m.orcid] + coalesce(m.source_ids, []),
          [(p)<-[:ON]-(other) WHERE other <> m | other.name][..50]]
}])
