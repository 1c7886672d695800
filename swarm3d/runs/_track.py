"""One agent's way through a run, read without the rows of all the others."""

import numpy as np

from swarm3d._arrays import Records
from swarm3d.runs._chunks import Piece, join
from swarm3d.runs._run import Run
from swarm3d.runs._store import read_rows

_FEW = 4000  # agents, up to which whole frames come quicker


def rows_of_agent(run: Run, index: int, agent: int) -> Records:
    """Its row in a frame, or none. The position is from the run's origin."""
    if len(run.stage.group_of) > _FEW and len(rows := _likely_rows(run, index, agent)):
        return rows
    return _own(run._rows(index), agent)


def _own(rows: Records, agent: int) -> Records:
    return rows.compress(rows["id"] == agent)


def _likely_rows(run: Run, index: int, agent: int) -> Records:
    # A frame is in order of id, so the row's place follows from who is still there before it.
    time, contents = run.times[index], run._contents
    before = run.departures.times[:agent] > time + 1e-6
    from_sources = np.count_nonzero(before & (run.stage.people["due_s"][:agent] > 0))
    start, end = contents.starts[index : index + 2]
    last = np.count_nonzero(before)
    low, high = np.clip([last - from_sources - 64, last + 65], 0, end - start)
    if run._journal is None:
        rows = read_rows(run._file, contents.identity, start + low, start + high)
    else:
        try:
            rows = _unpack_part(run._journal.stored(index), low, high)
        except FileNotFoundError:  # it has been folded since
            rows = run._rows(index)
    return _own(rows, agent)


def _unpack_part(frame: Records | list[Piece], low: int, high: int) -> Records:
    if not isinstance(frame, list):
        return frame[low:high]
    ends = np.cumsum([piece.rows for piece in frame])
    return join(frame[ends.searchsorted(low, "right") : ends.searchsorted(high) + 1])
