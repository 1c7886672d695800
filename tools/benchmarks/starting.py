"""The time from typing a command to its answer, or to a run's first step."""

import subprocess
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

from benchmarks.processes import SWARM3D, environment
from benchmarks.results import Result, Results, under

_REPEATS = 5


def warm() -> Results:
    seconds = median([_help() for _ in range(_REPEATS)])
    yield under(f"swarm3d --help answers in {seconds:.2f} s", seconds, 0.5, " s")
    _first_step()
    seconds = median([_first_step() for _ in range(_REPEATS)])
    yield under(
        f"swarm3d run building takes its first step after {seconds:.2f} s", seconds, 3, " s"
    )


def cold() -> Results:
    with TemporaryDirectory() as empty:
        seconds = _first_step(NUMBA_CACHE_DIR=f"{empty}/kernels", SWARM3D_CACHE=f"{empty}/worlds")
    yield Result(f"with no cached kernel or world, the first step comes after {seconds:.0f} s")


def _help() -> float:
    began = perf_counter()
    subprocess.check_output([*SWARM3D, "--help"], env=environment())
    return perf_counter() - began


def _first_step(**changes: str) -> float:
    """Seen from outside: the journal holds more than when it was first found."""
    with TemporaryDirectory() as folder:
        command = [*SWARM3D, "run", "building", "--out", folder]
        journal, sizes, began = Path(folder) / "run.journal", {0}, perf_counter()
        with subprocess.Popen(
            command, env=environment(**changes), stdout=subprocess.DEVNULL
        ) as run:
            try:
                while len(sizes) < 3:
                    if run.poll() is not None:
                        raise subprocess.CalledProcessError(run.returncode, command)
                    sleep(0.005)
                    sizes.add(journal.stat().st_size if journal.exists() else 0)
                return perf_counter() - began
            finally:
                run.kill()
