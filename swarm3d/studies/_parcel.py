"""All that a worker needs of a sweep, and the digests by which variants are known again."""

import hashlib
import inspect
import json
import site
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from swarm3d._errors import InputError
from swarm3d._text import read_bytes
from swarm3d.models._plugins import Plugged
from swarm3d.models._table import MODELS
from swarm3d.scenario._schema import Scenario
from swarm3d.studies._bodies import Files, bodies_of
from swarm3d.studies._variants import Variant, Worlds
from swarm3d.world._geometry import Geometry
from swarm3d.world._readers._formats import files_of


class Packed(NamedTuple):
    scenario: Scenario
    geometry: Geometry  # variants in one world share the object, so it is pickled once
    bodies: dict[int, Files]  # by group
    models: dict[str, type]  # the user's own, by name


def pack(variants: Mapping[str, Variant], worlds: Worlds) -> bytes:
    """A pickle of `Packed` by variant. The user's code goes by value: workers cannot import it."""
    scenarios = {key: variant.scenario for key, variant in variants.items()}
    packed = {
        key: Packed(one, worlds.of(one), bodies_of(one), _own_models(one))
        for key, one in scenarios.items()
    }
    homes = {inspect.getmodule(code) for one in scenarios.values() for code in _own_code(one)}
    already = cloudpickle.list_registry_pickle_by_value()
    loose = [home for home in homes if home and _is_loose(home) and home.__name__ not in already]
    try:
        for home in loose:
            cloudpickle.register_pickle_by_value(home)
        return bytes(cloudpickle.dumps(packed))
    except (TypeError, cloudpickle.pickle.PicklingError) as error:
        raise InputError(
            f"your model cannot be sent to other processes ({error}). Keep open files, locks and "
            "the like out of its class and the globals that it uses."
        ) from None
    finally:
        for home in loose:
            cloudpickle.unregister_pickle_by_value(home)


class Digests:
    """Of all that decides a variant's results but the seed. Moving its files changes nothing."""

    def __init__(self) -> None:
        self._files: dict[str, list[str]] = {}

    def of(self, scenario: Scenario) -> str:
        data = scenario.model_dump(exclude={"name", "seed"})
        if (file := scenario.world.file) is not None:
            if file not in self._files:
                parts = (part for part in files_of(Path(file)) if part.is_file())
                self._files[file] = [_digest(read_bytes(part)) for part in parts]
            data["world"]["file"] = self._files[file]
        for k, files in bodies_of(scenario).items():
            data["groups"][k]["robot"]["urdf"] = [_digest(content) for content in files.values()]
        data["code"] = [_text_of(code) for code in _own_code(scenario)]
        data = json.loads(json.dumps(data, default=repr), parse_int=float)  # 60 is 60.0
        return _digest(json.dumps(data, sort_keys=True).encode())[:12]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _own_models(scenario: Scenario) -> dict[str, type]:
    makers = {name: entry.make for name, entry in MODELS.items()}
    return {
        str(group.model): make.args[1]
        for group in scenario.groups
        if isinstance(make := makers.get(str(group.model)), partial) and make.func is Plugged
    }


def _own_code(scenario: Scenario) -> Iterator[Any]:
    yield from _own_models(scenario).values()
    for params in [g.params for g in scenario.groups] + [e.params or {} for e in scenario.events]:
        yield from filter(callable, params.values())


def _is_loose(module: Any) -> bool:
    """A script or a module beside it, not an installed package."""
    file = Path(getattr(module, "__file__", None) or sys.prefix).absolute()
    installed = sys.prefix, sys.base_prefix, site.getusersitepackages(), *site.getsitepackages()
    ours = module.__name__.partition(".")[0] == "swarm3d"
    return not ours and not any(file.is_relative_to(root) for root in installed)


def _text_of(code: Any) -> str:
    """Its source, and the plain values that it takes from around it."""
    if isinstance(code, partial):
        return _text_of(code.func) + _plain([*code.args, *code.keywords.values()])
    owner = code if inspect.isclass(code) or inspect.isfunction(code) else type(code)
    members = [m for c in getattr(owner, "__mro__", ())[:-1] for m in vars(c).values()] or [code]
    text = _plain([] if owner is code else list(getattr(code, "__dict__", {}).values()))
    for member in members:
        if not inspect.isfunction(member):
            # Pickling leaves marks on a class, but none is a number or a list of them.
            text += _plain([member]) if isinstance(member, int | float | tuple) else ""
            continue
        try:
            text += inspect.getsource(member)
        except OSError:  # typed at a prompt
            text += member.__code__.co_code.hex() + _plain(list(member.__code__.co_consts))
        with suppress(ValueError):
            around = inspect.getclosurevars(member)
            for values in (around.nonlocals, around.globals):
                text += _plain([values[name] for name in sorted(values)])
    return text


def _plain(values: list[Any]) -> str:
    return repr([value for value in values if isinstance(value, int | float | str)])
