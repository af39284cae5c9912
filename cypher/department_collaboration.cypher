// Pairs of departments by the papers on which different members of the two are named.
// $departments: the authors of each department, by its name
// $since = null: the first year that counts
// $until = null: the last year that counts
UNWIND keys($departments) AS name
UNWIND $departments[name] AS id
MATCH (:Author {id: id})<-[:RESOLVES_TO]-()-[:ON]->(p:Paper)
WHERE ($since IS NULL OR p.year >= $since) AND ($until IS NULL OR p.year <= $until)
WITH p, collect(DISTINCT {department: name, author: id}) AS members
UNWIND members AS a UNWIND members AS b
WITH DISTINCT p, a.department AS department, b.department AS other, a.author <> b.author AS are_two
WHERE are_two AND department < other
RETURN department, other, count(DISTINCT p) AS papers, min(p.year) AS first_year,
       max(p.year) AS last_year
ORDER BY papers DESC, department, other
