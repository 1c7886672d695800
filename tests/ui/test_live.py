import errno
import shutil
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from players import paused, played_out, settled, stepped, wait

import swarm3d
from swarm3d._errors import InputError
from swarm3d.runs._journal import JournalWriter
from swarm3d.ui import _recordings
from swarm3d.ui._document import open_document
from swarm3d.ui._recordings import kept_recordings, recordings_folder
from swarm3d.ui._review._saving import save_run

EAST = "<i>east</i>"
WEST = '[[exits]]\nname = "west"\nbox = [[0.0, -0.5, -0.5], [0.3, 6.5, 2.0]]\n'


def with_more(path, text):
    path.write_text(path.read_text() + text)
    return path


@pytest.mark.parametrize("fps", [0, 3])
def test_a_live_run_scrubs_back_and_ends_as_the_command_does(player, hall, tmp_path, fps):
    expected = swarm3d.run(swarm3d.load_scenario(hall(fps=fps or 10)), out=tmp_path / "out")
    assert stepped(player, hall(fps=fps), 60).started
    player.seek(1.0)
    back = settled(player)
    assert (back.moment.time, back.extent.newest) == (1.0, 3.0)
    assert back.moment.bound_for.tolist() == [0] * 6
    frame = expected.frame(fps or 10)
    np.testing.assert_array_equal(back.moment.frame.positions, frame.positions)
    player.step_back()
    assert settled(player).moment.time == pytest.approx(1 - 1 / (fps or 10))
    end = played_out(player)
    assert end.moment.summary["evacuation_s"] == expected.summary["evacuation_s"]
    wait(player, lambda now: now.jobs and not now.jobs["packing"].busy)
    (folder,) = kept_recordings()
    assert not (folder / "run.journal").exists()
    assert swarm3d.open_run(folder).to_dataframe().equals(expected.to_dataframe())
    player.seek(1.0)
    np.testing.assert_array_equal(settled(player).moment.frame.positions, frame.positions)


def test_a_change_is_made_at_the_newest_time_and_happens_again(player, hall):
    stepped(player, with_more(hall(), WEST), 10)
    player.seek(0.0)
    player.apply(close="west")
    now = settled(player)
    assert [(event.time, event.close) for event in now.changes] == [(0.5, "west")]
    assert (now.moment.time, now.moment.closed) == (0.5, {"west"})
    assert "done at 0:00.50" in now.refusal.message
    player.apply(close="north")
    assert "north" in settled(player).refusal.message
    player.step_back()
    assert (settled(player).moment.closed, len(player.snapshot.changes)) == (set(), 1)
    first = played_out(player)
    assert first.moment.by_sink[EAST] >= 3
    player.reset()
    assert (settled(player).changes, player.snapshot.started) == ((), False)
    again = played_out(player).moment
    assert (again.time, again.by_sink) == (first.moment.time, first.moment.by_sink)
    saved = swarm3d.open_run(first.extent.folder)
    assert [event.close for event in saved.scenario.events] == ["west"]


def test_a_dragged_goal_gives_one_event_for_each_step(player, flight):
    stepped(player, flight(), 2)
    for place in ([6, 1, 2], [6, 2, 2], None, [6, 3, 2]):
        if place is None:
            player.step()
            continue
        player.move_goal("<u>pad</u>", np.array(place, float))
        now = wait(player, lambda now, p=place: now.moment.frame.goals[0].tolist() == p)
    assert [(e.time, e.position) for e in now.changes] == [(0.1, [6, 2, 2]), (0.15, [6, 3, 2])]
    assert tuple(now.extent.scenario.events) == now.changes
    for time, place in ((0.1, [6, 2, 2]), (0.0, [8, 0, 2])):
        player.seek(time)
        assert settled(player).moment.frame.goals[0].tolist() == place


def test_only_a_run_that_has_begun_is_kept_and_closing_keeps_it(player, hall):
    stepped(player, hall(), 0)
    player.apply(close=EAST)
    stepped(player, hall(), 0)
    assert not recordings_folder().exists()
    stepped(player, hall(), 4)
    stepped(player, hall(), 20)
    player.close()
    player.join()
    runs = [swarm3d.open_run(folder) for folder in kept_recordings()]
    assert [run.summary["simulated_s"] for run in runs] == [1.0, 0.2]
    assert (runs[0].summary["status"], len(runs[0].times)) == ("interrupted", 11)


