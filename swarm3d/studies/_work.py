"""One run of a sweep, in a worker's process."""

import os
import pickle
import socket
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from swarm3d._errors import InputError
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._site import Prepared, world_at_hand
from swarm3d.models._table import register_model
from swarm3d.runs._checkpoint import machine
from swarm3d.runs._recorder import record
from swarm3d.studies._bodies import named_as_given, with_bodies
from swarm3d.studies._child import in_words
from swarm3d.studies._crew import Job, Result, failure
from swarm3d.studies._measures import OF_SWARMS, SHARES, measures_of
from swarm3d.studies._parcel import Packed

_MOST_PREPARED = 4  # in memory; any more come back from the cache on disk
_KEPT = (
    *("status", "agents", "left", "remaining", "trapped", "simulated_s", "exits"),
    *("remaining_at", "unreachable_m2", "walking_models", "notes"),
)
_variants: dict[str, Packed] = {}
_prepared: Prepared = {}


def receive(parcel: bytes) -> None:
    try:
        _variants.update(pickle.loads(parcel))
    except ImportError as error:
        raise InputError(
            f"your model needs '{error.name}', which a worker lacks. Install it there."
        ) from None


def do(job: Job) -> Result:
    packed, began = _variants[job.variant], perf_counter()
    with tempfile.TemporaryDirectory(prefix="swarm3d-") as name:
        try:
            result = _run(job, packed, Path(name))
        except (Exception, SystemExit) as error:  # noqa: BLE001 (one run must not sink the rest)
            cause = named_as_given(in_words(error), packed.scenario, packed.bodies, Path(name))
            result = failure(cause) | {"bad_input": isinstance(error, InputError)}
    worker = f"{socket.gethostname()}:{os.getpid()}"
    kind = ", ".join(f"{part} {which}" for part, which in machine().items())
    timing = {"wall_s": round(perf_counter() - began, 3), "worker": worker, "machine": kind}
    return result | {"timing": timing}


def _run(job: Job, packed: Packed, scratch: Path) -> Result:
    for name, model in packed.models.items():
        register_model(name, model)
    scenario = packed.scenario.model_copy(update={"seed": job.seed})
    with world_at_hand(packed.geometry, _prepared):
        simulation = Simulation(with_bodies(scenario, packed.bodies, scratch), threads=1)
    for key in list(_prepared)[:-_MOST_PREPARED]:
        del _prepared[key]
    if job.trial:
        return {"status": "ready"}
    if not job.keep:
        while not simulation.finished:
            simulation.step()
        return _outcome(simulation)
    simulation._scenario = scenario  # the saved run names the user's URDF, not our copy
    record(simulation, folder := Path(job.folder or scratch / "run"), checkpoint_every=0)
    files = {} if job.folder else {f.name: f.read_bytes() for f in folder.iterdir() if f.is_file()}
    return _outcome(simulation) | {"files": files}


def _outcome(simulation: Simulation) -> Result:
    summary, walking = simulation.summary(), simulation.stage.is_kind("pedestrian")
    times = simulation.departures.times
    curve = _curve(times[walking] if walking.any() else times)
    figures: dict[str, Any] = {
        "evacuation_s": summary["evacuation_s"],
        "out_95_s": curve[SHARES * 95 // 100],
        "out_50_s": curve[SHARES // 2],
        "arrival_s": None if walking.all() else _curve(times[~walking])[-1],
        "at_goal": sum(summary.get("at_goal", {}).values()),
        "violations": sum(summary.get("violations", {}).values()),
    }
    if len(swarms := simulation.statistics()):
        figures |= {
            key: float(np.average(swarms[key], weights=swarms["count"])) for key in OF_SWARMS
        }
    return {
        **{key: summary[key] for key in _KEPT},
        "people": int(walking.sum()),
        "figures": {key: figures.get(key) for key in measures_of(simulation.scenario)},
        "curve": curve,
    }


def _curve(times: Any) -> list[float | None]:
    """When the first had left, and then each hundredth. None for those that never did."""
    ranks = np.maximum(-(-np.arange(SHARES + 1) * len(times) // SHARES), 1)
    return [round(t, 6) if np.isfinite(t) else None for t in np.sort(times)[ranks - 1].tolist()]
