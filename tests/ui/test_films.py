import os
import struct
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageSequence
from windows import pixels

import swarm3d
from swarm3d._errors import InputError
from swarm3d.ui._output._filming import Script
from swarm3d.ui._output._films import write_film
from swarm3d.ui._output._output_dialog import OutputDialog
from swarm3d.ui._output._render import render_film
from swarm3d.ui._output._resampled import Resampled
from swarm3d.ui._timelines import RecordedTimeline

SIZE = (320, 180)


def read(path):
    """The frames and the seconds they last: a GIF's by Pillow, an MP4's from its own header."""
    if path.suffix == ".gif":
        with Image.open(path) as film:
            frames = [(f.convert("RGB"), f.info["duration"]) for f in ImageSequence.Iterator(film)]
        return np.array([image for image, _ in frames], int), sum(ms for _, ms in frames) / 1000
    data = path.read_bytes()
    per_second, ticks = struct.unpack_from(">II", data, data.index(b"mvhd") + 16)
    width, height = struct.unpack_from(">HxxH", data, data.index(b"tkhd") + 80)
    decode = ["ffmpeg", "-v", "error", "-i", f"file:{path}", "-f", "rawvideo", "-pix_fmt", "rgb24"]
    raw = subprocess.run([*decode, "-"], capture_output=True, check=True).stdout
    frames = np.frombuffer(raw, np.uint8).reshape(-1, height, width, 3)
    return np.array(frames, int), ticks / per_second


def sliding(count):
    for step in range(count):
        image = Image.new("RGB", SIZE, (20, 24, 32))
        image.paste((230, 60, 30), (10 * step, 80, 10 * step + 20, 100))
        yield image


def people_at(frames):
    """The mean column of those who walk at full speed, who are blue."""
    blue = (frames[..., 2] - frames[..., 0] > 80) & (frames[..., 2] > frames[..., 1])
    moved = blue & ~blue.all(axis=0)  # the legend is blue too
    return np.array([np.nonzero(each)[1].mean() for each in moved])


@pytest.mark.parametrize("suffix", [".mp4", ".gif"])
def test_any_images_become_a_film_in_their_own_colours(tmp_path, suffix):
    out = tmp_path / f"-100%d: a{suffix}".replace(":", ":" * (os.name == "posix"))
    assert write_film(sliding(24), out, fps=12) == 24
    frames, seconds = read(out)
    assert frames.shape == (24, 180, 320, 3) and seconds == pytest.approx(2, abs=0.02)
    for step, frame in enumerate(frames):
        assert frame[90, 10 * step + 10] == pytest.approx([230, 60, 30], abs=8)
        assert frame[20, 20] == pytest.approx([20, 24, 32], abs=4)


@pytest.mark.parametrize("suffix", [".mp4", ".gif"])
def test_a_film_that_is_broken_off_leaves_the_earlier_one(tmp_path, suffix):
    def interrupted():
        yield from sliding(10)
        raise KeyboardInterrupt

    (out := tmp_path / f"a{suffix}").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_film(interrupted(), out, fps=10)
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "earlier"


def test_between_sparse_frames_people_are_where_a_dense_recording_has_them(recorded):
    dense, sparse = (swarm3d.open_run(recorded(f"at{fps}", fps=fps)) for fps in (20, 1))
    times = dense.times[dense.times >= 2]  # once everyone is up to speed
    times = times[times <= sparse.times[-1]]
    truth, film = RecordedTimeline(dense), RecordedTimeline(Resampled(sparse, times))
    for time in times:
        truth.advance(time)
        film.advance(time)
        true, filmed = truth.moment(), film.moment()
        assert (filmed.inside, filmed.left) == (true.inside, true.left)
        assert filmed.frame.positions == pytest.approx(true.frame.positions, abs=0.05)
    assert true.left > 0


def test_the_command_films_with_no_display_and_people_move_in_every_frame(recorded):
    folder = recorded(fps=1)
    flags = "--size 320x180 --start 2 --end 5 --speed 2 --fps 10 --azimuth 0 --no-caption"
    command = [sys.executable, "-m", "swarm3d", "render", ".", "--out", "a.gif", *flags.split()]
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    done = subprocess.run(command, cwd=folder, env=bare, check=True, capture_output=True, text=True)
    frames, seconds = read(folder / "a.gif")
    assert frames.shape == (16, 180, 320, 3) and seconds == pytest.approx(1.6)
    assert "1.6 s, 16 frames" in done.stdout and (np.diff(people_at(frames)) > 0).all()


