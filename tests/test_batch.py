import json
import pickle
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import attrs
import psutil
import pytest
from distributed import Client

import colgen
from colgen.batch import cluster
from colgen.batch.folder import ResultFolder
from colgen.batch.job import Job, Plugin
from colgen.batch.process import run_job
from tests.conftest import EXAMPLE


def write_day(path, seed):
    path.parent.mkdir(exist_ok=True)
    instance = colgen.generate((6, 6), (3, 3), slack=30, seed=seed)
    colgen.write(instance, path)
    return colgen.solve(instance).objective


def objectives(folder):
    return {file.name: json.loads(file.read_text())["objective"] for file in folder.iterdir()}


@pytest.fixture
def without_dask(monkeypatch):
    """Runs the jobs one by one, which is quicker where the cluster is not what is tested."""

    class Serial(ExitStack):
        n_workers = 1

        def run(self, jobs):
            return enumerate(map(run_job, jobs))

    monkeypatch.setattr(cluster, "connect", lambda *_: Serial())


def test_a_local_batch(cli, tmp_path):
    files = [tmp_path / "north" / "day.json", tmp_path / "south" / "Day.json", tmp_path / "x.json"]
    optima = [write_day(file, seed) for seed, file in enumerate(files)]
    (bad := tmp_path / "[red]bad.json").write_text("{")
    out = tmp_path / "out"

    status, summary, err = cli("batch", bad, *files, files[2], "--out", out)
    assert status == 1
    assert "[red]bad.json" in summary
    assert "not valid JSON" in summary
    assert "4 files: 1 failed, 3 optimal" in summary
    assert len(err.splitlines()) == 3
    assert sorted(objectives(out).values()) == sorted(optima)
    assert colgen.check(colgen.read(files[2]), colgen.read_plan(out / "x.json")).feasible

    status, rows, err = cli("batch", *files[::-1], "--out", out, "--json")
    assert (status, err) == (0, "")
    assert [(row["objective"], row["unchanged"]) for row in json.loads(rows)] == [
        (optimum, True) for optimum in optima[::-1]
    ]


@pytest.mark.usefixtures("without_dask")
def test_only_what_changed_is_solved_again(cli, tmp_path):
    day, rule, out = tmp_path / "day.json", tmp_path / "rule.py", tmp_path / "out"

    def solved(*options):
        (row,) = json.loads(cli("batch", day, "--out", out, "--json", *options)[1])
        return None if row["unchanged"] else row["objective"]

    optimum = write_day(day, 1)
    assert (solved(), solved(), solved("--seed", 1)) == (optimum, None, optimum)
    optimum = write_day(day, 2)
    assert solved("--seed", 1) == optimum
    for fee in (0, 1):
        rule.write_text(f"def fee(pattern):\n    return {fee} * len(pattern.trucks)\n")
        assert solved("--rule", f"{rule}:fee") == optimum + 12 * fee
    assert list(objectives(out)) == ["day.json"]


@pytest.mark.usefixtures("without_dask")
def test_methods_are_compared_resumed_and_set_against_each_other(cli, tmp_path):
    day, out = tmp_path / "day.json", tmp_path / "out"
    optimum = write_day(day, 1)
    (own := tmp_path / "my model.py").write_text("from formulations.tight import build\n")
    methods = ["bp-sections --scip limits/nodes=99", f"{own}:build@highs"]
    command = ["batch", day, "--out", out, "--methods", *methods]

    status, summary, _ = cli(*command)
    assert (status, summary.count(" optimal "), summary.count("1 of 1")) == (0, 2, 2)
    assert "Nodes  Rounds  Columns" in summary
    rows = json.loads(cli(*command, "--json")[1])
    assert [(row["method"], row["objective"], row["unchanged"]) for row in rows] == [
        (method, optimum, True) for method in methods
    ]
    assert rows[0]["pricing_rounds"] > rows[1]["pricing_rounds"] == 0
    patterns, outside = (json.loads(Path(row["file"]).read_text()) for row in rows)
    assert list(patterns["statistics"]["pricer_seconds"]) == ["knapsack_pricer"]
    assert outside["proved_by"] == "the build model on HiGHS"

    Path(rows[1]["file"]).write_text(json.dumps(outside | {"bound": optimum + 1}))
    status, _, err = cli(*command)
    assert (status, f"but {methods[0]} has a plan of" in err) == (1, True)
    status, summary, _ = cli("batch", tmp_path / "missing.json", *command[2:])
    assert (status, summary.count("cannot read it"), summary.count("0 of 1")) == (1, 1, 2)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("fast", "invalid choice: 'fast'"),
        ("bp-luck", "--without: invalid choice: 'luck'"),
        ("bp@highs", "needs a compact model"),
        ("bp --rule a.py:b", "unrecognized arguments"),
        ("bp --scip no/such=1", "SCIP has no parameter"),
        ("bp --cuts 'a", "not closed"),
        ("missing.py:build", "there is no such file"),
    ],
)
def test_a_bad_method_to_compare_is_refused_before_any_work(cli, tmp_path, method, message):
    status, _, err = cli("batch", EXAMPLE, "--out", tmp_path / "out", "--methods", "auto", method)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


