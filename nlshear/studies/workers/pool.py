"""Running many independent tasks on this machine: here, or in worker processes."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from threadpoolctl import threadpool_limits

from nlshear.errors import InputError

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_THREAD_VARIABLES = (
    "NLSHEAR_THREADS",
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
)
_MOST_JOBS = 1024
_QUICK, _QUEUED = 0.25, 4  # seconds for a task, and how many such a worker holds


@dataclass(frozen=True)
class Job(Generic[Task, Answer]):
    run: Callable[[Task], Answer]
    """Can be pickled, and does not raise."""
    lost: Callable[[Task], Answer]
    """The answer for a task whose worker dies each time."""


def worker_count(jobs: int | None, scheduler: str | None = None) -> int:
    """The number of processes asked for, or one for each core that this process may use."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if scheduler:
        raise InputError("Give jobs or a scheduler, not both: a cluster has its own workers.")
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(
            f"jobs = {jobs} is not from 1 to {_MOST_JOBS}. Leave it out for all cores."
        )
    return jobs


def may_fork() -> bool:
    """A fork has everything loaded already, but is safe only where no other thread is at work."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def on_this_machine(
    job: Job[Task, Answer], tasks: Iterator[Task], jobs: int
) -> Iterator[Iterator[Answer]]:
    if jobs <= 1 or multiprocessing.current_process().daemon:
        with _thread_variables(), threadpool_limits(1):
            yield (_uninterrupted(job.run, task) for task in tasks)
    else:
        workers: list[_Worker] = []
        try:
            workers.extend(_Worker(job.run) for _ in range(jobs))
            yield _share(workers, job, tasks)
        finally:
            for worker in workers:
                worker.stop()


def _uninterrupted(run: Callable[[Task], Answer], task: Task) -> Answer:
    """An analysis may answer Ctrl-C with its curve so far. A study must stop, and not keep that."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        return run(task)
    heard = []

    def note(number: int, frame: types.FrameType | None) -> None:
        heard.append(number)
        usual(number, frame)

    signal.signal(signal.SIGINT, note)
    try:
        answer = run(task)
    finally:
        signal.signal(signal.SIGINT, usual)
    if heard:
        raise KeyboardInterrupt
    return answer


def limit_threads() -> None:
    """Keeps BLAS and the solver to one thread, so that an answer is the same wherever it runs."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    threadpool_limits(1)


@contextmanager
def _thread_variables() -> Iterator[None]:
    before = {name: os.environ[name] for name in _THREAD_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    try:
        yield
    finally:
        for name in _THREAD_VARIABLES:
            os.environ.pop(name, None)
        os.environ.update(before)


class _Worker:
    """One process that takes its tasks in order, so that its death is pinned on the first.

    The standard pools give up on every task when one process dies.
    """

    def __init__(self, run: Callable[[Any], Any]) -> None:
        self.run = run
        self.tasks: deque[Any] = deque()
        self.retried = False
        self.answered = time.perf_counter()
        self.start()

    def start(self) -> None:
        context: Any = multiprocessing.get_context("fork" if may_fork() else "spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, self.run), daemon=True)
        with _thread_variables(), _main_hidden():
            self.process.start()
        far_end.close()

    def give(self, task: Any) -> None:
        self.tasks.append(task)
        with suppress(OSError):  # its death shows when the answer is read
            self.pipe.send(task)

    def restart(self) -> Any:
        """After its death. Returns the first task if that has now killed it twice, else None."""
        self.stop()
        self.start()
        lost = self.tasks.popleft() if self.retried else None
        self.retried = not self.retried
        for _ in range(len(self.tasks)):
            self.give(self.tasks.popleft())
        return lost

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _share(
    workers: list[_Worker], job: Job[Task, Answer], tasks: Iterator[Task]
) -> Iterator[Answer]:
    def feed(worker: _Worker, ahead: int) -> None:
        for task in islice(tasks, max(ahead - len(worker.tasks), 0)):
            worker.give(task)

    for worker in workers:
        feed(worker, 1)
    while busy := {worker.pipe: worker for worker in workers if worker.tasks}:
        for pipe in wait(list(busy)):
            worker = busy[pipe]
            try:
                answer = worker.pipe.recv()
            except (EOFError, OSError):
                if (lost := worker.restart()) is None:
                    continue
                answer = job.lost(lost)
            else:
                worker.tasks.popleft()
                worker.retried = False
            # Quick tasks queue up, or a worker would spend its time waiting for the next.
            before, worker.answered = worker.answered, time.perf_counter()
            feed(worker, _QUEUED if worker.answered - before < _QUICK else 1)
            yield answer


@contextmanager
def _main_hidden() -> Iterator[None]:
    """Stops a new process from running the user's script again, guarded or not."""
    main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _serve(pipe: Connection, run: Callable[[Any], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and stops its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=die_with_parent, daemon=True).start()
    limit_threads()
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    with suppress(OSError):
        while True:
            pipe.send(run(inbox.get()))


def _listen(pipe: Connection, inbox: SimpleQueue[Any]) -> None:
    """Takes tasks at any time, or a large task and a large answer would each block the other."""
    try:
        with suppress(EOFError, OSError):
            while True:
                inbox.put(pipe.recv())
    finally:
        os._exit(1)


def die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
