import threading

import pytest
from windows import pixels

import swarm3d
from swarm3d.ui._atlas import Atlas
from swarm3d.ui._overlays import are_prepared, charts


def test_keys_walk_through_storeys_and_colourings(window, until, press):
    changes = {"world.params.storeys": 3, "groups.staff.count": 20}
    window.player.open(swarm3d.load_scenario("building", changes))
    until(lambda: window.shown.document)
    window.player.reset()
    viewport, panel = window.viewport, window.exploring.panel
    viewport.change_view(see_through=True)

    def after(*keys):
        for key in keys:
            press(key)
        return panel.storey.currentText(), viewport.view.cut, viewport.view.see_through

    assert after("I") == ("Ground, 0.0 m", 1.8, False)
    assert after("PageDown", "PageUp") == ("Floor 1, 3.4 m", 5.2, False)
    assert after("PageUp", "PageUp") == ("Floor 2, 6.8 m", 8.6, False)
    assert after("I") == ("All storeys", None, True)
    assert after("I")[0] == "Floor 2, 6.8 m"
    window.exploring.isolate(3.5)
    assert (viewport.view.floor, viewport.view.cut) == (1.8, 5.2)
    assert after("C") == ("All storeys", None, True)
    assert viewport.view.floor is None
    assert after("PageUp")[1] == pytest.approx(5.7)

    seen = [press("K") or viewport.view.colouring for _ in range(5)]
    assert seen == ["density", "group", "exit", "speed_class", "speed"]


def test_overlays_are_made_by_the_player_and_a_failure_leaves_the_run_alone(
    window, until, press, hall, open_at_start, monkeypatch
):
    threads, make = [], Atlas._chart

    def watched(atlas, question):
        threads.append(threading.current_thread())
        if question.subject == "routes":
            raise MemoryError("too large")
        return make(atlas, question)

    def state():
        return window.viewport.shot.scenery, window.viewport.view, window.shown.moment

    monkeypatch.setattr(Atlas, "_chart", watched)
    window.resize(1500, 980)  # for a floor that is clear of the legend
    open_at_start(hall())
    for overlay in ("walkable", "no_route", "routes", "density"):
        press("O")
        assert window.viewport.view.overlay == overlay
        until(lambda: are_prepared(*state()))
        assert ("too large" in charts(*state())[overlay].trouble) == (overlay == "routes")
    press("Period")
    until(lambda: window.shown.moment.time > 0 and are_prepared(*state()))
    red, _, blue = pixels(window)[:-250].transpose(2, 0, 1)
    assert (blue - red > 120).sum() > 500  # level A's blue, on the floor round them
    assert len(threads) == 4
    assert threading.main_thread() not in threads
    assert not window.shown.broken
