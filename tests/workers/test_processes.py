import os
import time

import psutil
import pytest

from graphres import workers
from graphres.errors import InputError
from graphres.readers.formats.tables.columns import checked


@pytest.fixture
def two():
    with workers.opened(jobs=2) as found:
        found.expect(10**6)
        yield found


def helper_of(found):
    """The process that takes a task: the helper, unless the waiting caller is quicker."""
    return found.beside(lambda: found.start(os.getpid)())()


def test_a_small_corpus_starts_no_process():
    with workers.opened(jobs=2) as found:
        found.expect(100)
        assert found.beside(lambda: found.start(os.getpid)())() == os.getpid()


def test_results_come_in_order_and_errors_as_they_are(two):
    assert list(two.map(abs, range(-50, 0))) == list(range(50, 0, -1))
    with pytest.raises(InputError):
        list(two.map(checked, [{"no such field": "x"}]))


def test_the_work_goes_on_when_a_helper_is_killed(two):
    while (helper := helper_of(two)) == os.getpid():  # it may not have started yet
        time.sleep(0.05)
    psutil.Process(helper).kill()
    assert two.beside(lambda: list(two.map(abs, [-1, -2, -3])))() == [1, 2, 3]
