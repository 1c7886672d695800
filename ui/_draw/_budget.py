"""How many of a thing a frame has time for, learnt from how long they took."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from vispy import gloo

SLACK = 1.3  # by which the time may miss its mark before anything changes, or detail would flicker
GROWTH, STEEPEST_FALL = 1.25, 0.3
GLANCES = 3  # frames that must agree: a shader's first use, or a busy machine, makes one slow
REST = 12  # frames with no timing once the amount is steady, since timing itself takes time


class Budget:
    def __init__(self, amount: int, *, least: int, most: int) -> None:
        self.amount, self._least, self._most = amount, least, most
        self._shares: deque[float] = deque(maxlen=GLANCES)
        self._timed = self._untimed = 0  # frames since a change, and to go until the next timing

    @contextmanager
    def spending(self, used: int, allowed: float) -> Iterator[None]:
        """Times the drawing of so many, for which there are so many seconds."""
        self._untimed -= 1
        if used < self._least or self._untimed >= 0:
            yield
            gloo.flush()  # software OpenGL then draws while the next layer is prepared
            return
        gloo.finish()
        start = perf_counter()
        yield
        gloo.finish()
        before = self.amount
        self.learn(used, (perf_counter() - start) / allowed)
        self._timed += 1
        if self.amount != before:
            self._timed = 0
        elif self._timed >= GLANCES:
            self._timed, self._untimed = 0, REST

    def learn(self, used: int, share: float) -> None:
        """So many took this share of the time that was allowed."""
        self._shares.append(share)
        if len(self._shares) < GLANCES:
            return
        if min(self._shares) > SLACK:
            wanted = min(used, self.amount) * max(1 / min(self._shares), STEEPEST_FALL)
        elif max(self._shares) < 1 / SLACK and used >= self.amount:
            wanted = self.amount * max(GROWTH, min(0.8 / max(*self._shares, 1e-3), 3)) + 1
        else:
            return
        self.amount = min(max(round(wanted), self._least), self._most)
        self._shares.clear()
