// The library's one state node, its lock, its journal and the log of its commits.

// name: state
MATCH (s:Graphres {id: 'library'}) RETURN properties(s)

// name: foreign_label
CALL db.labels() YIELD label WHERE label IN $labels RETURN label

// name: init_state
MERGE (s:Graphres {id: 'library'}) ON CREATE SET s.schema = 0, s.tick = 0, s.busy = false
MERGE (:GraphresLock {id: 'writer'})

// name: await_indexes
CALL db.awaitIndexes(600)

// name: set_state
MATCH (s:Graphres {id: 'library'}) SET s += $values

// name: lock
MATCH (l:GraphresLock {id: 'writer'}) SET l.held = true RETURN l.id

// name: gate
// The write takes the node's lock, so the values are read only once the last holder has ended.
MATCH (s:Graphres {id: 'library'}) SET s.gate = true
WITH s RETURN properties(s)

// name: add_step
CREATE (:GraphresStep {id: $id, data: $data})

// name: steps
MATCH (n:GraphresStep) RETURN n.id ORDER BY n.id

// name: step
MATCH (n:GraphresStep {id: $id}) RETURN n.data

// name: drop_step
MATCH (n:GraphresStep {id: $id}) DELETE n

// name: log_commit
CREATE (c:GraphresCommit) SET c = $values

// name: prune_commits
MATCH (c:GraphresCommit) WHERE c.number < $before DELETE c

// name: commits_since
MATCH (first:GraphresCommit {previous: $revision})
WITH min(first.number) AS start
MATCH (c:GraphresCommit) WHERE c.number >= start
RETURN properties(c) ORDER BY c.number
