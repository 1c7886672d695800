"""An interrupted run must end as an unbroken one does."""

import json
import os
import shutil
import signal
import subprocess
import time
import zipfile

import numpy as np
import pytest
import tomlkit
from robots import goal, swap
from scenes import COMMAND, command, hall, plan_world, zone

import swarm3d
from swarm3d import InputError, Simulation
from swarm3d.models._table import MODELS
from swarm3d.runs import _resume
from swarm3d.runs._recording import Recording

PLACES = {
    "exits": [
        {"name": "east", "box": zone(11, 0, 12, 4)},
        {"name": "west", "box": zone(0, 0, 0.5, 4)},
    ],
    "doors": [{"name": "door", "box": [[9, 0, 0], [9.2, 4, 3]]}],
    "duration": 4,
    "record": {"fps": 7},
}
CROWD = {"count": 12, "region": zone(1, 0, 9, 4)}
CHANGES = {
    "headway": {"time_gap": 1.2},
    "social_force": {"substep": 0.0008},
    "three_force": {"substep": 0.004},
    "bruzzone": {"substep": 0.004},
    "fuzzy": {"routing": "congestion", "comfort": 0.7},
    "cellular": {"look": 3},
    "goto": {"cruise": 0.5},
    "morse": {"alignment": 0.4},
    "vortex": {"dissipation": 0.7},
    "herd": {"herd_pull": 0.3},
}


def result(run):
    left = run.departures
    tables = run.to_dataframe().to_csv(), run.statistics().to_csv()
    timeless = run.summary | {"wall_s": 0, "stepping_s": 0}
    return timeless, left.times.tolist(), left.exits.tolist(), *tables


def broken_off(plan, folder, at=2.0, *, fold=False, changes=None):
    """Recorded half a second beyond its checkpoint. `changes` are applied live, by time."""
    simulation = plan if isinstance(plan, Simulation) else Simulation(plan)
    recording = Recording(simulation, folder)
    while simulation.time < at + 0.5:
        recording.step()
        if simulation.time in (changes or {}):
            simulation.apply(**changes[simulation.time])
        if simulation.time == at:
            recording.checkpoint()
    recording.finish() if fold else recording.close()
    return simulation.scenario


def resumed(folder, plan=None):
    said = []
    run = swarm3d.run(plan, folder, resume=True, progress=lambda text, _: said.append(text))
    assert sorted(path.name for path in folder.iterdir()) == ["run.h5", "summary.json"]
    return result(run), " ".join(said)


def assert_resumes(plan, folder, way="Resuming from the checkpoint at 2 s", **options):
    plan = broken_off(plan, folder / "broken", **options)
    outcome, said = resumed(folder / "broken")
    assert way in said and outcome == result(swarm3d.run(plan, folder / "whole"))


@pytest.mark.parametrize("model", [m for m in CHANGES if "pedestrian" in MODELS[m].kinds])
def test_people_of_every_model_resume(tmp_path, model):
    groups = [
        {"name": "kin", "family_size": [2, 3], "pre_movement": {"min": 0, "max": 3}},
        {"name": "late", "arrivals": {"rate": 4}, "route": "quickest"},
    ]
    events = [
        {"time": 1, "close": "door"},
        {"time": 1.5, "group": "late", "params": CHANGES[model]},
        {"time": 2, "obstacle": [[4, 0, 0], [5, 2, 1]]},
        {"time": 3, "group": "kin", "params": CHANGES[model]},
        {"time": 3, "open": "door"},
    ]
    groups = [CROWD | group | {"model": model} for group in groups]
    assert_resumes(hall(tmp_path, groups=groups, events=events, **PLACES), tmp_path)


@pytest.mark.parametrize("model", [m for m in CHANGES if "drone" in MODELS[m].kinds])
def test_robots_of_every_model_resume_among_people_and_live_changes(tmp_path, model):
    robots = {"model": model, "count": 4}
    groups = [
        CROWD | {"name": "people"},
        robots | {"name": "d", "kind": "drone", "region": [[4, 1, 1], [8, 3, 2]], "goals": ["in"]},
        robots
        | {"name": "r", "kind": "ground_robot", "region": zone(4, 1, 7, 3), "goals": ["lot"]},
    ]
    goals = [goal("in", [8, 2, 1.5], sink=True, capacity=3), goal("lot", [6, 2, 0], park=True)]
    changes = {
        1: {"group": "d", "params": CHANGES[model]},
        1.5: {"obstacle": [[5, 1, 0], [6, 3, 2]]},
        2: {"goal": "in", "position": [3, 2, 1.5]},
        2.25: {"close": "door"},
    }
    plan = hall(tmp_path, groups=groups, goals=goals, **PLACES)
    assert_resumes(plan, tmp_path, changes=changes, fold=model in ("goto", "herd"))


def test_robots_that_were_coming_to_rest_end_at_the_same_time(tmp_path):
    drone = {"kind": "drone", "positions": [[4, 2, 1.5]], "goals": ["here"]}
    goals = [goal("here", [4, 2, 1.5])]
    plan = hall(tmp_path, groups=[drone | {"name": "d"}], goals=goals, end_at_rest=True)
    assert_resumes(plan, tmp_path)
    assert swarm3d.open_run(tmp_path / "broken").summary["status"] == "at_rest"


