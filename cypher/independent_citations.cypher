// Citations among the library's own papers, with and without self-citations.
// without_self leaves out the citing papers that name the author; independent also those that
// name any other author of the cited paper.
// $people = []: only these authors; by default all
// $limit = 20: the most rows
MATCH (citing:Paper)-[:CITES]->(cited:Paper)
WITH [(cited)<-[:ON]-()-[:RESOLVES_TO]->(a) | a] AS team,
     [(citing)<-[:ON]-()-[:RESOLVES_TO]->(a) | a] AS citers, citing, cited
WITH team, citing, cited, [a IN team WHERE a IN citers] AS on_both
UNWIND team AS a
WITH DISTINCT a, citing, cited, a IN on_both AS is_self, size(on_both) = 0 AS is_independent
WHERE size($people) = 0 OR a.id IN $people
WITH a, count(*) AS citations, sum(toInteger(is_self)) AS self_citations,
     sum(toInteger(is_independent)) AS independent
RETURN a.id AS id, a.name AS name, a.papers AS papers, citations, self_citations,
       citations - self_citations AS without_self, independent
ORDER BY without_self DESC, id LIMIT $limit
