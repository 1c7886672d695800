"""Saving a run, as far as it has got, where the user wants it."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from pathlib import Path

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d._writing import cannot_write
from swarm3d.runs._run import Run
from swarm3d.runs._store import RUN_FILE, write_run, write_summary

from .._recordings import Hold


def save_run(run: Run | None, folder: Path, progress: Progress) -> Path:
    """Into a new or an empty folder. If this fails or is cancelled, nothing is left there."""
    if run is None:
        raise InputError("There is no whole recording of this run to save. Reset, and play it.")
    try:
        existed = folder.exists()
        if existed and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder}: already exists. Give the run a new name.")
    except OSError as error:
        raise cannot_write(folder, error) from None
    hold, contents = Hold(run.path), replace(run._contents, folded=True)
    try:
        write_run(folder, contents, copy(run)._rows, progress)
        write_summary(folder, contents.summary)
    except BaseException:
        with suppress(OSError):
            (folder / RUN_FILE).unlink(missing_ok=True)
            if not existed:
                folder.rmdir()
        raise
    finally:
        hold.release()
    return folder
