"""Cutting a saved run back to its checkpoint, as a journal that can be added to."""

from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swarm3d._errors import InputError
from swarm3d._progress import Progress, silent
from swarm3d._writing import cannot_write, replacing
from swarm3d.engine._frame import Departures
from swarm3d.engine._snapshot import Snapshot
from swarm3d.runs._checkpoint import CHECKPOINT_FILE, Mark, write_checkpoint
from swarm3d.runs._journal import DEPARTURE, Journal, JournalWriter
from swarm3d.runs._run import Run
from swarm3d.runs._store import JOURNAL_FILE, Contents, write_run


class Earlier(NamedTuple):
    """What a recording goes on from."""

    contents: Contents  # of `run.h5`, unfolded
    mark: Mark


def reopen(
    saved: Run, contents: Contents, mark: Mark, snapshot: Snapshot | None, progress: Progress
) -> Earlier:
    """The run opens, and can be resumed, at every moment of this."""
    folder, journal = saved.path, saved.path / JOURNAL_FILE
    reaches = saved.summary["simulated_s"] >= mark.time and len(saved.times) >= mark.frames
    if not (reaches and (contents.folded or _is_whole(saved, mark))):
        raise InputError(
            f"{folder}: the recording ends before its checkpoint at {mark.time:g} s. Copy the "
            f"whole folder again, or delete {CHECKPOINT_FILE} to resume from time zero."
        )
    if not contents.folded:
        return Earlier(contents, mark)
    try:
        with replacing(journal) as draft, closing(JournalWriter(draft)) as writer:
            _copy(saved, contents, mark, writer, progress)
            mark = mark.model_copy(update={"journal_bytes": writer.sync()})
    except OSError as error:
        raise cannot_write(folder, error) from None
    write_checkpoint(folder, mark, snapshot)
    count = len(contents.stage.group_of)
    contents = replace(
        contents,
        departures=Departures(times=np.full(count, np.inf), exits=np.full(count, -1, np.int32)),
        statistics=contents.statistics[:0],
        times=contents.times[:0],
        starts=contents.starts[:1],
        folded=False,
    )
    write_run(folder, contents, Journal(journal).rows, silent)
    return Earlier(contents, mark)


def _is_whole(saved: Run, mark: Mark) -> bool:
    """A checkpoint follows a summary, and a journal is read only as far as it is sound."""
    journal = saved._journal
    if journal is None or journal.summary is None:
        return False
    long_enough = journal.path.stat().st_size >= mark.journal_bytes
    return long_enough and bool(journal.summary["simulated_s"] >= mark.time)


def _copy(
    saved: Run, contents: Contents, mark: Mark, writer: JournalWriter, progress: Progress
) -> None:
    for index, time in enumerate(saved.times[: mark.frames].tolist()):
        progress("Reopening the run", index / mark.frames)
        writer.add_frame(time, saved._rows(index))
    writer.add_statistics(mark.time, contents.statistics[contents.statistics["t"] <= mark.time])
    ids = np.flatnonzero(contents.departures.times <= mark.time + 1e-9)
    left = np.empty(len(ids), DEPARTURE)
    left["id"], left["exit"] = ids, contents.departures.exits[ids]
    left["time"] = contents.departures.times[ids]
    writer.add_departures(mark.time, left)
    writer.add_summary(contents.summary | {"simulated_s": mark.time})
