// Looking people up among the authors: for staff lists and reconciliation.

// name: people_traits
UNWIND $rows AS id
MATCH (:Author {id: id})<-[:RESOLVES_TO]-(m:Mention)-[:ON]->(p:Paper)
WITH id, collect(DISTINCT m.affiliations) AS affiliations,
     collect(DISTINCT [(m)-[:AT]->()-[:PART_OF*0..]->(i) | i.id]) AS institutions,
     collect(DISTINCT m.orcid) AS orcids, collect(DISTINCT m.email) AS emails,
     collect(CASE WHEN $papers THEN p.title END) AS titles,
     collect(CASE WHEN $papers THEN [(p)<-[:ON]-(o:Mention) WHERE o <> m | o.name] END) AS coauthors
RETURN collect({id: id, affiliations: affiliations, orcids: orcids, emails: emails,
                institutions: institutions, titles: titles, coauthors: coauthors}) AS found

// name: people_papers
UNWIND $rows AS id
MATCH (:Author {id: id})<-[r:RESOLVES_TO]-(m:Mention)-[:ON]->(p:Paper)
WITH id, p, max(r.confidence) AS confidence, collect(m.position) AS positions
RETURN collect({author: id, paper: p.id, positions: positions, confidence: confidence}) AS found

// name: main_institution
// The one at which most of these authors have written.
UNWIND $ids AS id
MATCH (a:Author {id: id})<-[:RESOLVES_TO]-()-[:AT]->(i)
WITH i, count(DISTINCT a) AS authors, count(*) AS mentions
RETURN i.id AS id, i.name AS name ORDER BY authors DESC, mentions DESC, id LIMIT 1

// name: authorships_at
MATCH (i:Institution) WHERE i.id IN $ids
MATCH (i)<-[:PART_OF*0..]-()<-[:AT]-(m)-[:RESOLVES_TO]->(a), (m)-[:ON]->(p)
WITH DISTINCT a, p
RETURN collect([a.id, a.name, p.id, p.year, p.type])