def test_the_design_preset_resumes_twice(tmp_path):
    world = plan_world(tmp_path, (0, 0, 6, 4), (6, 1.5, 7, 2.5), (7, 0, 12, 4))
    plan = hall(tmp_path, world=world, preset="design", duration=12)
    broken_off(plan, tmp_path / "run", 4.0, fold=True)

    def interrupt(text, _):
        if text.startswith("Saving"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        swarm3d.run(plan, tmp_path / "run", resume=True, progress=interrupt)
    outcome, said = resumed(tmp_path / "run", plan)
    assert "finished already" in said and outcome == result(swarm3d.run(plan, tmp_path / "whole"))


class Restless:
    rng = None

    def velocities(self, walkers):
        return walkers.directions * (self.rng or walkers.rng).random((len(walkers.ids), 1))


def test_a_users_model_is_simulated_again_unless_it_does_not_repeat(tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "restless", None)
    swarm3d.register_model("restless", Restless)
    plan = hall(tmp_path, CROWD | {"model": "restless"}, duration=3)
    assert_resumes(plan, tmp_path, "the first 2 s are simulated again")
    monkeypatch.setattr(Restless, "rng", np.random.default_rng(5))
    broken_off(plan, tmp_path / "wayward")
    assert_refused(tmp_path / "wayward", "is not as it was at 2 s")


def test_physical_bodies_are_simulated_again(tmp_path):
    pytest.importorskip("pybullet")
    plan = swap(2, duration=3, physics={"backend": "pybullet"})
    assert_resumes(plan, tmp_path, "the first 2 s are simulated again")


def assert_refused(folder, message, plan=None):
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(InputError, match=message):
        swarm3d.run(plan, folder, resume=True)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


@pytest.fixture
def broken(tmp_path):
    broken_off(hall(tmp_path, duration=3), tmp_path / "run")
    return tmp_path / "run"


def test_another_scenario_building_or_program_is_refused(broken, tmp_path, monkeypatch):
    assert_refused(broken, r"groups\.0\.count differs", hall(tmp_path, CROWD, duration=3))
    with monkeypatch.context() as patch:
        patch.setattr(_resume, "program", lambda: "another")
        assert_refused(broken, "other code")
    plan_world(tmp_path, (0, 0, 12, 4.2))
    assert_refused(broken, r"plan\.wkt: has changed")
    (tmp_path / "moved").mkdir()
    assert "Resuming" in resumed(broken, hall(tmp_path / "moved", duration=3))[1]


def test_another_cpu_is_warned_of_and_noted(broken, monkeypatch):
    monkeypatch.setattr(_resume, "machine", lambda: {"CPU": "abacus"})
    with pytest.warns(UserWarning, match="CPU abacus"):
        assert "abacus" in " ".join(resumed(broken)[0][0]["notes"])


def test_damage_loses_nothing(broken, tmp_path):
    checkpoint, journal = broken / "run.checkpoint", broken / "run.journal"
    sound, recorded = checkpoint.read_bytes(), journal.read_bytes()
    for damaged in (b"", sound[:-50], sound[:2000] + b"?" + sound[2001:]):
        checkpoint.write_bytes(damaged)
        assert_refused(broken, "is damaged")
    checkpoint.write_bytes(sound)
    journal.write_bytes(recorded[:900] + b"???" + recorded[903:])
    assert_refused(broken, "ends before its checkpoint")
    checkpoint.unlink()
    outcome, said = resumed(broken)
    assert "from time zero" in said
    assert outcome == resumed(tmp_path / "new", hall(tmp_path, duration=3))[0]


def test_a_checkpoint_that_names_a_foreign_class_makes_none(broken, tmp_path):
    shutil.copytree(broken, tmp_path / "sound")
    with zipfile.ZipFile(broken / "run.checkpoint") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    entries = json.loads(members["state.json"])
    next(entry for entry in entries if entry[0] == "object")[1] = ["argparse", "Namespace"]
    with zipfile.ZipFile(broken / "run.checkpoint", "w") as archive:
        for name, data in (members | {"state.json": json.dumps(entries)}).items():
            archive.writestr(name, data)
    outcome, said = resumed(broken)
    assert "cannot be taken up" in said and outcome == resumed(tmp_path / "sound")[0]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_killed_command_resumes(tmp_path):
    people = {"count": 100, "region": zone(0, 0, 5, 4), "arrivals": {"rate": 2}}
    plan, out = hall(tmp_path, people, record={"fps": 1}), tmp_path / "run"
    (tmp_path / "plan.toml").write_text(tomlkit.dumps(plan.model_dump(exclude_none=True)))
    words = ["run", tmp_path / "plan.toml", "--out", out, "--resume"]
    # A checkpoint at every step keeps it slow, and makes it likely to die in writing one.
    with subprocess.Popen([*COMMAND, *words, "--checkpoint-every", "1e-6"]) as process:
        try:
            journal = out / "run.journal"
            while process.poll() is None and not (
                journal.exists() and journal.stat().st_size > 3e4
            ):
                time.sleep(0.02)
            with pytest.raises(InputError, match="still being recorded"):
                swarm3d.run(None, out, resume=True)
        finally:
            process.send_signal(signal.SIGKILL)
    assert swarm3d.open_run(out).summary["status"] == "interrupted"
    done = command("run", "--out", out, "--resume")
    assert done.returncode == 0 and "Resuming from the checkpoint" in done.stdout
    assert resumed(out)[0] == result(swarm3d.run(plan, tmp_path / "whole"))
