"""What a worker is sent is enough, with every file gone."""

import importlib
import shutil
import sys

import pytest
import trimesh

import swarm3d
from swarm3d.engine import _site
from swarm3d.models._table import MODELS
from swarm3d.studies import _work
from swarm3d.studies._crew import Job
from swarm3d.studies._parcel import pack
from swarm3d.studies._variants import Variant, Worlds


@pytest.fixture
def deliver(monkeypatch):
    monkeypatch.setattr(_work, "_variants", {})
    monkeypatch.setattr(_work, "_prepared", {})

    def deliver(folder, **scenarios):
        parcel = pack({key: Variant(key, {}, one) for key, one in scenarios.items()}, Worlds())
        shutil.rmtree(folder)
        return parcel

    return deliver


def test_each_world_is_prepared_once_and_none_stands_in_for_another(drill, deliver, monkeypatch):
    (drill.parent / "pillar.wkt").write_text(
        "POLYGON ((0 0, 12 0, 12 4, 0 4, 0 0), (9.5 1, 10 1, 10 3.9, 9.5 3.9, 9.5 1))"
    )
    (drill.parent / "seats.csv").write_text("x,y\n8,3\n")
    alone = {"groups.0": {"name": "one", "positions": "seats.csv", "speed": 1.0}}
    changes = {
        "plain": {},
        "late": {"groups.0.pre_movement": 5},
        "pillar": {"world.file": "pillar.wkt"},
        "box": {"obstacles": [{"box": [[9.5, 0.5, 0], [10, 4, 2]]}]},
    }
    scenarios = {key: swarm3d.load_scenario(drill, alone | each) for key, each in changes.items()}
    _work.receive(deliver(drill.parent, **scenarios))
    made, prepare = [], _site.prepared_surface
    monkeypatch.setattr(_site, "prepared_surface", lambda *a: made.append(1) or prepare(*a))
    plain, late, pillar, box = (
        [_work.do(Job(key, seed))["figures"]["evacuation_s"] for seed in (1, 2)][1]
        for key in changes
    )
    assert len(made) == 3
    assert (plain, late) == pytest.approx((3, 8), abs=0.4) and plain + 0.5 < pillar < box


def test_a_model_from_a_module_beside_the_script_goes_by_value(drill, deliver, monkeypatch):
    (drill.parent / "my_walkers.py").write_text(
        "PACE = 0.5\n"
        "class Slow:\n"
        "    def velocities(self, walkers):\n"
        "        return walkers.directions * PACE\n"
    )
    monkeypatch.syspath_prepend(drill.parent)
    monkeypatch.setitem(MODELS, "slow", None)
    swarm3d.register_model("slow", importlib.import_module("my_walkers").Slow)
    group = {"name": "one", "positions": [[8, 2, 0]], "model": "slow"}
    parcel = deliver(drill.parent, slow=swarm3d.load_scenario(drill, {"groups.0": group}))
    del sys.modules["my_walkers"], MODELS["slow"]
    _work.receive(parcel)
    assert _work.do(Job("slow", 1))["figures"]["evacuation_s"] == pytest.approx(6, abs=0.3)


def test_a_urdf_goes_with_its_meshes(tmp_path, deliver):
    pytest.importorskip("pybullet")
    from swarm3d.physics._stock import stock_urdf
    from swarm3d.scenario._robots import Robot

    (folder := tmp_path / "robot" / "meshes").mkdir(parents=True)
    trimesh.creation.box([0.2, 0.2, 0.05]).export(folder / "hull.stl")
    figures = {"radius": 0.2, "max_speed": 1.0, "max_acceleration": 3.0}
    text = stock_urdf(Robot(**figures), True)
    start, end = text.index("<geometry>", text.index("<collision")), text.index("</collision>")
    mesh = '<geometry><mesh filename="package://meshes/hull.stl"/></geometry>'
    (folder.parent / "mine.urdf").write_text(text[:start] + mesh + text[end:])
    (path := folder.parent / "flight.toml").write_text(
        """
        duration = 1
        world = { builtin = "open" }
        physics = { backend = "pybullet" }
        goals = [{ name = "pad", position = [5, 0, 2] }]
        groups = [{ name = "one", kind = "drone", positions = [[0, 0, 2]], goals = ["pad"] }]
        """
    )
    scenario = swarm3d.load_scenario(path, {"groups.0.robot": {**figures, "urdf": "mine.urdf"}})
    direct = swarm3d.run(scenario, tmp_path / "direct")
    _work.receive(deliver(folder.parent, one=scenario))
    result = _work.do(Job("one", 1, keep=True, folder=str(tmp_path / "sent")))
    assert result["status"] == "time_limit", result
    sent = swarm3d.open_run(tmp_path / "sent")
    assert sent.to_dataframe().equals(direct.to_dataframe())
    assert sent.scenario.groups[0].robot.urdf == scenario.groups[0].robot.urdf
