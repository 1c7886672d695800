"""The walking models of a run, and changing their parameters as it goes."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from swarm3d._arrays import Ints
from swarm3d._errors import InputError, suggest
from swarm3d.models._table import DEFAULT_WALKER, MODELS, choose_model
from swarm3d.models._walkers import Setting, WalkingModel
from swarm3d.scenario._events import Event
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Scenario

Choice = tuple[str, BaseModel]


def people_of(scenario: Scenario) -> dict[int, Group]:
    return {k: group for k, group in enumerate(scenario.groups) if group.kind == "pedestrian"}


def check_models(scenario: Scenario) -> dict[int, Choice]:
    """Each group's model at time zero. Refuses any that cannot run."""
    groups = people_of(scenario)
    chosen = {k: choose_walker(group, scenario) for k, group in groups.items()}
    names = list(dict.fromkeys(name for name, _ in chosen.values()))
    for name in (name for name in names if MODELS[name].alone and len(names) > 1):
        other = next(other for other in names if other != name)
        raise InputError(
            f"groups: '{name}' keeps people apart by rules of its own, which those of '{other}' "
            "do not follow, so they cannot share a run. Give all pedestrians one model."
        )
    return chosen


def with_walking_model(scenario: Scenario, name: str) -> Scenario:
    """All its people under this model. What was set for another model is left out."""
    changed = {g.name for g in people_of(scenario).values() if (g.model or DEFAULT_WALKER) != name}
    anew = {"model": name, "params": {}}
    update = {
        "groups": [g.model_copy(update=anew) if g.name in changed else g for g in scenario.groups],
        "events": [event for event in scenario.events if event.group not in changed],
        "preset": scenario.preset if name == DEFAULT_WALKER else "measured",
    }
    return scenario.model_copy(update=update)


def choose_walker(group: Group, scenario: Scenario) -> Choice:
    name, params = choose_model(group, scenario.preset)
    if scenario.preset != "measured" and scenario.preset not in MODELS[name].presets:
        raise InputError(
            f"groups.{group.name}.model: '{name}' has no {scenario.preset} preset, so its flows "
            "would not be the codes'. Leave out `preset` or `model`."
        )
    if scenario.dt > (most := MODELS[name].most_dt):
        raise InputError(
            f"dt: is {scenario.dt:g}, but with steps over {most:g} s people of '{name}' could "
            "pass through each other. Lower it."
        )
    return name, params


def _index_of(name: str, groups: Mapping[int, Group]) -> int:
    for index, group in groups.items():
        if group.name == name:
            return index
    mend = suggest(name, [group.name for group in groups.values()])
    raise InputError(f"there is no group of people '{name}'. {mend}")


def with_params(group: Group, params: Mapping[str, Any]) -> Group:
    return group.model_copy(update={"params": {**group.params, **params}})


class Behaviours:
    """Groups whose parameters are equal share one model, and a walker's tag is its index."""

    def __init__(self, scenario: Scenario, setting: Setting, group_of: Ints) -> None:
        self._scenario, self._setting, self._group_of = scenario, setting, group_of
        self._groups = people_of(scenario)
        self._due: deque[Event] = deque()
        self._choices: list[Choice] = []
        self.models: list[WalkingModel] = []
        self._arrange(self._groups)
        self.alone = MODELS[self._choices[0][0]].alone
        self.all_default = all(name == DEFAULT_WALKER for name, _ in self._choices)

    def set_params(self, name: str, params: Mapping[str, Any]) -> None:
        index = _index_of(name, self._groups)
        self._arrange({**self._groups, index: with_params(self._groups[index], params)})

    def expect(self, changes: Sequence[Event]) -> None:
        self._due.extend(changes)

    def catch_up(self, time: float) -> bool:
        """Carry out the changes up to this time, and say whether there were any."""
        waiting = len(self._due)
        while self._due and self._due[0].time <= time + 1e-9:
            event = self._due.popleft()
            self.set_params(str(event.group), event.params or {})
        return len(self._due) < waiting

    def _arrange(self, groups: dict[int, Group]) -> None:
        chosen = {k: choose_walker(group, self._scenario) for k, group in groups.items()}
        choices: list[Choice] = []
        tags = np.zeros(len(self._scenario.groups), np.int16)
        for k, choice in chosen.items():
            choices += [choice] * (choice not in choices)
            tags[k] = choices.index(choice)
        self.models = [
            self.models[self._choices.index(choice)]
            if choice in self._choices
            else MODELS[choice[0]].make(choice[1], self._setting)
            for choice in choices
        ]
        self._groups, self._choices, self.tag_of = groups, choices, tags[self._group_of]