def test_old_recordings_go_unless_they_are_open_or_the_users(hall, monkeypatch):
    def record():
        timeline = open_document(str(hall())).timeline
        timeline.step()
        timeline.close()
        return timeline.extent().folder

    monkeypatch.setattr(_recordings, "MOST_KEPT", 2)
    looked_at = record()
    other_window = open_document(str(looked_at)).timeline
    (with_export := record()).joinpath("mine.csv").touch()
    saved = save_run(other_window.recording(), recordings_folder() / "mine", lambda *_: None)
    later = [record() for _ in range(3)]
    assert kept_recordings() == [later[2], later[1], with_export, looked_at]
    other_window.close()
    monkeypatch.setattr(_recordings, "MOST_BYTES", 1)
    assert [record(), with_export] == kept_recordings()
    assert saved.exists()


@pytest.mark.parametrize("trouble", ["full", "nearly full", "no folder"])
def test_trouble_with_the_disk_loses_neither_view_nor_result(player, hall, monkeypatch, trouble):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if trouble == "no folder":
        recordings_folder().touch()
    elif trouble == "nearly full":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    stepped(player, hall(), 10)
    monkeypatch.setattr(JournalWriter, "_add", full)
    end = played_out(player)
    assert "is not recorded from" in end.problem.message
    assert (end.broken, end.moment.left, end.document.timeline.recording()) == (False, 6, None)
    player.seek(0.3)
    shown = {"full": 0.3, "nearly full": 0.0, "no folder": end.moment.time}[trouble]
    assert settled(player).moment.time == shown


def test_after_a_failing_step_the_run_still_scrubs_and_opens(player, hall, monkeypatch):
    def fail(simulation):
        raise InputError("model 'mine' failed")

    good = stepped(player, hall(), 11).moment
    monkeypatch.setattr(swarm3d.Simulation, "step", fail)
    player.step()
    now = settled(player)
    assert (now.problem.message, now.broken, now.moment) == ("model 'mine' failed", True, good)
    player.seek(0.2)
    assert settled(player).moment.time == 0.2
    player.seek(9)
    assert settled(player).moment is good
    assert swarm3d.open_run(kept_recordings()[0]).times[-1] == 0.5


def test_play_waits_for_the_last_load_and_cancel_does_not(player, hall):
    began, go = threading.Event(), threading.Event()

    def stuck(progress):
        began.set()
        go.wait()
        return paused(hall(name="stuck"))(progress)

    player.load(stuck)
    began.wait()
    player.toggle()
    player.cancel_opening()
    assert (player.snapshot.loading, player.snapshot.will_play) == (None, False)
    player.load(stuck)
    player.toggle()
    player.load(lambda progress: paused(hall(name="last"))(progress))
    go.set()
    assert wait(player, lambda now: now.started).document.name == "last"


def test_the_run_plays_on_during_a_job_which_can_be_cancelled(player, hall):
    def endless(progress):
        while True:
            progress("Thinking", 0.5)
            threading.Event().wait(0.002)

    stepped(player, hall(), 0)
    player.start_job("long", endless)
    wait(player, lambda now: now.jobs["long"].busy == ("Thinking", 0.5))
    assert played_out(player).jobs["long"].busy
    player.cancel_job("long")
    assert player.snapshot.jobs["long"].busy is None
    wait(player, lambda now: not now.jobs["packing"].busy)


def test_people_whom_a_source_has_not_let_in_are_not_inside(player, hall):
    path = with_more(hall(duration=3.2), "count = 8\narrivals = { rate = 1.0, start = 0.5 }\n")
    live = stepped(player, path, 40).moment  # due at 0.5 and 1.5 s
    end = played_out(player)
    player.seek(2.0)
    for moment in (live, settled(player).moment):
        assert (moment.time, moment.inside, moment.awaited) == (2.0, 2, 6)
    saved = open_document(str(end.extent.folder)).timeline
    saved.seek(99)
    assert (saved.moment().inside, saved.moment().awaited) == (3, 5)


def test_saving_replaces_nothing_and_leaves_nothing_if_cancelled(recorded, tmp_path):
    def cancel(*_):
        raise KeyboardInterrupt

    run = swarm3d.open_run(recorded())
    with pytest.raises(InputError, match="already exists"):
        save_run(run, run.path, cancel)
    with pytest.raises(KeyboardInterrupt):
        save_run(run, tmp_path / "copy", cancel)
    assert not (tmp_path / "copy").exists()
