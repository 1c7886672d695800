import errno
import json
import shutil

import h5py
import numpy as np
import pytest
from scenes import floor, hall, mesh_world, scenario, tracks, turned, zone

import swarm3d
from swarm3d import InputError, Simulation
from swarm3d.runs import _recording, _store


def test_a_run_opens_with_nothing_else_at_hand(tmp_path):
    (tmp_path / "work").mkdir()
    drill = hall(tmp_path / "work", name="Drill")
    expected = tracks(Simulation(drill))
    made = swarm3d.run(drill, out=tmp_path / "work" / "a" / "b")
    assert sorted(path.name for path in made.path.iterdir()) == ["run.h5", "summary.json"]
    summary = json.loads((made.path / "summary.json").read_text())
    shutil.move(made.path / "run.h5", tmp_path / "kept.h5")
    shutil.rmtree(tmp_path / "work")

    run = swarm3d.open_run(tmp_path / "kept.h5")
    assert run.summary == summary and run.scenario.model_dump() == drill.model_dump()
    assert run.stage.geometry.bounds.tolist() == [[0, 0, 0], [12, 4, 3]]
    rows = run.to_dataframe()
    assert len(rows) == np.isfinite(expected[::2, :, 0]).sum()
    steps = (rows["t"] / 0.05).round().astype(int)
    np.testing.assert_allclose(rows[["x", "y", "z"]], expected[steps, rows["id"]], atol=1e-5)


@pytest.mark.parametrize("fps", [3, 25, 60])
def test_frames_fall_at_k_over_fps_and_do_not_change_the_result(tmp_path, fps):
    walker = {"positions": [[1, 2, 0]], "speed": 1.0}
    run = swarm3d.run(hall(tmp_path, walker, record={"fps": fps}), out=tmp_path / "run")
    rows = run.to_dataframe()
    np.testing.assert_allclose(rows["t"], np.arange(len(rows)) / fps)
    np.testing.assert_allclose(np.diff(rows["x"][rows["t"] > 2]), 1 / fps, rtol=0.01)
    bare = swarm3d.run(hall(tmp_path, walker, record={"fps": 0}), out=tmp_path / "bare")
    assert bare.summary["evacuation_s"] == run.summary["evacuation_s"]
    with pytest.raises(InputError, match=r"record\.fps"):
        bare.to_dataframe()


def test_survey_coordinates_come_back_to_the_millimetre(tmp_path):
    far = np.array([691204.371, 5334718.612, 519.25])
    drill = scenario(
        world=mesh_world(tmp_path, turned(floor(0, 6, 0, 3), 0, far)),
        exits=[{"name": "e", "box": (zone(5, 0, 6, 3) + far).tolist()}],
        groups=[{"name": "g", "positions": [(np.add(far, [1, 1, 0])).tolist()]}],
    )
    first = swarm3d.run(drill, out=tmp_path / "run").frame(0)
    np.testing.assert_allclose(first.positions[0] - far, [1, 1, 0], atol=1e-3)


def test_an_earlier_run_is_replaced_only_by_force_and_only_by_a_good_one(tmp_path):
    out = tmp_path / "run"
    first = swarm3d.run(hall(tmp_path), out=out)
    (out / "mine.txt").write_text("notes")
    with pytest.raises(InputError, match="--force"):
        swarm3d.run(hall(tmp_path, seed=2), out=out)
    with pytest.raises(InputError, match="no floor"):
        swarm3d.run(hall(tmp_path, {"positions": [[50, 0, 0]]}), out=out, force=True)
    assert swarm3d.open_run(out).summary["seed"] == 1
    assert swarm3d.run(hall(tmp_path, seed=2), out=out, force=True).summary["seed"] == 2
    assert (out / "mine.txt").exists()
    with pytest.raises(InputError, match="replaced"):
        first.frame(0)


@pytest.fixture
def unfolded(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_recording, "fold", lambda *_: None)
        return swarm3d.run(hall(tmp_path), out=tmp_path / "run")


@pytest.mark.parametrize("share", [0, 0.001, 0.37, 0.9])
@pytest.mark.parametrize("tail", [b"", bytes(5000)], ids=["cut", "zeros"])
def test_a_journal_broken_anywhere_opens_as_far_as_it_goes(unfolded, share, tail):
    whole, journal = unfolded.to_dataframe(), unfolded.path / "run.journal"
    data = journal.read_bytes()
    journal.write_bytes(data[: int(len(data) * share)] + tail)
    run = swarm3d.open_run(unfolded.path)
    summary = run.summary
    assert (summary["status"], summary["evacuation_s"]) == ("interrupted", None)
    assert summary["left"] == (unfolded.departures.times <= summary["simulated_s"]).sum()
    assert summary["left"] + summary["remaining"] == 20
    if share > 0.1:
        rows = run.to_dataframe()
        assert rows.equals(whole[: len(rows)]) and len(rows) > (share - 0.05) * len(whole)


def test_a_disk_that_fills_while_folding_loses_nothing(tmp_path, monkeypatch):
    class Full(_store._Forgiving):
        def write(self, data, /):
            if (tmp_path / "run" / "run.journal").exists() and self.tell() > 20_000:
                self.failure = OSError(errno.ENOSPC, "full")
            return super().write(data)

    monkeypatch.setattr(_store, "_Forgiving", Full)
    with pytest.raises(InputError, match=r"disk is full.*the run opens"):
        swarm3d.run(hall(tmp_path), out=tmp_path / "run")
    run = swarm3d.open_run(tmp_path / "run")
    assert run.times[-1] == pytest.approx(run.summary["evacuation_s"], abs=0.1)
    assert len(list(run.path.iterdir())) == 3


def test_damaged_and_newer_runs_get_a_message(tmp_path):
    file = swarm3d.run(hall(tmp_path), out=tmp_path / "run").path / "run.h5"
    with h5py.File(file, "r+") as opened:
        opened.attrs["format"] = 99
    with pytest.raises(InputError, match="format 99 is newer"):
        swarm3d.open_run(file)
    file.write_bytes(file.read_bytes()[:3000])
    with pytest.raises(InputError, match=r"run\.h5: is damaged"):
        swarm3d.open_run(file.parent)


def test_a_recording_is_seen_as_it_grows_and_opens_when_closed(tmp_path):
    door = {"name": "door", "box": zone(8, 0, 8.2, 4)}
    simulation = Simulation(hall(tmp_path, doors=[door]))
    recording, views = _recording.Recording(simulation, tmp_path / "run", fps=4), []
    for _ in range(3):
        for _ in range(60):
            recording.step()
        views.append(recording.run())
    assert [len(view.times) for view in views] == [13, 25, 37]
    assert views[-1].summary["left"] == (~simulation.present).sum() > 0
    np.testing.assert_allclose(
        views[-1].frame(-1).positions, simulation.frame().positions, atol=1e-5
    )
    recording.close()
    saved = swarm3d.open_run(tmp_path / "run")
    assert saved.summary == recording.run().summary and saved.scenario.record.fps == 4
    assert saved.stage.places["door"].tolist() == door["box"]
    assert simulation.stage.places["door"].tolist() == door["box"]
    recording.finish()
    whole = swarm3d.open_run(tmp_path / "run").to_dataframe()
    assert views[0].to_dataframe().equals(whole[whole["t"] <= 3])