def test_half_an_orbit_shows_the_exit_on_the_other_side(recorded, tmp_path):
    run, script = swarm3d.open_run(recorded()), Script(fps=2, speed=1, end=1, orbit=180)
    render_film(run, tmp_path / "a.mp4", script, size=SIZE, azimuth=0, caption=False)
    frames, _ = read(tmp_path / "a.mp4")
    green = frames[..., 1] - frames[..., [0, 2]].max(axis=3) > 25
    first, _, last = (np.median(np.nonzero(each)[1]) - SIZE[0] / 2 for each in green)
    assert first > 40 and last < -40


def test_a_bad_script_is_refused_and_nothing_is_written(recorded, tmp_path):
    run, out = swarm3d.open_run(recorded(duration=2)), tmp_path / "films" / "a.mp4"
    nan = float("nan")
    for key, value in [("fps", 0), ("speed", nan), ("start", 3), ("end", nan), ("orbit", nan)]:
        with pytest.raises(InputError, match=f"^{key}:"):
            render_film(run, out, Script(**{key: value}))
    for key, value in [("size", (321, 180)), ("storey", "attic"), ("zoom", 0)]:
        with pytest.raises(InputError, match=f"^{key}:"):
            render_film(run, out, Script(), **{key: value})
    assert not out.parent.exists()


@pytest.fixture
def dialog_of(window, tmp_path):
    def show(action, name):
        action.trigger()
        dialog = next(each for each in window.findChildren(OutputDialog) if each.isVisible())
        dialog.destination.field.setText(str(tmp_path / "made" / name))
        return dialog

    return show


def finish(dialog, until):
    dialog.go.click()
    until(lambda: not dialog.shown.busy)
    return dialog.report.toPlainText()


def test_the_window_films_a_live_run_and_can_cancel(
    window, open_at_start, hall, dialog_of, until, tmp_path
):
    open_at_start(hall())
    window.viewport.orbit(180 - window.viewport.view.camera.azimuth, 0)
    dialog = dialog_of(window.outputs.film_action, "a.mp4")
    dialog.sizes.setCurrentIndex(0)
    dialog.speed.setCurrentIndex(dialog.speed.findData(0.25))
    dialog.go.click()
    until(lambda: "Drawing frame" in dialog.shown.text and dialog.shown.share)
    dialog.leave.click()
    until(lambda: dialog.shown.cancelled)
    assert not list((tmp_path / "made").iterdir())
    dialog.speed.setCurrentIndex(dialog.speed.findData(1))
    for box, value in ((dialog.start, 2), (dialog.end, 4), (dialog.fps, 2)):
        box.setValue(value)
    assert "5 frames" in finish(dialog, until)
    frames, _ = read(tmp_path / "made" / "a.mp4")
    assert frames.shape == (5, 360, 640, 3)
    assert (np.diff(people_at(frames)) < -5).all()  # seen from behind, as in the window


def test_a_larger_screenshot_shows_what_the_window_shows(
    window, open_at_start, recorded, dialog_of, until, tmp_path
):
    open_at_start(recorded())
    window.resize(window.minimumSizeHint())
    window.viewport.orbit(70, 10)
    until(lambda: window.viewport.polished)
    seen = pixels(window)
    dialog = dialog_of(window.outputs.screenshot_action, "a.png")
    dialog.sizes.setCurrentIndex(1)
    dialog.caption.setChecked(False)
    assert "Wrote" in finish(dialog, until)
    with Image.open(tmp_path / "made" / "a.png") as picture:
        assert picture.size == (2 * seen.shape[1], 2 * seen.shape[0])
        differing = np.abs(np.asarray(picture.reduce(2), int) - seen).max(axis=2) > 60
    assert differing.mean() < 0.01
    assert "already exists" in finish(dialog, until)


def test_the_report_of_a_live_run_has_its_live_changes_and_is_offered(
    window, open_at_start, hall, dialog_of, until, tmp_path, monkeypatch
):
    shown = []
    monkeypatch.setattr("PyQt6.QtGui.QDesktopServices.openUrl", lambda url: not shown.append(url))
    open_at_start(hall(duration=12))
    window.player.apply(close="<i>east</i>")
    dialog = dialog_of(window.outputs.report_action, "a.html")
    assert "Warning" in finish(dialog, until)  # with its exit open, the hall empties in 8 s
    assert "time limit" in (tmp_path / "made" / "a.html").read_text("utf-8")
    dialog.view.click()
    assert [url.toLocalFile() for url in shown] == [(tmp_path / "made" / "a.html").as_posix()]


def test_a_missing_ffmpeg_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt-get install ffmpeg"):
        write_film(sliding(2), tmp_path / "film.mp4", fps=10)
    assert not list(tmp_path.iterdir())
