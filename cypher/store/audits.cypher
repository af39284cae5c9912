// Audits: each sample, and its authors as they were drawn. There are few, so they have no index.

// name: add_audit
CREATE (a:AuditSample) SET a = $values

// name: add_audited
UNWIND $rows AS row CREATE (a:AuditedAuthor) SET a = row

// name: answer_audited
MATCH (a:AuditedAuthor {id: $id}) SET a.answer = $answer

// name: audits
MATCH (a:AuditSample) WITH a ORDER BY a.number RETURN collect(properties(a))

// name: audited
MATCH (a:AuditedAuthor {audit: $audit}) WITH a ORDER BY a.number
RETURN collect(a {.id, .size, .share, .next_rank, .needs_answer, .unlisted, .answer})

// name: audit_questions
MATCH (a:AuditedAuthor) WHERE a.id IN $rows RETURN collect([a.id, a.question])

// name: audit_decisions
// Those in force that were made after a tick.
MATCH (d:Decision) WHERE d.tick > $tick AND d.undone_at IS NULL AND NOT d.kind STARTS WITH 'skip'
RETURN collect(d.id)
