"""Every model, by the name that a scenario gives it."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib.metadata import EntryPoint, entry_points
from typing import Any, NamedTuple

from pydantic import BaseModel

from swarm3d._errors import InputError, suggest
from swarm3d.models._bruzzone import BRUZZONE, BruzzoneParams
from swarm3d.models._cellular import Cellular, CellularParams
from swarm3d.models._forced import Forced
from swarm3d.models._fuzzy import Fuzzy
from swarm3d.models._fuzzy_params import FuzzyParams
from swarm3d.models._goto import Goto, GotoParams
from swarm3d.models._headway import Headway
from swarm3d.models._headway_params import DESIGN, HeadwayParams
from swarm3d.models._herd import Herd
from swarm3d.models._herd_params import HerdParams
from swarm3d.models._morse import Morse, MorseParams
from swarm3d.models._plugins import AnyParams, Plugged, own_model
from swarm3d.models._social_force import SOCIAL_FORCE, SocialForceParams
from swarm3d.models._speed_classes import PITCH
from swarm3d.models._three_force import THREE_FORCE, ThreeForceParams
from swarm3d.models._vortex import Vortex, VortexParams
from swarm3d.scenario._groups import Group
from swarm3d.scenario._messages import validate


class Entry(NamedTuple):
    kinds: tuple[str, ...]
    params: type[BaseModel]
    make: Callable[..., Any]
    presets: Mapping[str, Mapping[str, float]] = {}  # what each changes in the defaults
    # For walking models:
    alone: bool = False  # it has its own contacts and ways round a crush, so the engine adds none
    most_dt: float = 0.1  # s
    width: Callable[[Any], float] = lambda params: 0.3  # m: of its widest body, for placing them


DEFAULT_WALKER = "headway"  # the only one that is calibrated
PEOPLE = ("pedestrian",)
ROBOTS = ("drone", "ground_robot")

# The first model that suits a kind is its default.
MODELS = {
    DEFAULT_WALKER: Entry(
        PEOPLE,
        HeadwayParams,
        Headway,
        {"design": DESIGN},
    ),
    "three_force": Entry(
        PEOPLE,
        ThreeForceParams,
        partial(Forced, THREE_FORCE),
        alone=True,
        width=lambda params: 2 * params.radius,
    ),
    "social_force": Entry(
        PEOPLE,
        SocialForceParams,
        partial(Forced, SOCIAL_FORCE),
        alone=True,
        most_dt=0.05,
        width=lambda params: 1.8 * params.radius_min,  # tight starts swell to their size
    ),
    "bruzzone": Entry(
        PEOPLE,
        BruzzoneParams,
        partial(Forced, BRUZZONE),
        alone=True,
        width=lambda params: params.d2,
    ),
    "fuzzy": Entry(PEOPLE, FuzzyParams, Fuzzy, alone=True, width=lambda params: 2 * params.radius),
    "cellular": Entry(PEOPLE, CellularParams, Cellular, alone=True, width=lambda params: PITCH),
    "goto": Entry(ROBOTS, GotoParams, Goto),
    "morse": Entry(ROBOTS, MorseParams, Morse),
    "vortex": Entry(ROBOTS, VortexParams, Vortex),
    "herd": Entry(ROBOTS, HerdParams, Herd),
}


_BUILT_IN = frozenset(MODELS)


def register_model(name: str, model: type) -> None:
    """Let scenarios choose this class with `model = name`. docs/own-models.md has the protocol."""
    if name in _BUILT_IN or not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"model {name!r}: give it a name of its own, in letters, digits and _.")
    if not (isinstance(model, type) and callable(getattr(model, "velocities", None))):
        raise InputError(f"model '{name}': give a class with a method `velocities(walkers)`.")
    MODELS[name] = Entry(PEOPLE, AnyParams, partial(Plugged, name, model))


def try_own_model(name: str, params: BaseModel) -> None:
    """A user's class checks its parameters only as it is made."""
    if name not in _BUILT_IN and isinstance(make := MODELS[name].make, partial):
        own_model(name, make.args[1], params)


def model_names(kind: str) -> list[str]:
    """Those that installed packages offer are listed without being imported."""
    known = [name for name, entry in MODELS.items() if kind in entry.kinds]
    offered = _offered() if kind in PEOPLE else {}
    return known + [name for name in offered if name not in MODELS]


def _offered() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="swarm3d.models")}


def _install(name: str) -> None:
    point = _offered()[name]
    try:
        model = point.load()
    except (ImportError, AttributeError, SyntaxError) as error:
        raise InputError(f"model '{name}': {point.value} cannot be loaded ({error}).") from error
    register_model(name, model)


def choose_model(group: Group, preset: str = "measured") -> tuple[str, BaseModel]:
    """The group's model by name, and its parameters with the defaults filled in."""
    suited = [name for name, entry in MODELS.items() if group.kind in entry.kinds]
    name = suited[0] if group.model is None else group.model
    if name not in suited:
        if name not in (suited := model_names(group.kind)):
            mend = suggest(name, suited)
            raise InputError(
                f"groups.{group.name}.model: a {group.kind} has no model '{name}'. {mend}"
            )
        _install(name)
    params = {**MODELS[name].presets.get(preset, {}), **group.params}
    return name, validate(MODELS[name].params, params, f"groups.{group.name}.params.")
