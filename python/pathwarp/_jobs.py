"""Runs a job on a thread of its own, so that the caller's thread can show progress and take Ctrl-C.

It uses bare threads and locks. Those of `threading` are partly written in Python, and a KeyboardInterrupt in the middle
of one leaves it locked.
"""

import _thread
import contextlib
import os
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, Generic, NoReturn, TypeVar

from . import _core
from ._errors import Error
from ._options import checked_options

Result = TypeVar("Result")

_SECONDS_BETWEEN_LOOKS = 0.05
# A cancelled job usually ends well within this, and has then closed its checkpoint.
_SECONDS_TO_STOP = 2.0
_SECONDS_BEFORE_BAR = 0.5
_BAR_WIDTH = 30


class _Bar:
    def __init__(self) -> None:
        self._first_time = time.monotonic() + _SECONDS_BEFORE_BAR
        self._width = 0

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._first_time:
            line = f"[{'#' * (_BAR_WIDTH * done // max(total, 1)):{_BAR_WIDTH}}] {done} of {total}"
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width > 0:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)


class _Job(Generic[Result]):
    def __init__(self, work: Callable[[], Result]) -> None:
        self.work = work
        self.is_cancelled = self.has_begun = self.has_ended = False
        self.results: list[Result] = []
        self.errors: list[Exception] = []
        self.running = _thread.allocate_lock()
        self.running.acquire()

    def wait(self, seconds: float) -> bool:
        if not self.has_ended:
            self.running.acquire(timeout=seconds)
        return self.has_ended


class _Process:
    """A fork copies the locks that a running job holds, but not the threads that would release them."""

    def __init__(self) -> None:
        self.jobs: set[_Job[Any]] = set()
        self.was_forked_during_job = False

    def note_fork(self) -> None:
        self.was_forked_during_job = any(not job.has_ended for job in self.jobs)


_process = _Process()
os.register_at_fork(after_in_child=_process.note_fork)


class Runner:
    """Holds the options of a call or of a solver, whose jobs take turns."""

    def __init__(self, options: Mapping[str, object], allowed: type, caller: str, **defaults: Any) -> None:
        checked = defaults | checked_options(options, allowed, caller)
        self._progress = checked.pop("progress", False)
        self._cancel = checked.pop("cancel", None)
        self.control = _core.Control(checked)
        self.turn = _thread.allocate_lock()
        # This guards `_current`, so that a job cancels only itself.
        self._guard = _thread.allocate_lock()
        self._current: object = None

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be pickled; make one in each process, with start_solutions= for a long set-up")

    def run(self, work: Callable[[], Result]) -> Result:
        if _process.was_forked_during_job:
            raise Error(
                "this process was forked while a job was running; use multiprocessing's 'spawn' or 'forkserver'"
            )
        job = _Job(work)
        bar = _Bar()
        progress = bar if self._progress is True else self._progress
        try:
            self._follow_event(job)
            self._start(job)
            has_ended = False
            while not has_ended:
                has_ended = job.wait(_SECONDS_BETWEEN_LOOKS)
                self._follow_event(job)
                if progress and self._current is job and (steps := self.control.take_progress()):
                    progress(*steps)
        except BaseException:
            self._stop(job)
            if job.has_begun:
                job.wait(_SECONDS_TO_STOP)
            raise
        finally:
            bar.clear()
        # Popping keeps the result and the traceback out of any cycle with the job.
        if job.errors:
            raise job.errors.pop().with_traceback(None)
        return job.results.pop()

    def _stop(self, job: _Job[Result]) -> None:
        with self._guard:
            job.is_cancelled = True
            if self._current is job:
                self.control.set_cancelled(True)

    def is_asked_to_stop(self) -> bool:
        return self._cancel is not None and self._cancel.is_set()

    def _follow_event(self, job: _Job[Result]) -> None:
        if self.is_asked_to_stop():
            self._stop(job)

    def _start(self, job: _Job[Result]) -> None:
        if not sys.is_finalizing():
            # Python may refuse a new thread while it shuts down.
            with contextlib.suppress(RuntimeError):
                _thread.start_new_thread(self._work, (job,))
                return
        self._work(job)

    def _work(self, job: _Job[Result]) -> None:
        try:
            job.has_begun = True
            _process.jobs.add(job)
            with self.turn:
                with self._guard:
                    self.control.take_progress()
                    self.control.set_cancelled(job.is_cancelled)
                    self._current = job
                job.results.append(job.work())
        except Exception as error:  # noqa: BLE001 - The waiting thread raises it.
            job.errors.append(error)
        finally:
            del job.work
            job.has_ended = True
            job.running.release()
            _process.jobs.discard(job)
