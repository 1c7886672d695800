import signal
import subprocess
import sys

import pytest

from swarm3d._errors import InputError
from swarm3d.ui import _display
from swarm3d.ui._app import main

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")

# Says when the window shows people in motion.
WATCHED = """
import sys
from swarm3d.ui import _app
from swarm3d.ui._explore import _viewport
_viewport.Viewport.show_moment = lambda *_: print("playing", flush=True)
sys.exit(_app.main(sys.argv[1]))
"""


@on_linux
def test_no_display_is_bad_input(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"no display.*swarm3d run"):
        main(None)


@on_linux
def test_a_qt_that_would_abort_is_bad_input(monkeypatch):
    monkeypatch.setattr(_display, "has_display", lambda: True)
    monkeypatch.setenv("QT_QPA_PLATFORM", "missing")
    with pytest.raises(InputError, match="apt-get install"):
        main(None)


@on_linux
@pytest.mark.skipif(not _display.has_display(), reason="needs a display: use xvfb-run")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_closes_the_window_quietly(hall, stop):
    command = [sys.executable, "-c", WATCHED, str(hall())]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
        assert process.stdout.readline() == "playing\n"
        process.send_signal(stop)
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 130
    assert "Traceback" not in errors


@on_linux
@pytest.mark.skipif(not _display.has_display(), reason="needs a display: use xvfb-run")
@pytest.mark.parametrize(
    ("version", "cause"), [("2.0", "2.1 is not available"), ("2.1", "lacks floating-point")]
)
def test_an_opengl_that_cannot_draw_the_layers_says_what_to_install(monkeypatch, version, cause):
    monkeypatch.setenv("LIBGL_ALWAYS_SOFTWARE", "1")
    monkeypatch.setenv("__GLX_VENDOR_LIBRARY_NAME", "mesa")
    monkeypatch.setenv("MESA_GL_VERSION_OVERRIDE", version)
    monkeypatch.setenv("MESA_EXTENSION_OVERRIDE", "-GL_ARB_texture_float")
    with pytest.raises(InputError, match=f"{cause}.*apt-get install libgl1"):
        _display.require_display()
