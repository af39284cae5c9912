import pytest

EDGE = "MATCH (:Mention {id: 'c1:0'})-[s:SAME_AS]-()"
DAMAGE = {
    "not one tree": f"{EDGE} DELETE s",
    "merges without": f"{EDGE} REMOVE s.reasons",
    "no run will resolve": "MATCH (:Mention {id: 'p1:0'})-[r:RESOLVES_TO]->() DELETE r",
    "several authors": "MATCH (m {id: 'p1:0'}), (a:Author) CREATE (m)-[:RESOLVES_TO]->(a)",
    "authors without mentions": "CREATE (:Author {id: 'a0', name: 'x', aliases: []})",
    "exactly one paper": "MATCH (p:Paper {id: 'c2'}) DETACH DELETE p",
    "without a record": "MATCH (:Paper {id: 'c2'})<-[:OF]-(r) DETACH DELETE r",
    "a paper or a load": "MATCH (l:Load) DELETE l",
    "stale": "MATCH (a:Author) SET a.aliases = ['x']",
    "COAUTHOR edges": "MATCH ()-[c:COAUTHOR]->() WITH c LIMIT 1 SET c.last_year = 1999",
    "COAUTHOR": "MATCH ()-[c:COAUTHOR]->() WITH c LIMIT 1 SET c.papers = 99",
    "live and retired": "MATCH (a:Author) WITH a LIMIT 1 CREATE (:Retired {id: a.id})",
    "not their place": "MATCH (m:Mention {id: 'c1:1'}) SET m.position = 7",
    "lost a mention": "MATCH ()-[r:ABOUT]->() WITH r LIMIT 1 DELETE r",
    "empty cell": "MATCH (m:Mention {id: 'c1:1'}) SET m.claim = 'nan'",
    "claims that": "MATCH (m:Mention) SET m.claim = 'one'",
    "decisions that": "MATCH (d:Decision) SET d.kind = 'differ'",
    "twice on one paper": "MATCH (d:Decision) DETACH DELETE d WITH * MATCH (a) REMOVE a:Pending",
}


def test_check_finds_each_kind_of_damage(library, tamper, tmp_path):
    library.merge("h1:0", "h1:1")
    library.backup(sound := tmp_path / "sound.gz")
    for words, cypher in DAMAGE.items():
        tamper(cypher)
        if not any(words in problem for problem in library.check()):
            pytest.fail(f"check missed: {words}")
        library.restore(sound, replace=True)
