// Recent ties between two lists of people: the same person, coauthors, or a shared institution.
// A paper without a year may be recent, so it counts, with an empty last_year.
// $people: some authors, such as reviewers
// $others: other authors, such as applicants
// $years = 5: how many years count, the last one included
// $until = null: the last of them; by default this year
WITH coalesce($until, date().year) - $years + 1 AS since
MATCH (a:Author) WHERE a.id IN $people
CALL (a, since) {
  WITH a WHERE a.id IN $others
  RETURN a AS b, 'same person' AS conflict, null AS papers, null AS institution, null AS last_year
  UNION
  // From the papers, since large teams make no COAUTHOR edges.
  MATCH (a)<-[:RESOLVES_TO]-()-[:ON]->(p:Paper)
  WHERE p.year IS NULL OR since <= p.year < since + $years
  MATCH (p)<-[:ON]-()-[:RESOLVES_TO]->(b:Author) WHERE b.id IN $others AND b <> a
  RETURN b, 'coauthors' AS conflict, count(DISTINCT p) AS papers, null AS institution,
         max(p.year) AS last_year
  UNION
  MATCH (a)<-[:RESOLVES_TO]-(m)-[:AT]->(i:Institution), (m)-[:ON]->(p:Paper)
  WHERE p.year IS NULL OR since <= p.year < since + $years
  WITH a, since, i, max(p.year) AS own
  MATCH (b:Author) WHERE b.id IN $others AND b <> a
  MATCH (b)<-[:RESOLVES_TO]-(n)-[:AT]->(i), (n)-[:ON]->(q:Paper)
  WHERE q.year IS NULL OR since <= q.year < since + $years
  WITH b, i, own, max(q.year) AS theirs
  RETURN b, 'shared institution' AS conflict, null AS papers, i.name AS institution,
         CASE WHEN own < theirs THEN own WHEN own >= theirs THEN theirs END AS last_year
}
RETURN a.id AS id, a.name AS name, b.id AS other_id, b.name AS other, conflict, papers, institution,
       last_year
ORDER BY name, id, other, other_id, conflict, institution
