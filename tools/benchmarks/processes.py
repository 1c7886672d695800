"""Measuring in a new process, whose time includes its imports. Memory needs Linux or macOS."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from time import time
from typing import Any, NamedTuple

from benchmarks.results import Skipped

TOOLS = Path(__file__).parents[1]
SWARM3D = (sys.executable, "-m", "swarm3d")


class Cost(NamedTuple):
    seconds: float  # from the launch until the function returned
    gigabytes: float  # the most that was resident
    value: Any


def environment(**changes: str) -> dict[str, str]:
    """Python may keep its bytecode, as it has that of any installed package."""
    kept = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    path = os.pathsep.join(filter(None, [str(TOOLS), kept.get("PYTHONPATH")]))
    return kept | {"PYTHONPATH": path} | changes


def on_a_screen() -> list[str]:
    """What goes before a command that opens a window."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return []
    if not shutil.which("xvfb-run"):
        raise Skipped("a display, or: apt-get install xvfb")
    return ["xvfb-run", "-a", "-s", "-screen 0 2400x1400x24"]


def apart(function: Callable[..., Any], *args: Any, screen: bool = False, **changes: str) -> Cost:
    """Arguments and the value travel as JSON. `changes` are to the environment."""
    command = [sys.executable, "-m", __name__, function.__module__, function.__name__]
    command, began = [*(on_a_screen() if screen else []), *command, json.dumps(args)], time()
    output = subprocess.check_output(command, env=environment(**changes))
    ended, gigabytes, value = json.loads(output.splitlines()[-1])
    return Cost(ended - began, gigabytes, value)


def _peak_bytes() -> float:
    if sys.platform == "linux":  # where ru_maxrss starts from the parent's
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


if __name__ == "__main__":
    module, name, arguments = sys.argv[1:]
    result = getattr(importlib.import_module(module), name)(*json.loads(arguments))
    print(json.dumps([time(), _peak_bytes() / 1e9, result]))
