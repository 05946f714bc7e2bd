"""Running a job in a process of its own, so that a crash or a hang costs only that job."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from colgen.batch import machine
from colgen.batch.job import INTERRUPTED, Job, Outcome, Plugin

_POLL_SECONDS = 0.02
# Finding a job's descendants means going over every process of the machine.
_LISTING_SECONDS = 0.5
# For a solve to hand in its plan. `docker stop` kills the whole batch after 10 s.
GRACE_SECONDS = 6

_stopped_batches: set[str] = set()  # a worker may serve several


def stop_batch(batch: str) -> None:
    """Its jobs in this process end with the plans that they have, and no further one starts."""
    _stopped_batches.add(batch)


def run_job(job: Job, batch: str = "") -> Outcome:
    if batch in _stopped_batches:
        return Outcome(error=INTERRUPTED)
    # On Windows, a process that was just killed may still hold its files.
    with tempfile.TemporaryDirectory(prefix="colgen-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        command = _prepare(job, folder)
        with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
            began = time.perf_counter()
            # In its own session it does not see Ctrl-C, which may be meant for a worker alone.
            with subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=_environment(),
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # for Windows
            ) as process:
                peak, error = _watch(process, job, began, batch)
            wall = time.perf_counter() - began

        document = None
        with suppress(ValueError):
            document = json.loads((folder / "out").read_bytes())
        if document is None:
            error = error or _complaint(folder, process.returncode)
    return Outcome(
        document=document,
        error=error if document is None else None,
        wall_seconds=wall,
        peak_gigabytes=peak,
        machine=machine.describe(),
    )


def _prepare(job: Job, folder: Path) -> list[str]:
    (folder / "instance.json").write_text(job.instance, encoding="utf-8")
    # Code runs where it lies, as in a plain solve, so that it finds whatever lies beside it. On
    # another machine, or if it was edited after the batch began, the job's copies run instead.
    if all(map(_is_in_place, job.plugins)):
        files = [Path(plugin.path) for plugin in job.plugins]
        roots = sorted({module.root for plugin in job.plugins for module in plugin.own_modules})
    else:
        files, roots = _unpack(job, folder / "code"), [str(folder / "code")]
    command = [sys.executable, "-P", "-m", "colgen.cli.child", str(os.getpid()), json.dumps(roots)]
    command += job.arguments
    for plugin, file in zip(job.plugins, files, strict=True):
        command += [plugin.flag, f"{plugin.module or file}:{plugin.name}"]
    return [*command, "--json", str(folder / "instance.json")]


def _is_in_place(plugin: Plugin) -> bool:
    files = [(module.path, module.source) for module in plugin.own_modules]
    files += [] if plugin.module else [(plugin.path, plugin.source)]
    with suppress(OSError):
        return all(Path(path).read_bytes() == source for path, source in files)
    return False


def _unpack(job: Job, folder: Path) -> list[Path]:
    """Write the job's code, and return the file of each plugin."""
    # Functions from one file share it here too, with any state that it keeps.
    origins = [(plugin.path, plugin.source) for plugin in job.plugins]
    files = [folder / f"plugin-{origins.index(origin)}.py" for origin in origins]
    sources = {file: plugin.source for file, plugin in zip(files, job.plugins, strict=True)}
    sources |= {folder / m.name: m.source for plugin in job.plugins for m in plugin.own_modules}
    for file, source in sources.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(source)
    return files


def _environment() -> dict[str, str]:
    """With -P, this gives the job our own colgen, and no stray module of the working folder."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}


def _watch(
    process: "subprocess.Popen[bytes]", job: Job, began: float, batch: str
) -> tuple[float, str | None]:
    """Wait for the end. Return the peak memory in GB, and what cut it short, if anything did.

    Descendants count, since on Windows the process itself may be only a venv's launcher.
    """
    root = psutil.Process(process.pid)
    peak, family, listed_at = 0.0, [root], 0.0
    stopped_at = math.inf
    while process.poll() is None:
        seconds = time.perf_counter() - began
        if seconds > listed_at + _LISTING_SECONDS:
            family, listed_at = [root, *descendants(root)], seconds
        peak = max(peak, sum(map(_gigabytes, family)))
        if batch in _stopped_batches and stopped_at == math.inf:
            stopped_at = seconds
            process.terminate()
        if seconds > stopped_at + GRACE_SECONDS:
            kill([*family, *descendants(root)])
        is_late = seconds > job.most_seconds
        if is_late or peak > job.most_gigabytes:
            kill([*family, *descendants(root)])
            cap = f"{job.most_seconds:g} s" if is_late else f"{job.most_gigabytes:g} GB"
            return peak, f"ended by force, as it passed {cap}"
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
    kill(family)  # what a crash has left behind
    return peak, None if stopped_at == math.inf else INTERRUPTED


def descendants(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return process.children(recursive=True)
    return []


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _gigabytes(process: psutil.Process) -> float:
    with suppress(psutil.Error):
        return process.memory_info().rss / 2**30
    return 0.0


def _complaint(folder: Path, status: int) -> str:
    lines = (folder / "err").read_text(encoding="utf-8", errors="replace").strip().splitlines()
    if status < 0 or not lines:
        return f"the solver crashed ({f'signal {-status}' if status < 0 else f'status {status}'})"
    return lines[-1].removeprefix("colgen: error: ").removeprefix(f"{folder / 'instance.json'}: ")
