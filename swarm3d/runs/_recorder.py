"""Running a recording to its end, with checkpoints on the way."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from time import perf_counter

from swarm3d._errors import InputError, Swarm3dError
from swarm3d._progress import Progress, silent
from swarm3d._writing import cannot_write
from swarm3d.engine._simulation import Simulation
from swarm3d.runs._checkpoint import CHECKPOINT_FILE, program
from swarm3d.runs._recording import OWN_FILES, Recording
from swarm3d.runs._store import SWEEP_FILE

__all__ = ["Recording", "check_folder", "check_interval", "record", "run_out"]

_PROGRESS_EVERY = 0.1  # s of wall time
_CHECKPOINT_EVERY = 60.0
_RESTS = 50  # times as long as the last checkpoint took, where that is longer


def check_folder(folder: Path, force: bool) -> None:
    """Refuse before any work is done."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        taken = any((folder / name).exists() for name in OWN_FILES)
        swept = (folder / SWEEP_FILE).exists()
    except OSError as error:
        raise cannot_write(folder, error) from None
    if swept:
        raise InputError(f"{folder}: holds a sweep. Choose another folder for the run.")
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file. Name a folder for the run.")
    if taken and not force:
        resumable = (folder / CHECKPOINT_FILE).exists()
        mend = (
            "go on with it by --resume, or replace it by --force" if resumable else "or use --force"
        )
        raise InputError(f"{folder}: holds an earlier run. Choose another folder, {mend}.")


def check_interval(every: float | None) -> None:
    if every is not None and not every >= 0:
        raise InputError(f"checkpoint_every: is {every:g}, but must be seconds, or 0 for none.")


def record(
    simulation: Simulation,
    folder: Path,
    progress: Progress = silent,
    checkpoint_every: float | None = None,
) -> None:
    """Replaces any run in the folder. However this ends, the folder holds a run that opens."""
    run_out(Recording(simulation, folder), progress, checkpoint_every)


def run_out(recording: Recording, progress: Progress, checkpoint_every: float | None) -> None:
    with closing(recording):
        try:
            with _holding_interrupts() as interrupts:
                _step_on(recording, progress, checkpoint_every, interrupts)
        except (KeyboardInterrupt, Swarm3dError) as error:
            with suppress(InputError):
                if isinstance(error, KeyboardInterrupt) and checkpoint_every != 0:
                    recording.checkpoint()
            with suppress(InputError):  # an unfolded run opens as well
                recording.finish()
            raise
        recording.finish(progress)


def _step_on(
    recording: Recording, progress: Progress, every: float | None, interrupts: list[int]
) -> None:
    program()  # now, in case the files are updated while it runs
    simulation, reported = recording.simulation, perf_counter()
    interval = _CHECKPOINT_EVERY if every is None else every or math.inf
    due = reported + interval
    while not simulation.finished:
        recording.step()
        if interrupts:
            raise KeyboardInterrupt
        if (now := perf_counter()) >= due:
            with suppress(InputError):  # the last one stays, and the run is worth more
                recording.checkpoint()
            done = perf_counter()
            due = done + max(interval, _RESTS * (done - now) * (every is None))
        if now - reported > _PROGRESS_EVERY:
            inside, reported = simulation.departures.exits < 0, now
            share = max(1 - inside.mean(), simulation.time / simulation.scenario.duration)
            progress(f"Simulating: {simulation.time:.0f} s, {inside.sum():,} remain", float(share))


@contextmanager
def _holding_interrupts() -> Iterator[list[int]]:
    """Lists the first signal that would raise `KeyboardInterrupt`. A second one raises it."""
    interrupts: list[int] = []

    def hold(number: int, _: object) -> None:
        if interrupts:
            raise KeyboardInterrupt
        interrupts.append(number)

    may = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if may else ()
    held = [stop for stop in stops if signal.getsignal(stop) is signal.default_int_handler]
    try:
        for stop in held:
            signal.signal(stop, hold)
        yield interrupts
    finally:
        for stop in held:
            signal.signal(stop, signal.default_int_handler)
