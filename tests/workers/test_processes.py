import os
import queue
import time

import psutil
import pytest

from graphres import workers
from graphres.errors import InputError
from graphres.readers.formats.tables.columns import checked


@pytest.fixture
def two():
    with workers.opened(jobs=2) as opened:
        opened.expect(10**6)
        yield opened


def helper_of(opened):
    """The process that takes a task from a job that runs beside a busy caller."""
    taken = queue.Queue()
    opened.beside(lambda: taken.put(opened.start(os.getpid)()))
    return taken.get(timeout=120)


def test_a_small_corpus_starts_no_process():
    with workers.opened(jobs=2) as opened:
        opened.expect(100)
        assert opened.beside(lambda: opened.start(os.getpid)())() == os.getpid()


def test_results_come_in_order_and_errors_as_they_are(two):
    assert list(two.map(abs, range(-50, 0))) == list(range(50, 0, -1))
    with pytest.raises(InputError):
        list(two.map(checked, [{"no such field": "x"}]))


def test_the_work_goes_on_when_a_helper_is_killed(two):
    helper = helper_of(two)
    assert helper != os.getpid()
    psutil.Process(helper).kill()
    assert helper_of(two) == os.getpid()
    assert list(two.map(abs, [-1, -2, -3])) == [1, 2, 3]


def test_the_caller_takes_a_task_while_the_helper_is_busy(two):
    helper_of(two)
    for _ in range(2):
        two.start(time.sleep, 600)
    assert two.start(os.getpid)() == os.getpid()
