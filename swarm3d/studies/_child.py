"""A process of our own that calls functions for us, and ends when we do.

multiprocessing would run the user's script again in each worker, and its pools do not outlive the
loss of one. This one ends when its input closes, so even a killed parent leaves none behind.
"""

import _thread
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

from swarm3d._errors import Swarm3dError

_BOOT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_GRACE = 5.0  # s in which to tidy up
_LONGEST_IDLE = 600.0  # s; a Dask worker would keep the child of a killed sweep for ever
_replies: IO[bytes] | None = None


class Lost(Swarm3dError):
    """The process ended before it answered."""


class Child:
    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **(environment or {})},
            # Ctrl-C is for the parent, which then stops this in good order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self, function: Callable[..., Any], *args: Any, hear: Callable[..., None] | None = None
    ) -> Any:
        """One call at a time. `hear` gets whatever the function passes to `tell`."""
        request = pickle.dumps((function, args))
        while True:
            try:
                if request:
                    pickle.dump(request, self._requests)
                    self._requests.flush()
                    request = b""
                kind, value = pickle.load(self._answers)
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                self.stop()
                raise Lost(_ending(self._process.returncode)) from None
            if kind == "returned":
                return value
            if kind == "raised":
                raise value
            if hear is not None:
                hear(*value)

    def dismiss(self) -> None:
        """Interrupt it as Ctrl-C would. Returns at once, on any thread."""
        with suppress(OSError, ValueError):
            self._requests.close()

    def stop(self, patience: float = _GRACE + 1) -> None:
        self.dismiss()
        try:
            self._process.wait(patience)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._answers.close()


def _ending(status: int) -> str:
    if status == -getattr(signal, "SIGKILL", 9):
        return "its process was killed, perhaps for lack of memory"
    return f"its process ended with {f'signal {-status}' if status < 0 else f'status {status}'}"


def in_words(error: BaseException) -> str:
    if isinstance(error, Swarm3dError):
        return str(error)
    if isinstance(error, MemoryError):
        return "the worker ran out of memory."
    places = traceback.extract_tb(error.__traceback__)[-1:]
    where = "".join(f" (in {place.name}, line {place.lineno})" for place in places)
    return f"{type(error).__name__}: {error}{where}"


# All below runs in the child.


def tell(*news: Any) -> None:
    _reply("told", news)


def _reply(kind: str, value: Any) -> None:
    assert _replies is not None
    with suppress(OSError):  # the parent has gone, and `_listen` is about to say so
        pickle.dump((kind, value), _replies)
        _replies.flush()


def serve() -> None:
    global _replies
    # The pipes are kept from whatever a model or a library reads and prints.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere if sys.stderr is None else 2, 1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    try:
        threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
        while request := waiting.get(timeout=_LONGEST_IDLE):
            try:
                function, args = pickle.loads(request)
                _reply("returned", function(*args))
            except Swarm3dError as error:
                _reply("raised", error)
            except Exception as error:  # noqa: BLE001 (the parent reports it)
                _reply("raised", Swarm3dError(f"unexpected {in_words(error)}"))
    finally:
        os._exit(0)


def _listen(requests: IO[bytes], waiting: "queue.SimpleQueue[bytes]") -> None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        while True:
            waiting.put(pickle.load(requests))
    _thread.interrupt_main()
    waiting.put(b"")
    time.sleep(_GRACE)
    os._exit(1)