def test_the_options_for_tables_are_part_of_the_fingerprint(cli, tmp_path, monkeypatch):
    fingerprints = set()
    monkeypatch.setattr(
        ResultFolder,
        "earlier_result",
        lambda _, __, job: fingerprints.add(job.fingerprint) or {"status": "optimal", "plan": {}},
    )
    (export := tmp_path / "export.csv").write_text("Day,From,To,Qty\n1,A,X,4\n2,A,X,6\n2,,X,1\n")
    options = ["", "", "--where=Day=1", "--average-over=Day", "--max-trucks=1"]
    options += ["--max-door-time=9", "--split-at=5"]
    for option in options:
        shared = ["--doors=2x2", "--skip-incomplete", "--out", tmp_path / "out", "--json"]
        assert cli("batch", export, *shared, *option.split())[0] == 0
    assert len(fingerprints) == len(options) - 1


@pytest.mark.usefixtures("without_dask")
def test_a_result_replaces_no_input_and_no_other_result(cli, tmp_path):
    first, second = tmp_path / "a" / "day.json", tmp_path / "b" / "day.json"
    optima = [write_day(first, 1), write_day(second, 2)]
    for file in (first, second):
        assert cli("batch", file, "--out", tmp_path / "out")[0] == 0
    assert sorted(objectives(tmp_path / "out").values()) == sorted(optima)

    before = first.read_bytes()
    assert cli("batch", first, "--out", first.parent)[0] == 0
    assert first.read_bytes() == before
    assert len(list(first.parent.iterdir())) == 2


@pytest.mark.usefixtures("without_dask")
def test_a_file_with_no_plan_shows_in_the_exit_status(cli, tmp_path):
    status, summary, _ = cli("batch", EXAMPLE, "--out", tmp_path, "--workers", 1)
    assert (status, "infeasible" in summary) == (1, True)
    status, summary, _ = cli("batch", EXAMPLE, "--out", tmp_path, "--method", "ka")
    assert (status, "  KA cannot choose crews" in summary) == (1, True)


@pytest.mark.parametrize(
    ("argument", "inputs"),
    [
        ("?.json", ["a.json", "b.json", "c.json"]),
        ("[cb].json", ["b.json", "c.json"]),
        ("[a].json", ["[a].json"]),
        ("[a]*", ["[a].json"]),
        ("missing.json", ["missing.json"]),
    ],
)
def test_a_pattern_that_the_shell_left_is_expanded(cli, tmp_path, argument, inputs):
    for name in ("c.json", "a.json", "b.json", "[a].json"):
        (tmp_path / name).touch()
    rows = json.loads(cli("batch", tmp_path / argument, "--out", tmp_path / "out", "--json")[1])
    assert [row["input"] for row in rows] == [str(tmp_path / name) for name in inputs]


def test_a_pattern_that_matches_nothing_is_refused(cli, tmp_path):
    status, _, err = cli("batch", EXAMPLE, tmp_path / "*.csv", "--out", tmp_path / "out")
    assert (status, err.endswith("*.csv: no file matches this pattern\n")) == (2, True)
    assert not (tmp_path / "out").exists()


def test_without_the_extra_it_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = cli("batch", EXAMPLE, "--out", tmp_path)
    assert (status, "pip install '.[batch]'" in err) == (2, True)


@pytest.mark.parametrize(
    ("code", "caps", "error"),
    [
        ("import os; os.abort()", {}, "crashed"),
        ("import time; time.sleep(600)", {"most_seconds": 1}, "passed 1 s"),
        ("import time; x = b'x' * 2**29; time.sleep(600)", {"most_gigabytes": 0.4}, "0.4 GB"),
        ("raise KeyError('mine')", {}, "KeyError: 'mine'"),
    ],
)
def test_a_crash_or_a_hang_costs_one_job(code, caps, error):
    plugin = Plugin("--rule", "rule", None, code.encode())
    outcome = run_job(attrs.evolve(Job(EXAMPLE.read_text(), ("solve",), (plugin,)), **caps))
    assert outcome.document is None
    assert error in outcome.error


def test_a_job_loads_no_code_from_the_working_folder(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    assert run_job(Job(EXAMPLE.read_text(), ("solve",))).document["objective"] == 9977


def test_a_local_cluster_listens_only_on_loopback():
    with cluster.connect(None, 1):
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in family for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}


def wait_for(condition):
    give_up = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return value


