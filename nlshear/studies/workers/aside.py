"""Doing a part of one job on another core, in a copy of this process."""

import multiprocessing
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from nlshear.cores import core_count
from nlshear.studies.workers.pool import die_with_parent, may_fork

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_MOST_PARTS = 4  # a further copy takes as long to make as it saves


@contextmanager
def aside(work: Callable[[], Answer]) -> Iterator[Callable[[], Answer]]:
    """Gives a function that waits for the answer. The work must change nothing that matters here.

    Where no copy can be made, or the copy fails, that function does the work itself. So an error
    is raised as it would be without this.
    """
    if core_count() == 1 or not may_fork() or multiprocessing.current_process().daemon:
        yield work
        return
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_answer, args=(work, theirs), daemon=True)
    with suppress(OSError):
        process.start()
    theirs.close()

    def wait() -> Answer:
        with suppress(EOFError, OSError):
            answer: Answer = pickle.loads(ours.recv_bytes())
            return answer
        return work()

    try:
        yield wait
    finally:
        if process.pid:
            process.kill()
            process.join()
        ours.close()


def spread(function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """The function of each item, with the items dealt out among the cores."""
    parts = max(min(core_count(), len(items), _MOST_PARTS), 1)

    def share(first: int) -> Callable[[], list[Answer]]:
        return lambda: [function(item) for item in items[first::parts]]

    with ExitStack() as stack:
        others = [stack.enter_context(aside(share(first))) for first in range(1, parts)]
        answers = [wait() for wait in (share(0), *others)]
    return [answers[index % parts][index // parts] for index in range(len(items))]


def _answer(work: Callable[[], object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and stops this copy
    threading.Thread(target=die_with_parent, daemon=True).start()
    with suppress(Exception):
        pipe.send_bytes(pickle.dumps(work()))
