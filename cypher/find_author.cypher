// Authors whose name or an alias holds a text, whatever its case.
// $name: a name or a part of one
// $limit = 25: the most rows
MATCH (a:Author)
WHERE any(name IN a.aliases + a.name WHERE toLower(name) CONTAINS toLower($name))
RETURN a.id AS id, a.name AS name, a.aliases AS aliases, a.papers AS papers
ORDER BY papers DESC, id LIMIT $limit
