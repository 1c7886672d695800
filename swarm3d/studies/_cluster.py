"""Runs on a Dask cluster.

A worker plugin carries the parcel, since the scheduler gives one to each worker once, also to those
that join later. Each of a worker's threads hands its runs to a process of its own, as a local sweep
does: so runs never share numba's lock, a crash spares the worker, and Ctrl-C stops them.
"""

import asyncio
import importlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from time import monotonic, sleep
from typing import Any

from swarm3d._errors import InputError, Swarm3dError
from swarm3d.studies._crew import Job, Result, failure
from swarm3d.studies._local import TICK
from swarm3d.studies._program import program

CONNECT_S = 10.0
WORKERS_S = 60.0  # for a first worker, or for another when all are lost
_ANSWER_S = 60.0
_TRANSFER_S = 900.0  # for a world, or a run's trajectories
_PREFIX = "swarm3d-"
_SILENCE = (OSError, asyncio.TimeoutError, CancelledError)


def need_dask() -> Any:
    try:
        return importlib.import_module("distributed")
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'swarm3d[cluster]'"
        ) from None


class ClusterPool:
    shares_files = False

    def __init__(self, parcel: bytes, address: str, waiting: Callable[[str], None]) -> None:
        self._dask, self._address, self._waiting = need_dask(), address, waiting
        waiting(f"Connecting to {address}")
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (*_SILENCE, ValueError, TypeError, RuntimeError) as error:
            cause = "nothing answers" if isinstance(error, _SILENCE) else str(error).rstrip(".")
            raise InputError(
                f"--scheduler {address}: {cause}. Give the address that `dask scheduler` prints, "
                "such as tcp://10.0.0.5:8786."
            ) from None
        self._name = _PREFIX + self._client.id
        plugin, self._task, installed, abandoned = _by_value(self._dask, self._name, parcel)
        try:
            with self._answering():
                self._count_threads()
                self._compare(self._ask(self._client.run, installed, on_error="ignore"))
                for name in self._ask(self._client.run_on_scheduler, abandoned):
                    with suppress(ValueError):  # another sweep was quicker
                        self._ask(self._client.unregister_worker_plugin, name)
                waiting("Sending the world to the workers")
                # A worker that is lost just now fails this, but the others have the plugin.
                with suppress(OSError):
                    self._ask(self._client.register_plugin, plugin, self._name, wait=_TRANSFER_S)
        except BaseException:
            self.close()
            raise

    def results(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Result] | None]:
        waiting = iter(enumerate(jobs))
        busy: dict[Any, Job] = {}
        with self._answering():
            while True:
                # A short queue keeps the order, and leaves work for workers that come later.
                for k, job in islice(waiting, max(2 * self._count_threads() - len(busy), 0)):
                    sent = pickle.dumps(job)
                    busy[self._client.submit(self._task, sent, pure=False, priority=-k)] = job
                if not busy:
                    return
                deadline = monotonic() + TICK
                while monotonic() < deadline and not any(future.done() for future in busy):
                    sleep(TICK / 10)
                for future in [future for future in busy if future.done()]:
                    if (result := self._fetch(future, busy[future])) is not None:
                        yield busy.pop(future), result
                        future.release()
                yield None

    def close(self) -> None:
        # Whatever became of the scheduler, the error that brought us here is the one to show.
        if self._client.status == "running":
            with suppress(Exception):
                self._ask(self._client.unregister_worker_plugin, self._name, wait=CONNECT_S)
        with suppress(Exception):
            self._client.close(timeout=CONNECT_S)

    def _fetch(self, future: Any, job: Job) -> Result | None:
        try:
            answer = future.result(timeout=_TRANSFER_S if job.keep else _ANSWER_S)
        except self._dask.KilledWorker:
            return failure("each worker that tried it was lost, perhaps for lack of memory.")
        except (asyncio.TimeoutError, TimeoutError):  # lost with its worker, and being done again
            return None
        if isinstance(answer, str):
            raise InputError(f"--scheduler {self._address}: {answer}")
        result: Result = pickle.loads(answer)
        return result

    def _count_threads(self) -> int:
        """Waits for there to be any."""
        deadline = monotonic() + WORKERS_S
        while not (threads := sum(self._ask(self._client.nthreads).values())):
            if monotonic() > deadline:
                raise InputError(
                    f"--scheduler {self._address}: has had no workers for {WORKERS_S:g} s. Start "
                    f"some with `dask worker {self._address}`, and give the same command again."
                )
            self._waiting("Waiting for workers")
            sleep(TICK)
        return int(threads)

    def _compare(self, programs: dict[str, str]) -> None:
        for worker, theirs in programs.items():
            if theirs != program():
                raise InputError(
                    f"--scheduler {self._address}: the worker at {worker} has {theirs}, but this "
                    f"is {program()}. Install the same there, and restart the worker."
                )

    def _ask(self, method: Any, *args: Any, wait: float = 0, **options: Any) -> Any:
        """With a time limit, which most of the client's methods lack."""

        async def asking() -> Any:
            return await method(*args, **options)

        if self._client.status != "running":
            raise OSError
        return self._client.sync(asking, callback_timeout=wait or _ANSWER_S)

    @contextmanager
    def _answering(self) -> Iterator[None]:
        try:
            yield
        except Swarm3dError:
            raise
        except Exception as error:
            if not isinstance(error, _SILENCE) and self._client.status == "running":
                raise
            raise InputError(
                f"--scheduler {self._address}: no longer answers. Finished runs are kept; give "
                "the same command again when it is back."
            ) from None


def _by_value(dask: Any, name: str, parcel: bytes) -> tuple[Any, Any, Any, Any]:
    """What is defined in a function is pickled whole, so it runs where swarm3d is missing."""
    made_by, prefix = program(), _PREFIX

    class Parcel(dask.WorkerPlugin):  # type: ignore[misc]
        def __init__(self, content: bytes) -> None:
            self.content, self.crew = content, None

        def setup(self, worker: Any) -> None:
            if installed() == made_by:
                crews = importlib.import_module("swarm3d.studies._crew")
                self.crew = crews.Crew(made_by, self.content)

        async def teardown(self, worker: Any) -> None:
            if self.crew is not None:
                await asyncio.to_thread(self.crew.stop)

    def installed() -> str:
        try:
            return str(importlib.import_module("swarm3d.studies._program").program())
        except ImportError:
            return "no swarm3d that can sweep"

    def swarm3d_run(job: bytes) -> bytes | str:
        """The result, or why the sweep cannot go on."""
        distributed = importlib.import_module("distributed")
        worker = distributed.get_worker()
        if (plugin := worker.plugins.get(name)) is not None and plugin.crew is None:
            return (
                f"the worker at {worker.address} has {installed()}, but this is {made_by}. "
                "Install the same there, and restart the worker."
            )
        if plugin is None:
            return f"the worker at {worker.address} did not get the world. Restart that worker."
        try:
            result = plugin.crew.do(pickle.loads(job))
        except importlib.import_module("swarm3d").Swarm3dError as error:
            return f"{worker.address}: {error}"
        if plugin.crew.stopped:  # the worker is shutting down, which is no fault of the run
            raise distributed.Reschedule
        return pickle.dumps(result)

    def abandoned(dask_scheduler: Any) -> list[str]:
        """The parcels of sweeps that were killed."""
        ours = (key for key in dask_scheduler.worker_plugins if key.startswith(prefix))
        return [key for key in ours if key[len(prefix) :] not in dask_scheduler.clients]

    return Parcel(parcel), swarm3d_run, installed, abandoned
