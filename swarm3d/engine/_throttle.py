"""How many threads a step uses. That changes how long it takes, and never its result.

Threads wait for each other several times in a step. When another program has one of the cores,
two of them take twice as long as one. So now and then half or twice as many are timed.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

from swarm3d import _jit

_AGENTS_PER_THREAD = 400  # with fewer, waking a thread costs more than it saves
_STINT = 10  # steps that are timed together, since some work is done only every few
_LOST_IN_TRIALS = 0.02  # of the time, about
_LEAST_REST, _MOST_REST = 2, 30  # stints between trials
_SLOWED = 1.3  # times the cost at the last trial, which calls for another at once


class Throttle:
    def __init__(self, clock: Callable[[], float] = perf_counter) -> None:
        self._clock = clock
        self._halvings = self._trying = 0  # of the most threads: the best known, and those in use
        self._cost = self._cost_at_trial = 0.0  # s an agent-step, with the best known
        self._rest, self._fewer = 0, True
        self._steps, self._agent_steps, self._seconds = 0, 0, 0.0

    @contextmanager
    def threads(self, most: int, agents: int) -> Iterator[int]:
        """For one step."""
        most = min(most, _jit.core_count(), 1 + agents // _AGENTS_PER_THREAD)
        with _jit.threads(count := max(most >> self._trying, 1)):
            began = self._clock()
            yield count
            self._seconds += self._clock() - began
        self._steps, self._agent_steps = self._steps + 1, self._agent_steps + agents
        if self._steps == _STINT:
            self._choose(self._seconds / self._agent_steps, most.bit_length() - 1)
            self._steps, self._agent_steps, self._seconds = 0, 0, 0.0

    def _choose(self, cost: float, most_halvings: int) -> None:
        if self._trying != self._halvings:
            self._end_trial(cost)
            return
        self._cost, self._rest = cost, self._rest - 1
        self._trying = self._halvings = min(self._halvings, most_halvings)
        if most_halvings and (self._rest <= 0 or cost > _SLOWED * self._cost_at_trial):
            self._fewer = self._halvings == 0 or (self._fewer and self._halvings < most_halvings)
            self._trying += 1 if self._fewer else -1

    def _end_trial(self, cost: float) -> None:
        if cost < self._cost:
            self._halvings, self._cost, self._rest = self._trying, cost, _LEAST_REST
        else:
            lost = cost / max(self._cost, 1e-12) - 1
            self._rest = min(_LEAST_REST + int(lost / _LOST_IN_TRIALS), _MOST_REST)
            self._trying, self._fewer = self._halvings, not self._fewer
        self._cost_at_trial = self._cost