def job_with_child(pid_file, code="", **caps):
    """A job that starts a process, which runs `code`, and waits for it."""
    report = f"pathlib.Path({str(pid_file)!r}).write_text(str(os.getpid()))"
    child = f"import os, pathlib, time\n{report}\n{code}\ntime.sleep(150)"
    source = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    plugin = Plugin("--rule", "rule", None, source.encode())
    return Job(EXAMPLE.read_text(), ("solve",), (plugin,), **caps)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("code", "error"),
    [("x = b'x' * 2**29", "passed 0.4 GB"), ("time.sleep(2); os.kill(os.getppid(), 9)", "crashed")],
)
def test_what_a_job_starts_is_counted_and_ended_with_it(tmp_path, code, error):
    outcome = run_job(job_with_child(tmp_path / "pid", code, most_gigabytes=0.4, most_seconds=60))
    assert error in outcome.error
    assert wait_for(lambda: has_ended(int((tmp_path / "pid").read_text())))


def test_a_job_and_what_it_starts_end_with_their_worker(start, tmp_path):
    pid_file = tmp_path / "pid"
    code = "import pickle, sys; run, job = pickle.load(sys.stdin.buffer); run(job)"
    worker = start(sys.executable, "-c", code, stdin=subprocess.PIPE)
    worker.stdin.write(pickle.dumps((run_job, job_with_child(pid_file))))
    worker.stdin.close()
    wait_for(lambda: pid_file.exists() and pid_file.read_text())
    family = psutil.Process(worker.pid).children(recursive=True)
    worker.kill()
    assert len(family) >= 2
    assert wait_for(lambda: all(has_ended(process.pid) for process in family))


def test_a_job_has_no_pipe_to_block_on():
    """On Windows, loading numpy hangs while a thread reads a piped standard input."""
    code = b"import os, stat; raise SystemExit(f'pipe: {stat.S_ISFIFO(os.fstat(0).st_mode)}')"
    outcome = run_job(Job("", ("solve",), (Plugin("--rule", "rule", None, code),)))
    assert outcome.error == "pipe: False"


DASK = shutil.which("dask", path=Path(sys.executable).parent) or "dask"
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start():
    """Start a process that ends with the test."""
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(subprocess.Popen(list(map(str, command)), **options))
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def scheduler(start, tmp_path):
    """Its process and its address."""
    contact = tmp_path / "scheduler.json"
    process = start(DASK, "scheduler", "--port", 0, "--scheduler-file", contact, *PRIVATE)
    wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    return process, json.loads(contact.read_text())["address"]


@pytest.mark.usefixtures("without_dask")  # in this process only
def test_a_lost_scheduler_is_one_line_and_the_batch_resumes(start, scheduler, cli, tmp_path):
    process, address = scheduler
    files, out = [tmp_path / f"day{seed}.json" for seed in range(2)], tmp_path / "out"
    optima = {file.name: write_day(file, seed) for seed, file in enumerate(files)}
    cli("batch", files[0], "--out", out)

    command = [sys.executable, "-m", "colgen", "batch", *files, "--out", out]
    batch = start(*command, "--scheduler", address, stderr=subprocess.PIPE, text=True)
    assert "no workers yet" in batch.stderr.readline()
    # If it is lost before it has a job, Dask spends 10 s on trying to reconnect.
    with Client(address, set_as_default=False) as client:
        wait_for(lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
    process.kill()
    assert batch.wait(timeout=120) == 2
    (line,) = batch.stderr.readlines()
    assert line.startswith("colgen: error: the connection to the Dask scheduler was lost")
    assert "finished results are kept, and the same command goes on" in line

    rows = json.loads(cli("batch", *files, "--out", out, "--json")[1])
    assert [row["unchanged"] for row in rows] == [True, False]
    assert objectives(out) == optima


def test_an_error_on_a_worker_costs_one_job():
    with cluster.connect(None, 1) as workers:
        outcomes = dict(workers.run([Job(None, ()), Job("{", ("solve",))]))
    assert "the cluster failed: TypeError" in outcomes[0].error
    assert "not valid JSON" in outcomes[1].error


def test_a_batch_survives_the_loss_of_a_worker(start, scheduler, tmp_path):
    files = [tmp_path / "days" / f"day{seed}.json" for seed in range(6)]
    optima = {file.name: write_day(file, seed) for seed, file in enumerate(files)}
    out, elsewhere, address = tmp_path / "out", tmp_path / "workers", scheduler[1]
    elsewhere.mkdir()
    workers = [
        start(DASK, "worker", address, "--nthreads", 1, "--no-nanny", *PRIVATE, cwd=elsewhere)
        for _ in range(2)
    ]
    names = [file.name for file in files]
    command = [sys.executable, "-m", "colgen", "batch", *names, "--scheduler", address]
    batch = start(*command, "--out", out, cwd=files[0].parent)

    doomed = psutil.Process(workers[0].pid)
    wait_for(lambda: batch.poll() or (any(out.glob("day*.json")) and doomed.children()))
    workers[0].kill()
    assert len(list(out.glob("day*.json"))) < len(files)
    assert batch.wait(timeout=200) == 0

    assert objectives(out) == optima
    assert {json.loads(file.read_text())["status"] for file in out.iterdir()} == {"optimal"}
