"""Work that is put on another core gives the answer, or the error, that it would give here."""

import os

import pytest

from nlshear.studies.workers import aside, pool


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(aside, "core_count", lambda: 3)
    monkeypatch.setattr(aside, "may_fork", lambda: pool.sys.platform == "linux")


@pytest.mark.parametrize("count", [0, 1, 7])
def test_answers_keep_the_order_of_their_items(count):
    found = aside.spread(lambda n: (n * n, os.getpid()), range(count))
    assert [square for square, _ in found] == [n * n for n in range(count)]
    assert len({pid for _, pid in found}) == min(count, 3 if aside.may_fork() else 1)


def test_an_error_is_raised_here():
    with pytest.raises(ZeroDivisionError), aside.aside(lambda: 1 / 0) as wait:
        wait()


def test_the_work_of_a_copy_that_dies_is_done_here():
    here = os.getpid()
    with aside.aside(lambda: os.getpid() == here or os._exit(1)) as wait:
        assert wait() is True
