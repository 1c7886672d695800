"""Evacuating crowds and robot swarms in real multi-storey buildings.

The names in `__all__` are the public interface. Modules that start with an underscore are private.
"""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from swarm3d._api import analyse, export_run, load_scenario, report, run, sweep
    from swarm3d._errors import InputError, SimulationError, Swarm3dError, UnsafeError
    from swarm3d.analysis._analysis import Analysis
    from swarm3d.engine._simulation import Simulation
    from swarm3d.models._plugins import Walkers
    from swarm3d.models._table import register_model
    from swarm3d.runs._run import Run, open_run
    from swarm3d.scenario._schema import Scenario
    from swarm3d.studies._sweep import Sweep, open_sweep

__all__ = [
    "Analysis",
    "InputError",
    "Run",
    "Scenario",
    "Simulation",
    "SimulationError",
    "Swarm3dError",
    "Sweep",
    "UnsafeError",
    "Walkers",
    "analyse",
    "export_run",
    "load_scenario",
    "open_run",
    "open_sweep",
    "register_model",
    "report",
    "run",
    "sweep",
]

# Imported on first use, so that `swarm3d --help` does not wait for numba.
_HOMES = {
    "Analysis": "analysis._analysis",
    "InputError": "_errors",
    "Run": "runs._run",
    "Scenario": "scenario._schema",
    "Simulation": "engine._simulation",
    "SimulationError": "_errors",
    "Swarm3dError": "_errors",
    "Sweep": "studies._sweep",
    "UnsafeError": "_errors",
    "Walkers": "models._plugins",
    "analyse": "_api",
    "export_run": "_api",
    "load_scenario": "_api",
    "open_run": "runs._run",
    "open_sweep": "studies._sweep",
    "register_model": "models._table",
    "report": "_api",
    "run": "_api",
    "sweep": "_api",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return _importlib.import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
