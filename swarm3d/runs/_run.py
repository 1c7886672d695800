"""A saved run."""

import copy
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm3d._arrays import Flags, Floats, Records
from swarm3d._errors import InputError, suggest
from swarm3d.engine._frame import Departures, Frame, Stage
from swarm3d.engine._goals import Goals, after_events
from swarm3d.runs._journal import Journal, read_journal
from swarm3d.runs._recovery import with_journal
from swarm3d.runs._rows import ROW, between, unpack
from swarm3d.runs._store import (
    JOURNAL_FILE,
    RUN_FILE,
    SUMMARY_FILE,
    SWEEP_FILE,
    Contents,
    read_contents,
    read_rows,
)
from swarm3d.scenario._events import in_order
from swarm3d.scenario._schema import Scenario

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("id", "group", "t", "x", "y", "z", "vx", "vy", "vz", "qx", "qy", "qz", "qw")
_READ_AHEAD = 65536  # rows


class Run:
    """A recorded run, from `swarm3d.run` or `swarm3d.open_run`. Frames are read when asked for."""

    def __init__(self, file: Path, contents: Contents, journal: Journal | None) -> None:
        self._file, self._contents, self._journal = file, contents, journal
        self._goals = Goals(contents.stage.goals)
        self._moves = in_order(event for event in contents.scenario.events if event.goal)
        self._block: tuple[int, Records] = (0, np.zeros(0, ROW))

    @property
    def path(self) -> Path:
        """The run's folder."""
        return self._file.parent

    @property
    def summary(self) -> dict[str, Any]:
        return copy.deepcopy(self._contents.summary)

    @property
    def written_by(self) -> str:
        """The program and its version."""
        return self._contents.written_by

    @property
    def scenario(self) -> Scenario:
        return self._contents.scenario

    @property
    def stage(self) -> Stage:
        """What does not change: the building, the exits, and each agent's group."""
        return self._contents.stage

    @property
    def departures(self) -> Departures:
        return self._contents.departures

    @property
    def times(self) -> Floats:
        """Of the recorded frames, s."""
        return self._contents.times

    def frame(self, index: int) -> Frame:
        index = range(len(self.times))[index]
        time = float(self.times[index])
        moves = (event for event in self._moves if event.time <= time + 1e-9)
        goals = after_events(self._goals.positions(time), self._goals.names, moves)
        return unpack(time, self._rows(index), self._contents.origin, goals)

    def frames(self, rate: float | None = None) -> Iterator[Frame]:
        """Every frame in turn: as recorded, or interpolated at t = k / rate."""
        if rate is not None and not 0 < rate <= 10_000:
            raise InputError(f"rate: is {rate:g}, but must be above 0 and at most 10000 Hz.")
        if not len(self.times):
            raise InputError(
                f"{self.path}: holds no trajectories. Run it again with record.fps above 0."
            )
        return self._resampled(rate) if rate else map(self.frame, range(len(self.times)))

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each agent and frame, with the columns of the CSV export."""
        return table(self.stage, list(self.frames()))

    def statistics(self) -> "pd.DataFrame":
        """The swarm statistics: a row for each group of robots and time."""
        import pandas as pd

        rows = pd.DataFrame(self._contents.statistics)
        return rows.assign(group=np.array(self.stage.group_names, object)[rows["group"]])

    def _resampled(self, rate: float) -> Iterator[Frame]:
        for k in range(int(self.times[-1] * rate + 1e-6) + 1):
            time = k / rate
            index = min(int(np.searchsorted(self.times, time - 1e-6)), len(self.times) - 1)
            if abs(self.times[index] - time) <= 1e-6 or index == 0:
                yield self.frame(index)
            else:
                yield between(self.frame(index - 1), self.frame(index), time)

    def _rows(self, index: int) -> Records:
        if self._journal is not None:
            try:
                return self._journal.rows(index)
            except FileNotFoundError:  # the run was still going, and has been folded since
                self._journal = None
        start, end = self._contents.starts[index : index + 2]
        first, block = self._block
        if not first <= start <= end <= first + len(block):
            first = start - start % _READ_AHEAD
            block = read_rows(self._file, self._contents.identity, first, end + -end % _READ_AHEAD)
            self._block = first, block
        return block[start - first : end - first]


def open_run(path: str | os.PathLike[str]) -> Run:
    """Open a run's folder, or its `run.h5`. One that was interrupted opens as far as it got."""
    given = Path(path)
    if not given.exists():
        raise InputError(f"{given}: there is no such run. Name the folder that `run --out` made.")
    file = given / RUN_FILE if given.is_dir() else given
    if file.name in (SUMMARY_FILE, JOURNAL_FILE):
        file = file.with_name(RUN_FILE)
    if not file.exists() and (given / SWEEP_FILE).is_file():
        raise InputError(
            f"{given}: is a sweep, not one run. Name a runs/ID/seed-N in it, which `sweep "
            "--trajectories` keeps; runs.csv gives each variant's folder."
        )
    if not file.exists():
        raise InputError(f"{given}: holds no {RUN_FILE}. Name the folder that `run --out` made.")
    file = file.absolute()
    contents, side_file = read_contents(file), file.with_name(JOURNAL_FILE)
    if contents.folded or not side_file.exists():
        return Run(file, contents, None)
    journal = read_journal(side_file)
    return Run(file, with_journal(contents, journal), journal)


def members(stage: Stage, groups: Sequence[str]) -> Flags:
    """(n,) by id: who is in any of the named groups. No names means everyone."""
    for name in groups:
        if name not in stage.group_names:
            raise InputError(f"the run has no group '{name}'. {suggest(name, stage.group_names)}")
    chosen = np.array([name in groups or not groups for name in stage.group_names])
    return np.asarray(chosen[stage.group_of])


def table(stage: Stage, frames: Sequence[Frame]) -> "pd.DataFrame":
    import pandas as pd

    ids = np.concatenate([frame.ids for frame in frames])
    values = np.vstack([np.hstack([f.positions, f.velocities, f.orientations]) for f in frames])
    rows = pd.DataFrame(values, columns=COLUMNS[3:])
    rows.insert(0, "t", np.repeat([f.time for f in frames], [len(f.ids) for f in frames]))
    rows.insert(0, "group", np.array(stage.group_names, object)[stage.group_of[ids]])
    rows.insert(0, "id", ids)
    return rows
