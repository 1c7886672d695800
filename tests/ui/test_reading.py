"""What the panels say of a run, without the panels."""

import math

import numpy as np
import pytest
from players import played_out, settled, stepped, wait

import swarm3d
from swarm3d._progress import silent
from swarm3d.runs import _track
from swarm3d.runs._recorder import Recording
from swarm3d.ui._document import open_document
from swarm3d.ui._review._curves import CurveReader, _thinned
from swarm3d.ui._review._findings import check

JAM = """
duration = {duration}
world = {{ file = "room.wkt" }}
exits = [{{ name = "door", box = [[9.5, 2.0, -0.5], [10.0, 4.0, 2.0]] }}]
groups = [{{ name = "all", count = 130, region = [[0.3, 0.3, -0.5], [6.7, 5.7, 0.5]] }}]
"""
ROOM = "POLYGON ((0 0, 7 0, 7 2.6, 10 2.6, 10 3.4, 7 3.4, 7 6, 0 6, 0 0))"


@pytest.fixture(scope="module")
def jam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jam")
    (folder / "room.wkt").write_text(ROOM)
    (folder / "jam.toml").write_text(JAM.format(duration=30))
    return swarm3d.run(swarm3d.load_scenario(folder / "jam.toml"), out=folder / "out")


def run_of(path, **changes):
    scenario = swarm3d.load_scenario(path)
    return swarm3d.run(scenario.model_copy(update=changes), out=path.parent / "out")


def charts_of(run):
    reader = CurveReader()
    reader.read(run, math.inf)
    return {c.title: c.lines for c in reader.curves(run, run.summary["simulated_s"])}


def portrait_at(player, time):
    player.seek(time)
    settled(player)
    moment = wait(player, lambda now: "reading…" not in dict(now.moment.portrait.facts).values())
    return moment.moment, moment.moment.portrait.state, dict(moment.moment.portrait.facts)


def test_a_walker_waits_walks_and_leaves(player, hall):
    path = hall()
    path.write_text(path.read_text() + "pre_movement = 1.0\n")
    stepped(player, path, 10)
    player.select(4)  # from (3, 3), 8 m from the exit at 1.5 m/s
    moment, state, facts = portrait_at(player, 0.5)
    assert (state, facts["Exit"]) == ("Waiting to set off at 0:01.00", "<i>east</i>")
    assert (facts["Position"], facts["Free speed"]) == ("3.00, 3.00, 0.00 m", "1.50 m/s")
    assert moment.ahead[-1, 0] == pytest.approx(11, abs=0.3)
    assert moment.bound_for.tolist() == [0] * 6
    played_out(player)
    moment, state, facts = portrait_at(player, 4.0)
    x = moment.portrait.position[0]
    assert (state, facts["Speed"], facts["Walked"]) == ("Walking", "1.50 m/s", f"{x - 3:.1f} m")
    assert (moment.walked[0, 0], moment.walked[-1, 0], moment.ahead[0, 0]) == (3, x, x)
    moment, state, facts = portrait_at(player, 99)
    assert state.startswith("Left by <i>east</i> at 0:06.")
    assert (float(facts["Walked"][:-2]), moment.ahead) == (pytest.approx(8, abs=0.2), None)


def test_someone_in_a_jam_queues_and_has_walked_as_far_as_the_report_says(player, jam):
    people = swarm3d.analyse(jam).people()
    player.select(int(agent := people["queueing_s"].idxmax()))
    stepped(player, jam.path, 0)
    assert portrait_at(player, 15)[1] == "Queuing"
    assert portrait_at(player, 30)[2]["Walked"] == f"{people['distance_m'][agent]:.1f} m"


