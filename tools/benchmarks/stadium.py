"""The whole `run` command on a full stadium, and the window on what it saved."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, time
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


def command(*arguments: str) -> None:
    from swarm3d.cli._main import main

    sys.argv[1:] = arguments
    try:
        main()
    except SystemExit as end:
        if end.code:
            raise


def view(folder: str) -> float:
    """The clock's time when the real window has first put the run's agents on the screen."""
    from PyQt6.QtWidgets import QApplication

    from swarm3d.ui._window import Window

    shown: list[float] = []
    show = Window.show

    def show_and_watch(window: Window) -> None:
        def swapped() -> None:
            if window.shown.moment is not None:
                shown.append(time())
                QApplication.exit()

        window.viewport.surface.frameSwapped.connect(swapped)
        window.on_snapshot.append(lambda _, now: QApplication.exit(1) if now.problem else None)
        show(window)

    with patch.object(Window, "show", show_and_watch):
        command("view", folder)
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
