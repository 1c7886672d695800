"""The choice of threads, on made-up machines whose clock the test moves."""

from contextlib import nullcontext

import pytest

from swarm3d import _jit
from swarm3d.engine._throttle import Throttle

IDLE = {8: 1.0, 4: 1.7, 2: 3.0, 1: 5.5}  # the cost of a step, by threads
HALF_TAKEN = {8: 6.0, 4: 1.7, 2: 3.0, 1: 5.5}
ONE_FREE = {8: 30.0, 4: 20.0, 2: 11.0, 1: 5.5}


@pytest.fixture(autouse=True)
def eight_cores(monkeypatch):
    monkeypatch.setattr(_jit, "core_count", lambda: 8)
    monkeypatch.setattr(_jit, "threads", lambda _: nullcontext())


def steps_on(machines, most=8, agents=10_000):
    spent, counts = [0.0], []
    throttle = Throttle(lambda: spent[0])
    for costs in machines:
        with throttle.threads(most, agents) as count:
            spent[0] += costs[count]
            counts.append(count)
    return spent[0], counts


@pytest.mark.parametrize(
    "moods", [[IDLE], [HALF_TAKEN], [ONE_FREE], [IDLE, ONE_FREE, HALF_TAKEN, IDLE]]
)
def test_a_run_takes_nearly_the_least_time_that_the_machine_allows(moods):
    machines = [mood for mood in moods for _ in range(5000)]
    assert steps_on(machines)[0] < 1.1 * sum(min(costs.values()) for costs in machines)


def test_no_more_threads_are_used_than_were_allowed_or_a_few_agents_need():
    assert set(steps_on([IDLE] * 1000, most=2)[1]) == {1, 2}
    assert set(steps_on([IDLE] * 1000, agents=300)[1]) == {1}
