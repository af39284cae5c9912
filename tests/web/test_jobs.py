from threading import Event

import pytest

from graphres import BusyError
from graphres.web.jobs import MOST_OPEN, Jobs


def test_jobs_run_in_order_and_only_so_many_wait():
    jobs = Jobs()
    release = Event()
    ended = Event()
    order = []
    jobs.submit(lambda job: release.wait(60))
    waiting = [jobs.submit(lambda job: order.append(job.id)) for _ in range(MOST_OPEN - 2)]
    jobs.submit(lambda job: ended.set())
    with pytest.raises(BusyError):
        jobs.submit(print)
    release.set()
    assert ended.wait(60)
    assert order == [job.id for job in waiting]


def test_a_crash_is_logged_and_the_next_job_runs(caplog):
    jobs = Jobs()
    ended = Event()
    crashed = jobs.submit(lambda job: {}["a secret"])
    jobs.submit(lambda job: ended.set())
    assert ended.wait(60)
    job = jobs.get(crashed.id)
    assert (job.state, job.problem.error) == ("failed", "internal")
    assert "a secret" in caplog.text
    assert "a secret" not in job.problem.message
