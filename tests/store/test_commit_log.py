import re

from graphres.store import commit_log, queries

# They are not written through `Writer`, or belong to migrations, which may change anything.
UNLISTED = {
    *("init_state", "lock", "gate", "log_commit", "prune_commits"),
    *("refresh_papers", "refresh_authors", "drop_links", "sort_types"),
}


def test_every_statement_that_writes_says_what_it_touches():
    statements = queries.statements().items()
    writing = {
        name for name, text in statements if re.search(r"\b(CREATE|MERGE|SET|DELETE|REMOVE) ", text)
    }
    listed = {*commit_log._BY_ROWS, *commit_log._OF_DOUBTS, *commit_log._UNSEEN}
    assert writing - listed == UNLISTED
    assert listed <= writing


def test_an_unknown_statement_may_have_changed_anything():
    batch = [("unlink_mentions", {"rows": ["a:b:0"]}), ("set_state", {"values": {}})]
    assert commit_log.touched_by(batch) == commit_log.Touched(bylines={"a:b"})
    assert commit_log.touched_by([*batch, ("MATCH (n) DELETE n", {})]).everything
