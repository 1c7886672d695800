"""A drill that is over in a moment, and sweeps of known results."""

import csv
import hashlib
import time

import psutil

from swarm3d.scenario._files import scenario_from
from swarm3d.studies._folder import Plan, Planned, write_result, write_text
from swarm3d.studies._measures import OF_PEOPLE

DRILL = """
name = "Hall"
duration = 60

[world]
file = "hall.wkt"

[[exits]]
name = "west"
box = [[0, 0, -1], [1, 4, 1]]

[[exits]]
name = "east"
box = [[11, 0, -1], [12, 4, 1]]

[[groups]]
name = "staff"
count = 8
region = [[3, 0, -1], [9, 4, 1]]
"""


def write_drill(folder):
    folder.mkdir()
    (folder / "hall.wkt").write_text("POLYGON ((0 0, 12 0, 12 4, 0 4, 0 0))")
    (folder / "hall.toml").write_text(DRILL)
    return folder / "hall.toml"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def stamps(out):
    """Changes for a run that is made again."""
    return {p: (p.stat().st_ino, p.stat().st_mtime_ns) for p in out.glob("runs/*/seed-*.json")}


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def running(processes):
    def runs(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if runs(process)]


def made_up(folder, times, *, name="Hall", limit=100.0):
    """A sweep with these times by label. inf is unfinished, text failed and None not yet made."""
    tables = {"name": name, "world": {"builtin": "building"}, "groups": [{"name": "a", "count": 9}]}
    scenario = scenario_from(tables, "test").model_dump(mode="json", exclude_none=True)
    variants = [
        Planned(
            key=hashlib.sha256(label.encode()).hexdigest()[:12],
            label=label,
            settings={"closed": label},
            measures=list(OF_PEOPLE),
            scenario=scenario,
        )
        for label in times
    ]
    count = max(map(len, times.values()))
    plan = Plan(program="swarm3d", name=name, first_seed=1, seed_count=count, variants=variants)
    write_text(folder / "sweep.json", plan.model_dump_json())
    for variant in variants:
        for seed, value in enumerate(times[variant.label], 1):
            if value is not None:
                write_result(folder, variant.key, seed, _result(value, limit))
    return folder


def _result(value, limit):
    if isinstance(value, str):
        return {"status": "failed", "cause": value}
    ended = value <= limit
    curve = [min(value, limit) * k / 100 for k in range(100)] + [value if ended else None]
    return {
        "status": "complete" if ended else "time_limit",
        **{"agents": 100, "left": 99 + ended, "remaining": int(not ended), "trapped": 0},
        **{"simulated_s": min(value, limit), "exits": {"<i>main</i>": 99 + ended}},
        **{"remaining_at": [], "unreachable_m2": 0.0, "notes": [], "curve": curve},
        "figures": {"evacuation_s": curve[100], "out_95_s": curve[95], "out_50_s": curve[50]},
    }
