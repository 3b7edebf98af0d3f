"""Runs a job on a thread of its own, so that the caller's thread can show progress and take Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from . import _core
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
        self.is_cancelled = False
        self.has_ended = threading.Event()
        self.results: list[Result] = []
        self.errors: list[BaseException] = []


class Runner:
    """Holds the options of a call or of a solver, whose jobs take turns."""

    def __init__(self, options: Mapping[str, object], allowed: type, caller: str, **defaults: Any) -> None:
        checked = defaults | checked_options(options, allowed, caller)
        self._progress = checked.pop("progress", False)
        self._cancel = checked.pop("cancel", None)
        self.control = _core.Control(checked)
        self.turn = threading.Lock()
        # This guards `_current`, so that a job cancels only itself.
        self._guard = threading.Lock()
        self._current: object = None

    def run(self, work: Callable[[], Result]) -> Result:
        job = _Job(work)
        bar = _Bar()
        progress = bar if self._progress is True else self._progress
        try:
            self._follow_event(job)
            self._start(job)
            has_ended = False
            while not has_ended:
                has_ended = job.has_ended.wait(_SECONDS_BETWEEN_LOOKS)
                self._follow_event(job)
                if progress and self._current is job and (steps := self.control.take_progress()):
                    progress(*steps)
        except BaseException:
            self._stop(job)
            job.has_ended.wait(_SECONDS_TO_STOP)
            raise
        finally:
            bar.clear()
        # Popping keeps the result and the traceback out of any cycle with the job.
        if job.errors:
            raise job.errors.pop().with_traceback(None)
        return job.results.pop()

    def _follow_event(self, job: _Job[Result]) -> None:
        if self._cancel is not None and self._cancel.is_set():
            self._stop(job)

    def _stop(self, job: _Job[Result]) -> None:
        with self._guard:
            job.is_cancelled = True
            if self._current is job:
                self.control.set_cancelled(True)

    def _start(self, job: _Job[Result]) -> None:
        try:
            threading.Thread(target=self._work, args=(job,), name="pathwarp").start()
        except RuntimeError:
            # Python starts no thread once it has begun to shut down.
            self._work(job)

    def _work(self, job: _Job[Result]) -> None:
        try:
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
            job.has_ended.set()
