// The pairs of countries that share the most papers.
// $limit = 20: the most rows
MATCH (p:Paper)
UNWIND p.countries AS country UNWIND p.countries AS other
WITH country, other WHERE country < other
RETURN country, other, count(*) AS papers
ORDER BY papers DESC, country, other LIMIT $limit
