"""What is compared between runs."""

from typing import NamedTuple

from swarm3d.scenario._schema import Scenario


class Measure(NamedTuple):
    title: str
    unit: str
    decimals: int


# None can be negative.
MEASURES = {
    "evacuation_s": Measure("Evacuation time", "s", 1),
    "out_95_s": Measure("Time until 95% have left", "s", 1),
    "out_50_s": Measure("Time until half have left", "s", 1),
    "arrival_s": Measure("Time until the last robot has arrived", "s", 1),
    "at_goal": Measure("Robots at their goal at the end", "", 1),
    "milling": Measure("Milling at the end", "", 3),
    "polarisation": Measure("Polarisation at the end", "", 3),
    "spread": Measure("Spread of the swarm at the end", "m", 2),
    "violations": Measure("Times that robots came too near", "", 1),
}
OF_PEOPLE = ("evacuation_s", "out_95_s", "out_50_s")
OF_SWARMS = ("milling", "polarisation", "spread")
_SWARMING = ("vortex", "herd")  # they circle or chase a goal, and never arrive
SHARES = 100  # a run's curve has the time at which each hundredth had left


def measures_of(scenario: Scenario) -> list[str]:
    """The first is what its sweep is about."""
    groups = [group for group in scenario.groups if group.count != 0]
    robots = [group for group in groups if group.kind != "pedestrian"]
    sinks = {goal.name for goal in scenario.goals if goal.sink}
    found = list(OF_PEOPLE) if len(robots) < len(groups) else []
    if not robots:
        return found
    of_swarms = [] if sinks else list(OF_SWARMS)
    bound = [group for group in robots if group.goals]
    if all(sinks.intersection(group.goals or []) for group in robots):
        found += ["arrival_s", *of_swarms]
    elif any(group.model not in _SWARMING for group in bound):
        found += ["at_goal", *of_swarms]
    else:
        found += [*of_swarms, *(["at_goal"] if bound else [])]
    return [*found, "violations"]


def is_time(key: str) -> bool:
    """Then a run that has none at its time limit is known to take longer than that."""
    return MEASURES[key].unit == "s"