@pytest.mark.parametrize("folded", [False, True])
def test_one_agents_rows_are_found_in_a_large_frame(jam, tmp_path, monkeypatch, folded):
    run = jam
    if not folded:
        recording = Recording(swarm3d.Simulation(jam.scenario), tmp_path)
        for _ in range(200):
            recording.step()
        recording.close()
        run = recording.run()
    monkeypatch.setattr(_track, "_FEW", 0)
    for index in (0, 31, 100):  # the second lies across two chunks
        frame = jam.frame(index)
        found = np.concatenate([_track._likely_rows(run, index, agent) for agent in range(130)])
        assert found["id"].tolist() == frame.ids.tolist()
        np.testing.assert_array_equal(found["velocity"], frame.velocities)


def test_the_plots_of_a_crowd(jam):
    charts, left = charts_of(jam), jam.departures.times
    times, inside = charts["People inside"][""]
    assert inside.tolist() == [(left > t + 1e-6).sum() for t in times]
    assert charts["Left by exit"]["door"][1].tolist() == (130 - inside).tolist()
    assert charts["Flow out, people/s"][""][1][-1] == ((left > 25) & (left <= 30)).sum() / 5
    rows = jam.to_dataframe()
    speeds = np.hypot(rows["vx"], rows["vy"]).groupby(rows["t"]).mean()
    times, means = charts["Mean speed, m/s"][""]
    np.testing.assert_allclose(means, speeds[times])


def test_the_plots_of_a_swarm_keep_the_closest_call(flight):
    charts = charts_of(run_of(flight(duration=3)))
    assert charts["Least separation, m"][""][1][0] == 2
    assert charts["Order, 0 to 1"][""][1][-1] == pytest.approx(1, abs=0.02)
    values = np.ones(5001)
    values[1234] = 0.1
    times, thinned = _thinned(np.arange(5001.0), values)
    assert (len(times) < 500, times[thinned.argmin()], thinned.min()) == (True, 1234, 0.1)


def test_a_jam_is_found_where_and_when_the_report_has_it(jam, monkeypatch):
    from swarm3d.ui._review import _crowd_findings

    analysis = swarm3d.analyse(jam)
    queue, peak = analysis.queues().iloc[0], analysis.maps()["peak_density"].max()
    monkeypatch.setattr(_crowd_findings, "DENSE", peak - 0.05)
    findings = check(jam, silent)
    found = {finding.title.split()[0]: finding for finding in findings.found}
    assert (set(found), findings.unchecked) == ({"Queue", "High", "Time"}, ())
    assert f"{queue.people} people" in found["Queue"].detail
    assert f"{peak:.1f} people/m²" in found["High"].detail
    assert f"{jam.summary['remaining']} people not out" in found["Time"].detail
    for finding in (found["Queue"], found["High"]):
        frame = jam.frame(round(finding.time * 10))
        assert math.dist(finding.place[:2], (7, 3)) < 3
        assert math.dist(frame.positions[frame.ids == finding.agent][0], finding.place) < 0.5


def test_trapped_people_are_found_in_mid_run(hall):
    timeline = open_document(str(hall())).timeline
    timeline.step()
    timeline.apply({"close": "<i>east</i>"})
    timeline.advance(1.0)
    findings = check(timeline.recording(), silent)
    timeline.close()
    assert sum(int(finding.title.split()[0]) for finding in findings.found) == 6
    assert all(finding.title.endswith("trapped") for finding in findings.found)


@pytest.mark.parametrize(("fps", "verdict"), [(10, "No findings"), (0, "Not fully checked")])
def test_no_findings_is_said_only_of_what_was_checked(recorded, fps, verdict):
    assert check(swarm3d.open_run(recorded(fps=fps)), silent).verdict == verdict


def test_a_robot_that_flies_too_fast_is_found(flight):
    run = run_of(flight(duration=3, more="max_speed = 2.0\n"))
    fast = next(found for found in check(run, silent).found if found.title == "Too fast")
    frame = run.frame(round(fast.time * 10))
    assert np.linalg.norm(frame.velocities[fast.agent]) == pytest.approx(2, abs=0.01)
    assert fast.place.tolist() == frame.positions[fast.agent].tolist()
    assert "must be at most 1 m/s" in fast.detail
