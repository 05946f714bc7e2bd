"""colgen inside another program: threads may share it, and nothing of it runs after a call."""

import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, SCIP_PARAMSETTING, Eventhdlr, quicksum
from threadpoolctl import threadpool_info, threadpool_limits

import colgen
import formulations
from colgen.dock.numbered import Dock
from colgen.native.marking import Kernel
from colgen.run import budget, clock
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.request import StopSwitch
from colgen.run.state import Run
from colgen.scip import session as sessions
from colgen.solver import loading
from colgen.system.blas import one_blas_thread
from tests.conftest import EXAMPLE
from tests.solvers import SOLVERS

TWO_THREADS = """
import sys, colgen
from concurrent.futures import ThreadPoolExecutor

example = colgen.read(sys.argv[1])
with ThreadPoolExecutor(2) as threads:
    print(*(result.objective for result in threads.map(colgen.solve, [example, example])))
"""


def test_two_threads_make_the_first_solve():
    command = [sys.executable, "-c", TWO_THREADS, EXAMPLE]
    assert subprocess.check_output(command, text=True).split() == ["9977.0", "9977.0"]


def test_runs_that_overlap_give_blas_its_threads_back():
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2, "blas"):
        before, first, second = blas_threads(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() <= {1}
        second.__exit__(None, None, None)
        assert blas_threads() == before


def test_a_stop_ends_the_lp_that_scip_is_in(example):
    stop, statuses = StopSwitch(), []

    class Spy(Eventhdlr):
        def eventinit(self):
            self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)
            self.model.catchEvent(SCIP_EVENTTYPE.FIRSTLPSOLVED, self)

        def eventexec(self, event):
            if event.getType() == SCIP_EVENTTYPE.NODEFOCUSED:
                threading.Timer(0.2, stop.throw, [Ending.INTERRUPT]).start()
            else:
                statuses.append(self.model.getLPSolstat())

    run, random = Run.start(Dock.of(example), Options(), stop), np.random.default_rng(1)
    with sessions.Session(run, "test") as session:
        model = session.model
        amounts = [model.addVar(obj=-random.random()) for _ in range(4000)]
        for _ in amounts:
            used = random.choice(len(amounts), 12, replace=False)
            model.addCons(quicksum(random.random() * amounts[n] for n in used) <= 1)
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.includeEventhdlr(Spy(), "spy", "")
        assert session.optimize() is Ending.INTERRUPT
        assert model.getStatus() == "userinterrupt"
    assert SCIP_LPSOLSTAT.OPTIMAL not in statuses


@pytest.fixture
def sigterm_raises():
    def give_up(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGTERM, give_up)
    yield
    assert signal.signal(signal.SIGTERM, before) is give_up


def is_stopped_by(disturb, method, solver, monkeypatch):
    """`disturb` is called as the run starts. Left alone, it would use all of its time."""
    start, runs = Run.start, []

    def start_and_disturb(*arguments, **options):
        runs.append(start(*arguments, **options))
        disturb()
        return runs[-1]

    monkeypatch.setattr(Run, "start", start_and_disturb)
    solve = partial(formulations.solve, formulation=method, solver=solver)
    solve = solve if solver else partial(colgen.solve, method=method)
    with pytest.raises(TimeoutError):
        solve(colgen.generate((20, 20), (6, 6)), time_limit=120, threads=1)
    return runs[0].clock.seconds < 120


@pytest.mark.parametrize(
    ("method", "solver"),
    [
        *(pytest.param("ika", *solver.values, marks=solver.marks) for solver in SOLVERS),
        ("heuristic", None),
        ("bp", None),
    ],
)
@pytest.mark.slow
@pytest.mark.usefixtures("sigterm_raises")
def test_an_exception_in_the_callers_thread_stops_the_solver(monkeypatch, method, solver):
    before = set(threading.enumerate())
    timer = threading.Timer(1.5, signal.raise_signal, [signal.SIGTERM])
    assert is_stopped_by(timer.start, method, solver, monkeypatch)
    timer.join()
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(("method", "solver"), [("ika", "scip"), ("bp", None)])
@pytest.mark.usefixtures("sigterm_raises")
def test_a_handlers_exception_is_not_lost_where_it_lands(monkeypatch, method, solver):
    def read_carelessly():
        with suppress(OSError):  # which a TimeoutError is
            signal.raise_signal(signal.SIGTERM)

    assert is_stopped_by(read_carelessly, method, solver, monkeypatch)


def test_a_handler_that_raises_nothing_stops_nothing():
    stop, heard = StopSwitch(), []

    def listen_once(number, _):
        heard.append(number)
        signal.signal(number, signal.SIG_IGN)

    before = signal.signal(signal.SIGTERM, listen_once)
    with stop.on_signals():
        signal.raise_signal(signal.SIGTERM)
    assert signal.signal(signal.SIGTERM, before) is signal.SIG_IGN
    assert (heard, stop.cause) == ([signal.SIGTERM], None)


def test_a_containers_limits_bound_a_run(monkeypatch, example):
    monkeypatch.setattr("colgen.run.options.usable_cores", lambda: 3)
    assert Options().threads == 3
    monkeypatch.setattr(sessions, "available_memory", lambda: 2**31)
    assert sessions.allowed_memory(Options(memory_limit=4)) < 2**31
    monkeypatch.setattr(budget, "available_memory", lambda: 0)
    assert colgen.solve(example, method="sweep").statistics.stopped_by == "memory limit"


@pytest.fixture
def nothing_cached(monkeypatch):
    ready = set()
    monkeypatch.setattr(loading, "_not_cached", lambda some: [k for k in some if k not in ready])
    return ready


def test_compiling_is_announced_once_and_is_off_the_clock(monkeypatch, cli, nothing_cached):
    hours, real = [], time.perf_counter

    def compile_for_an_hour(kernels, cores, report):
        report(0.5)
        hours.append(3600)
        nothing_cached.update(kernels)

    monkeypatch.setattr(loading, "compile_kernels", compile_for_an_hour)
    monkeypatch.setattr(clock.time, "perf_counter", lambda: real() + sum(hours))
    status, output, notes = cli("solve", EXAMPLE, "--gap", 15, "--json")
    assert (status, len(hours), notes.count("Compiling")) == (0, 2, 1)  # the polish comes later
    assert '"stopped_by": "gap"' in output


@pytest.mark.usefixtures("nothing_cached")
def test_ctrl_c_while_compiling_returns_the_start(monkeypatch, example):
    def interrupted(kernels, cores, report):
        signal.raise_signal(signal.SIGINT)
        report(0.0)

    start = colgen.solve(example, iterations=1, method="heuristic").plan
    monkeypatch.setattr(loading, "compile_kernels", interrupted)
    monkeypatch.setattr(Kernel, "__call__", None)
    result = colgen.solve(example, start=start)
    assert (result.status, result.statistics.stopped_by) == ("feasible", "interrupt")
    assert result.objective == colgen.check(example, start).objective
