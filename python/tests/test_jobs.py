import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pathwarp
import pytest


def quadrics(count):
    """They have 2^count regular roots."""
    return [f"x{k}^2 + x{(k + 1) % count}/3 - x{(k + 3) % count}/7 - {k + 1}" for k in range(count)]


def test_progress_comes_on_the_callers_thread():
    for job in (
        lambda progress: pathwarp.solve(quadrics(10), progress=progress),
        lambda progress: pathwarp.cover("normal(0, 1)", vehicles=100, progress=progress),
    ):
        calls = []
        job(lambda *steps, calls=calls: calls.append((threading.get_ident(), *steps)))
        assert all(thread == threading.get_ident() and done <= total for thread, done, total in calls)
        assert calls[-1][1] == calls[-1][2] > 0


def test_a_bar_is_drawn_and_cleared(capsys, monkeypatch):
    monkeypatch.setattr(pathwarp._jobs, "_SECONDS_BEFORE_BAR", 0)
    pathwarp.solve(quadrics(3), progress=True)
    *_, full, blank, end = capsys.readouterr().err.split("\r")
    assert (full, blank.strip(), end) == (f"[{'#' * 30}] 8 of 8", "", "")


def test_a_cancelled_job_returns_what_it_has():
    # The callback runs only if the job has released the GIL.
    stop = threading.Event()
    with pytest.warns(pathwarp.IncompleteWarning, match="interrupted"):
        roots = pathwarp.solve(quadrics(20), cancel=stop, progress=lambda done, total: done and stop.set())
    assert roots.report.cancelled and 0 < len(roots) < 2**20
    with pytest.warns(pathwarp.IncompleteWarning):
        nothing = pathwarp.cover("normal(0, 1)", vehicles=2, cancel=stop)
    assert nothing.positions.size == 0 and np.isnan(nothing.cost) and nothing._repr_svg_() is None


def interrupt(done, total):
    if 0 < done < total:
        signal.raise_signal(signal.SIGINT)


def test_an_interrupted_job_resumes_from_its_checkpoint(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        pathwarp.solve(quadrics(16), checkpoint=tmp_path / "job", progress=interrupt, threads=1)
    roots = pathwarp.solve(quadrics(16), checkpoint=tmp_path / "job")
    assert roots.report.resumed_paths > 0 and len(roots) == 2**16


def test_a_solver_works_again_after_an_exception_in_its_callback():
    failures = []

    def progress(done, total):
        if failures:
            raise failures.pop()

    solver = pathwarp.ParametricSolver([*quadrics(7), "y = a*x0"], "a", progress=progress)
    failures.append(KeyError("mine"))
    with pytest.raises(KeyError, match="mine"):
        solver.solve(np.arange(1, 5000))
    assert len(solver.solve([2])[0]) == 128


@pytest.mark.parametrize(
    "call",
    [
        f"solve({quadrics(23)})",
        "cover('normal(0, 1)', vehicles=60000, cost='s^4')",
        "cover('(sin(x)/x)^4', vehicles=2)",
        "cover('1 + x^2', interval=(0, 1), vehicles=15, method='homotopy')",
        "lloyd('normal(0, 1)', start=[k / 1e4 for k in range(2000)], cost='s^3')",
    ],
    ids=["paths", "chain", "fit", "homotopy", "descent"],
)
def test_ctrl_c_ends_a_script(call):
    script = (
        "import os, signal, threading, pathwarp\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()\n"
        f"try: pathwarp.{call}\n"
        "finally: print(sum(not job.wait(20) for job in pathwarp._jobs._process.jobs.copy()))"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False, text=True, timeout=60)
    assert (ended.returncode, ended.stdout) == (-signal.SIGINT, "0\n")
    assert ended.stderr.endswith("KeyboardInterrupt\n")


def run_script(script):
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=False)
    return ended.returncode, ended.stdout, ended.stderr


def test_an_interrupt_at_any_moment_leaves_a_solver_working():
    script = """
import random, signal, pathwarp
signal.signal(signal.SIGALRM, signal.default_int_handler)
solver = pathwarp.ParametricSolver("x^2 = a", "a")
random.seed(1)
for _ in range(2000):
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-5, 2e-3))
        for _ in range(100):
            solver.solve([4])
    except KeyboardInterrupt:
        pass
signal.setitimer(signal.ITIMER_REAL, 0)
print(solver.solve([9]).points.real.ravel())
"""
    assert run_script(script)[:2] == (0, "[-3.  3.]\n")


def test_the_process_ends_while_daemon_threads_are_at_work():
    script = f"""
import atexit, threading, time
atexit.register(lambda: print(len(pathwarp.solve("x^2 = 1"))))
import pathwarp
def repeat(call):
    while True:
        call()
best = pathwarp.cover("1", interval=(0, 1), vehicles=2)
for call in (best.svg, lambda: pathwarp.solve("x^2 = 2"), lambda: pathwarp.solve({quadrics(23)})):
    threading.Thread(target=repeat, args=[call], daemon=True).start()
time.sleep(0.2)
"""
    assert [run_script(script) for _ in range(5)] == [(0, "2\n", "")] * 5


def test_a_daemon_thread_can_work_for_an_exit_handler():
    script = """
import atexit, queue, threading
tasks = queue.Queue()
atexit.register(lambda: (tasks.put("x^3 = 1"), tasks.join()))
import pathwarp
threading.Thread(target=lambda: (print(len(pathwarp.solve(tasks.get()))), tasks.task_done()), daemon=True).start()
"""
    assert run_script(script) == (0, "3\n", "")


def test_a_process_that_is_forked_during_a_job_says_so():
    script = f"""
import os, sys, warnings, pathwarp
warnings.simplefilter("ignore")
def fork(done, total):
    if os.fork() == 0:
        try:
            pathwarp.solve("x")
        except pathwarp.Error as error:
            print(error, flush=True)
        os._exit(0)
    sys.exit(os.wait()[1])
pathwarp.solve({quadrics(23)}, progress=fork)
"""
    status, printed, _ = run_script(script)
    assert status == 0 and "forked while a job was running" in printed


def test_a_cancelled_set_up_says_so_and_is_made_up_for():
    stop = threading.Event()
    stop.set()
    with pytest.warns(pathwarp.IncompleteWarning, match="set-up was cancelled"):
        solver = pathwarp.ParametricSolver("x^2 = a", "a", cancel=stop)
    stop.clear()
    assert solver.solve([4]).generic_roots == 2
    with pytest.raises(TypeError, match="start_solutions="):
        pickle.dumps(solver)


def test_threads_share_a_solver():
    solver = pathwarp.ParametricSolver("x^2 = a", "a")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda root: solver.solve([root**2]).points[0, 1, 0], range(1, 40)))
    assert found == list(range(1, 40))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_solves_too():
    assert len(pathwarp.solve(quadrics(10))) == 1024
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert list(map(len, pool.map_async(pathwarp.solve, [quadrics(9), quadrics(10)]).get(60))) == [512, 1024]
        with pytest.raises(pathwarp.InputError):
            pool.apply_async(pathwarp.solve, ["x +"]).get(60)
