import threading

import pytest
from PyQt6.QtCore import Qt
from windows import drop

import swarm3d
from swarm3d.ui._display import has_display
from swarm3d.ui._player import Player
from swarm3d.ui._window import Window

SCENARIO = """
name = "{name}"
duration = {duration}

[world]
file = "hall.obj"

[record]
fps = {fps}

[[exits]]
name = "<i>east</i>"
box = [[{x}, -0.5, -0.5], [{far}, 6.5, 2.0]]

[[groups]]
name = "visitors"
kind = "pedestrian"
speed = 1.5
positions = {positions}
"""

FLIGHT = """
duration = {duration}
world = {{ builtin = "open" }}

[[goals]]
name = "<u>pad</u>"
position = [8.0, 0.0, 2.0]
radius = {radius}
sink = {sink}

[[groups]]
name = "drones"
kind = "drone"
model = "goto"
positions = {starts}
goals = ["<u>pad</u>"]
visit = "nearest"
"""


def write_hall(folder, *, name="<b>Hall</b>", duration=60, fps=10, roof=False, offset=0.0):
    """A 12 by 6 m floor with six people in the west. Roofed, it is open only to the east."""
    folder.mkdir(exist_ok=True)
    corners = [(x + offset, y, z) for z in (0, 3) for x, y in ((0, 0), (12, 0), (12, 6), (0, 6))]
    faces = ["1 2 3 4", *(["5 6 7 8", "1 2 6 5", "4 3 7 8", "1 4 8 5"] if roof else [])]
    lines = [f"v {x} {y} {z}" for x, y, z in corners] + [f"f {face}" for face in faces]
    (folder / "hall.obj").write_text("\n".join(lines) + "\n")
    positions = [[x + offset, y, 0.0] for x in (1.0, 3.0) for y in (1.5, 3.0, 4.5)]
    text = SCENARIO.format(
        name=name, duration=duration, fps=fps, x=11 + offset, far=12 + offset, positions=positions
    )
    (folder / "hall.toml").write_text(text.replace('.obj"', '.obj"\nunits = "m"\nup = "z"'))
    return folder / "hall.toml"


@pytest.fixture
def hall(tmp_path):
    return lambda **options: write_hall(tmp_path / "hall", **options)


@pytest.fixture
def flight(tmp_path):
    """Drones in open space, bound for one goal 8 m to the east."""

    def write(*, duration=60, sink=False, radius=0.5, abreast=(-1.0, 1.0), more=""):
        path = tmp_path / "flight.toml"
        starts = [[0.0, y, 2.0] for y in abreast]
        text = FLIGHT.format(
            duration=duration, sink=str(sink).lower(), radius=radius, starts=starts
        )
        path.write_text(text + more)
        return path

    return write


@pytest.fixture
def recorded(hall, tmp_path):
    """Runs the hall, and gives the run's folder."""

    def record(folder="out", **options):
        swarm3d.run(swarm3d.load_scenario(hall(**options)), out=tmp_path / folder)
        return tmp_path / folder

    return record


@pytest.fixture
def player():
    player = Player()
    yield player
    player.close()
    player.join()


@pytest.fixture
def display():
    if not has_display():
        pytest.skip("needs a display: use xvfb-run")


@pytest.fixture
def until(display, qtbot):
    # The first simulation compiles its kernels.
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=300_000)


@pytest.fixture
def window(qtbot, until):
    window = Window()
    window.resize(1200, 700)
    window.show()
    window.activateWindow()
    until(window.isActiveWindow)
    yield window
    window.may_leave.clear()
    window.close()
    window.player.join()
    window.deleteLater()


@pytest.fixture
def press(qtbot, window):
    return lambda key, *held: qtbot.keyClick(window, getattr(Qt.Key, f"Key_{key}"), *held)


@pytest.fixture
def open_at_start(window, until, press):
    def open_at_start(path):
        before = window.shown.document
        drop(window, path)
        until(lambda: window.shown.document is not before or window.shown.problem)
        assert window.shown.problem is None
        press("Home")
        until(lambda: not window.shown.playing and window.reviewing.counts.time.text() == "0:00.00")

    return open_at_start


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Tests leave the user's settings, recordings and unsaved work alone."""
    monkeypatch.setenv("SWARM3D_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    assert not [thread for thread in threading.enumerate() if thread.name == "swarm3d player"]
