"""The recording of one live run, from its first step. The run outlives any trouble with it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from time import monotonic

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d._writing import cannot_write
from swarm3d.engine._simulation import Simulation
from swarm3d.runs._recorder import Recording
from swarm3d.runs._run import Run

from ._recordings import Hold, new_recording, prune, recordings_folder

SPARE_BYTES = 200 * 10**6  # are left on the disk, so that the user can still save their work
_LOOK_EVERY = 1.0  # s between two looks at the disk
_CROWD = 5000  # people, beyond which a scenario that asks for no frames gets few


def frame_rate(simulation: Simulation) -> float:
    """The scenario's, unless that is none."""
    walking = simulation.stage.is_kind("pedestrian")
    return simulation.scenario.record.fps or (2.0 if walking.sum() > _CROWD else 10.0)


class Take:
    def __init__(self, simulation: Simulation) -> None:
        self.folder: Path | None = None
        self.loss: str | None = None  # why recording has stopped early
        self._simulation = simulation
        self._recording: Recording | None = None
        self._hold: Hold | None = None
        self._last: Run | None = None  # all there is, once recording has stopped
        self._stopped: Recording | None = None
        self._home, self._looked = recordings_folder(), 0.0
        with self._bearing_the_disk():
            try:
                folder, self._hold = new_recording(simulation.stage.name)
            except OSError as error:
                raise cannot_write(self._home, error) from None
            self._recording = Recording(simulation, folder, fps=frame_rate(simulation))
            self.folder = folder

    def step(self) -> None:
        if self._recording and self.folder and monotonic() > self._looked + _LOOK_EVERY:
            with self._bearing_the_disk():
                self._looked = monotonic()
                self._leave_room(self.folder)
        if self._recording is None:
            self._simulation.step()
            return
        with self._bearing_the_disk():
            self._recording.step()

    def note_change(self) -> None:
        if self._recording is not None:
            with self._bearing_the_disk():
                self._recording.note_change()

    def run(self) -> Run | None:
        """Cheap, and with a summary that may be a second old."""
        return self._last if self._recording is None else self._recording.run()

    def up_to_date(self) -> Run | None:
        run = self.run()
        if run is None or self._recording is None:
            return run
        summary = run.summary | self._simulation.summary()
        summary["stepping_s"] = run.summary["stepping_s"]
        if summary["status"] == "running":
            summary["status"] = "interrupted"
        return Run(run._file, replace(run._contents, summary=summary), run._journal)

    def stop(self) -> None:
        """Quick: the journal opens as it is."""
        if (recording := self._recording) is not None:
            recording.close()
            self._last, self._recording, self._stopped = recording.run(), None, recording

    def pack(self, progress: Progress) -> None:
        """After `stop`. It takes less room, and opens sooner."""
        if self._stopped is not None:
            self._stopped.finish(progress)

    def close(self) -> None:
        self.stop()
        if self._hold is not None:
            self._hold.release()

    def _leave_room(self, folder: Path) -> None:
        prune()
        try:
            free = shutil.disk_usage(folder).free
        except OSError as error:
            raise cannot_write(folder, error) from None
        if free < SPARE_BYTES:
            raise InputError(f"{folder}: the disk is nearly full. Free some space.")

    @contextmanager
    def _bearing_the_disk(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            # A model may raise one too, but only the recorder's begin with the folder.
            if not str(error).startswith(str(self._home)):
                raise
            time = self._simulation.time
            self.loss = f"The run goes on, but is not recorded from {time:g} s. {error}"
            self.stop()
