"""Keeping a run's time in step with the clock on the wall."""

from time import monotonic

from ._timelines import Timeline
from ._worker import SLICE

LONGEST_LAG = 0.25  # s; a machine that falls further behind plays slower instead of catching up
PACE_WINDOW = 1.0  # s over which the speed reached is measured
FASTEST_REPLAY = 100.0  # with no limit, what is recorded would be over in one jump


class Pacer:
    def __init__(self, time: float, speed: float) -> None:
        self.ticked = monotonic()
        self.pace: float | None = None  # simulated seconds to a real one, as reached
        self._speed = speed
        self._due = time  # the simulated time that playing should have reached
        self._measured = (self.ticked, time)

    def tick(self, timeline: Timeline) -> None:
        """Advance as far as is due, for at most a slice of real time."""
        now = monotonic()
        speed = min(self._speed, 1e9 if timeline.simulating else FASTEST_REPLAY)
        self._due += (now - self.ticked) * speed
        self.ticked = now
        while timeline.advance(self._due):
            if monotonic() > now + SLICE:
                self._due = min(self._due, timeline.time + LONGEST_LAG * speed)
                break
        began, time = self._measured
        if now > began + PACE_WINDOW:
            self.pace = (timeline.time - time) / (now - began)
            self._measured = (now, timeline.time)
