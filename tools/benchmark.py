"""Speed and memory: python tools/benchmark.py [CASE ...], where swarm3d is installed.

With no case it runs them all. The exit status is 1 if a target is missed or a case fails.
docs/performance.md describes the cases.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter

from benchmarks import (
    avoidance,
    buildings,
    examples,
    machine,
    pedestrians,
    scaling,
    stadium,
    starting,
    window,
)
from benchmarks.results import Results, Skipped

from swarm3d import Swarm3dError

CASES: dict[str, Callable[[], Results]] = {
    "start": starting.warm,
    "jupedsim": pedestrians.against_jupedsim,
    "rvo2": partial(avoidance.against_rvo2, "drone"),
    "rvo2_rovers": partial(avoidance.against_rvo2, "ground_robot"),
    "threads": scaling.threads,
    "stadium60k": stadium.full_stadium,
    "growth": scaling.growth,
    "window": window.frame_rates,
    **{name: partial(examples.example, name) for name in examples.CASES},
    **{suffix: partial(buildings.million, suffix) for suffix in buildings.FORMATS},
    "area": buildings.area,
    "cold": starting.cold,
}


def run_case(name: str) -> bool:
    began, holds = perf_counter(), True
    print(f"\n{name}", flush=True)
    try:
        for result in CASES[name]():
            print(f"  {result}", flush=True)
            holds &= result.holds
    except Skipped as need:
        print(f"  skipped; it needs {need}")
    except (subprocess.CalledProcessError, Swarm3dError) as error:
        print(f"  FAILED: {error}")
        holds = False
    print(f"  ({perf_counter() - began:.0f} s)", flush=True)
    return holds


def main() -> int:
    parser = argparse.ArgumentParser(description="Measure speed and memory against their targets.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    names = parser.parse_args().cases or list(CASES)
    for name in set(names) - set(CASES):
        parser.error(f"there is no case '{name}'. Choose from: {', '.join(CASES)}.")
    print(machine.describe(), flush=True)
    missed = [name for name in names if not run_case(name)]
    if missed:
        print(f"\nMissed or failed: {', '.join(missed)}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
