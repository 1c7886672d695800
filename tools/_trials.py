"""A scenario that is prepared once and then run with many parameter sets."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swarm3d import Scenario, Simulation
from swarm3d.scenario._files import scenario_from

Params = Mapping[str, float]


def with_params(scenario: Scenario, params: Params) -> Scenario:
    groups = [g.model_copy(update={"params": {**g.params, **params}}) for g in scenario.groups]
    return scenario.model_copy(update={"groups": groups})


class Trial:
    def __init__(self, **tables: Any) -> None:
        self._scenario = scenario_from(tables, "trial.toml")
        self._simulation = Simulation(self._scenario, threads=1)

    def start(self, params: Params) -> Simulation:
        """At time zero, with these changes to the scenario's preset."""
        simulation = self._simulation
        simulation._scenario = with_params(self._scenario, params)
        simulation.reset()
        return simulation

    def flow(self, params: Params) -> float:
        """Persons per second between the 10% and 90% departures; NaN if anyone is stuck."""
        simulation = self.start(params)
        while not simulation.finished:
            simulation.step()
        if simulation.present.any():
            return float("nan")
        times = np.sort(simulation.departures.times)
        first, last = len(times) // 10, len(times) * 9 // 10
        return float((last - first) / (times[last] - times[first]))
