"""The worker processes of one machine. Each gets the parcel once, and does one run at a time."""

import importlib
import threading
from typing import Any, NamedTuple

from swarm3d._errors import InputError
from swarm3d.studies._child import Child, Lost
from swarm3d.studies._program import program

ATTEMPTS = 3
_ONE_THREAD = dict.fromkeys(
    ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)
_PATIENCE = 1.0  # s for a worker to delete its temporary files


class Job(NamedTuple):
    variant: str
    seed: int
    trial: bool = False  # only see whether it can start
    keep: bool = False  # its trajectories
    folder: str = ""  # for those; left empty, their files come back with the result


Result = dict[str, Any]


def failure(cause: str) -> Result:
    return {"status": "failed", "cause": cause}


class Crew:
    """`do` may be called on many threads at once, and each gets a process of its own."""

    def __init__(self, made_by: str, parcel: bytes) -> None:
        self._parcel = made_by, parcel
        self._lock = threading.Lock()
        self._idle: list[Child] = []
        self._all: list[Child] = []
        self.stopped = False

    def do(self, job: Job) -> Result:
        for _ in range(ATTEMPTS):
            try:
                child = self._take()
                result: Result = child.call(_do, job)
            except Lost as error:
                cause = str(error)
            else:
                self._idle.append(child)
                return result
        return failure(f"in each of {ATTEMPTS} attempts, {cause}.")

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
        for child in self._all:
            child.dismiss()
        for child in self._all:
            child.stop(_PATIENCE)

    def _take(self) -> Child:
        with self._lock:
            if self.stopped:
                raise Lost("its worker was stopped")
            while self._idle:
                if (child := self._idle.pop()).alive:
                    return child
                child.stop()
            try:
                self._all.append(child := Child(_ONE_THREAD))
            except OSError as error:
                raise Lost(f"its process could not start ({error.strerror})") from None
        child.call(_receive, *self._parcel)
        return child


# These two run in the child. Only there is the engine imported.


def _receive(made_by: str, parcel: bytes) -> None:
    if program() != made_by:
        raise InputError(
            f"a worker has {program()}, but this is {made_by}. Install the same on every machine, "
            "and start the sweep again."
        )
    importlib.import_module("swarm3d.studies._work").receive(parcel)


def _do(job: Job) -> Any:
    return importlib.import_module("swarm3d.studies._work").do(job)
