"""A run whose frames are still in the journal: reading it, and folding it into `run.h5`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from swarm3d._progress import Progress
from swarm3d.engine._frame import Departures
from swarm3d.engine._summary import head_count, whereabouts
from swarm3d.runs._journal import Journal, read_journal
from swarm3d.runs._store import JOURNAL_FILE, Contents, write_run, write_summary


def with_journal(contents: Contents, journal: Journal) -> Contents:
    """The run as far as the journal goes, which may be beyond its last summary."""
    times, exits = contents.departures.times.copy(), contents.departures.exits.copy()
    for entry in journal.departures:
        times[entry["id"]], exits[entry["id"]] = entry["time"], entry["exit"]
    departures = Departures(times=times, exits=exits)
    summary = journal.summary or contents.summary
    if summary["status"] == "interrupted":
        summary = summary | head_count(contents.stage, departures)
        if journal.times and journal.times[-1] > summary["simulated_s"]:
            rows = journal.rows(-1)
            rows = rows[exits[rows["id"]] < 0]
            places = whereabouts(contents.stage, rows["id"], rows["position"] + contents.origin)
            summary["remaining_at"] = places
        summary["simulated_s"] = journal.last_time
    return replace(
        contents,
        summary=summary,
        departures=departures,
        statistics=np.concatenate([contents.statistics, *journal.statistics]),
        times=np.array(journal.times, float),
        starts=np.cumsum([0, *journal.counts]),
    )


def fold(folder: Path, contents: Contents, progress: Progress) -> None:
    """The journal goes only once the new `run.h5` is in place, so the run opens at every moment."""
    journal = read_journal(folder / JOURNAL_FILE)
    contents = replace(with_journal(contents, journal), folded=True)
    write_summary(folder, contents.summary)
    write_run(folder, contents, journal.stored, progress)
    journal.path.unlink()
