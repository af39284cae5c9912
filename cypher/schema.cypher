// The constraints and indexes of a library. docs/graph.md describes the graph.
CREATE CONSTRAINT graphres_state IF NOT EXISTS FOR (n:Graphres) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_lock IF NOT EXISTS FOR (n:GraphresLock) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_paper IF NOT EXISTS FOR (n:Paper) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_venue IF NOT EXISTS FOR (n:Venue) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT graphres_mention IF NOT EXISTS FOR (n:Mention) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_author IF NOT EXISTS FOR (n:Author) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_retired IF NOT EXISTS FOR (n:Retired) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_institution IF NOT EXISTS FOR (n:Institution) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_decision IF NOT EXISTS FOR (n:Decision) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_absent IF NOT EXISTS FOR (n:Absent) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT graphres_record IF NOT EXISTS FOR (n:Record) REQUIRE n.id IS UNIQUE;
CREATE INDEX graphres_decision_kind IF NOT EXISTS FOR (n:Decision) ON (n.kind);
CREATE INDEX graphres_decision_changed IF NOT EXISTS FOR (n:Decision) ON (n.changed);
CREATE INDEX graphres_retired_mention IF NOT EXISTS FOR (n:Retired) ON (n.mention);
CREATE INDEX graphres_author_papers IF NOT EXISTS FOR (n:Author) ON (n.papers);
CREATE INDEX graphres_paper_unplaced IF NOT EXISTS FOR (n:Paper) ON (n.unplaced);
CREATE INDEX graphres_doubt_gain IF NOT EXISTS FOR (n:Doubt) ON (n.gain);

// Only a full-text index looks inside lists. graphres folds the words and hashes the keys itself.
CREATE FULLTEXT INDEX graphres_paper_keys IF NOT EXISTS FOR (n:Paper) ON EACH [n.keys]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace', `fulltext.eventually_consistent`: false}};
CREATE FULLTEXT INDEX graphres_author_keys IF NOT EXISTS FOR (n:Author) ON EACH [n.keys, n.words]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace', `fulltext.eventually_consistent`: false}};
CREATE FULLTEXT INDEX graphres_decision_keys IF NOT EXISTS FOR (n:Decision) ON EACH [n.keys]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace', `fulltext.eventually_consistent`: false}};
CREATE FULLTEXT INDEX graphres_absent_keys IF NOT EXISTS FOR (n:Absent) ON EACH [n.keys]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace', `fulltext.eventually_consistent`: false}};
CREATE FULLTEXT INDEX graphres_record_keys IF NOT EXISTS FOR (n:Record) ON EACH [n.keys]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace', `fulltext.eventually_consistent`: false}};
