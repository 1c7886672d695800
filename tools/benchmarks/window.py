"""Frames a second and input delay, from tools/benchmark_window.py."""

import subprocess
import sys

from benchmarks.processes import TOOLS, environment, on_a_screen
from benchmarks.results import Result, Results


def frame_rates() -> Results:
    command = [*on_a_screen(), sys.executable, str(TOOLS / "benchmark_window.py")]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE, text=True) as child:
        yield from (Result(line.rstrip()) for line in child.stdout or ())
    yield Result("the window", "those above, and input shown within 100 ms", not child.returncode)
