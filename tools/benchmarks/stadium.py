"""The whole `run` command on a full stadium, and the window on what it saved."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, time
from typing import Any
from unittest.mock import patch

from benchmarks.processes import apart
from benchmarks.results import Result, Results, at_least, under


def full_stadium(seats: int = 60_000) -> Results:
    with TemporaryDirectory() as folder:
        own = {"SWARM3D_CACHE": f"{folder}/worlds", "SWARM3D_HOME": f"{folder}/home"}
        small, out = f"{folder}/small", f"{folder}/full"
        apart(command, *_run(1000, small), "--set", "duration=2", screen=False, **own)  # compiles
        cost = apart(command, *_run(seats, out), screen=False, **own)
        summary = json.loads(Path(out, "summary.json").read_text(encoding="utf-8"))
        left = (
            f"{summary['left']:,} of {summary['agents']:,} left in {summary['simulated_s']:.0f} s"
        )
        yield Result(left, "everyone", summary["left"] == seats)
        ratio = summary["simulated_s"] / cost.seconds
        yield at_least(
            f"the command took {cost.seconds:.0f} s ({summary['stepping_s']:.0f} s stepping and "
            f"recording, {summary['wall_s']:.0f} s to the last step): {ratio:.1f} times real time",
            ratio,
            3,
        )
        yield under(f"peak memory {cost.gigabytes:.2f} GB", cost.gigabytes, 4, " GB")
        yield _reading(out)
        apart(view, small, screen=True, **own)
        began = time()
        seconds = apart(view, out, screen=True, **own).value - began
        yield under(f"swarm3d view shows it after {seconds:.1f} s", seconds, 5, " s")
        seconds = apart(open_in_window, out, screen=True, **own).value
        yield under(f"a window that is open shows it after {seconds:.1f} s", seconds, 5, " s")


def command(*arguments: str) -> None:
    from swarm3d.cli._main import main

    sys.argv[1:] = arguments
    try:
        main()
    except SystemExit as end:
        if end.code:
            raise


def open_in_window(folder: str) -> float:
    """Seconds, as from File > Open."""
    began: list[float] = []

    def choose(window: Any) -> None:
        began.append(time())
        window.open(folder)

    return view(then=choose) - began[0]


def view(*folder: str, then: Callable[[Any], None] = lambda _: None) -> float:
    """The clock's time when the real window has first put the run's agents on the screen."""
    from PyQt6.QtCore import QTimer
    from PyQt6.QtWidgets import QApplication, QMainWindow

    shown: list[float] = []

    def show_and_watch(window: Any) -> None:
        def swapped() -> None:
            if window.shown.moment is not None:
                shown.append(time())
                QApplication.exit()

        window.viewport.surface.frameSwapped.connect(swapped)
        window.on_snapshot.append(lambda _, now: QApplication.exit(1) if now.problem else None)
        window.setVisible(True)
        QTimer.singleShot(1000, lambda: then(window))

    # Importing the window here would change the order in which the command does its work.
    with patch.object(QMainWindow, "show", show_and_watch):
        command("view", *folder)
    return shown[0]


def _run(seats: int, out: str) -> list[str]:
    changes = ["--set", f"world.params.capacity={seats}", "--set", "record.fps=5"]
    return ["run", "stadium", "--out", out, *changes]


def _reading(folder: str) -> Result:
    from swarm3d import open_run

    began = perf_counter()
    run = open_run(folder)
    run.frame(0)
    opened, sought = perf_counter(), range(len(run.times) - 1, 0, -len(run.times) // 20)
    for index in sought:
        run.frame(index)
    seek_ms, size = 1000 * (perf_counter() - opened) / len(sought), Path(folder, "run.h5").stat()
    return Result(
        f"run.h5 is {size.st_size / 1e9:.2f} GB; open_run and the first frame take "
        f"{opened - began:.2f} s, and a seek {seek_ms:.0f} ms"
    )
