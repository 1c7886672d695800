"""Finds out whether a window can open, before Qt does so by aborting the process."""

import os
import re
import subprocess
import sys
from collections.abc import Callable

from swarm3d._errors import InputError

LIBRARIES = (
    "libgl1 libegl1 libglx-mesa0 libgl1-mesa-dri libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxcb-xinerama0 libxcb-image0 libxcb-render-util0 "
    "libdbus-1-3 libfontconfig1 libglib2.0-0"
)
INSTALL = f"On Debian or Ubuntu: sudo apt-get install {LIBRARIES}"
NO_WINDOW = "Without a window, use 'swarm3d run' and 'swarm3d render'."

# What the layers need of OpenGL, tried rather than asked for: drivers claim more than they do.
PROBE = """
from PyQt6.QtGui import QOffscreenSurface, QOpenGLContext
from PyQt6.QtOpenGL import QOpenGLFramebufferObject as Buffer, QOpenGLShader as Shader
from PyQt6.QtOpenGLWidgets import QOpenGLWidget
from PyQt6.QtWidgets import QApplication
application = QApplication([])
context, surface = QOpenGLContext(), QOffscreenSurface()
surface.create()
if not (context.create() and context.makeCurrent(surface)) or context.format().version() < (2, 1):
    raise SystemExit("OpenGL 2.1 is not available")
if context.isOpenGLES():
    raise SystemExit("OpenGL is only available as OpenGL ES")
shader = Shader(Shader.ShaderTypeBit.Fragment)
if not shader.compileSourceCode("#version 120\\nvoid main() { gl_FragColor = vec4(1.0); }"):
    raise SystemExit("OpenGL lacks shaders of GLSL 1.20")
TEXTURE_2D, RGBA32F = 0x0DE1, 0x8814
floats = context.format().version() >= (3, 0) or context.hasExtension(b"GL_ARB_texture_float")
if not (floats and Buffer(8, 8, Buffer.Attachment.Depth, TEXTURE_2D, RGBA32F).isValid()):
    raise SystemExit("OpenGL lacks floating-point frame buffers")
del shader
"""


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def require_display(meanwhile: Callable[[], object] = lambda: None) -> None:
    """`meanwhile` is work to do while another process finds out."""
    if not has_display():
        raise InputError(f"There is no display for the window: DISPLAY is not set. {NO_WINDOW}")
    command, pipe = [sys.executable, "-c", PROBE], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, errors="replace") as probe:
        meanwhile()
        _, said = probe.communicate()
    if probe.returncode == 0:
        return
    if refused := re.search(r"could not connect to display (\S*)", said):
        raise InputError(
            f"The display '{refused[1]}' does not answer. Set DISPLAY to one that does. {NO_WINDOW}"
        )
    known = re.search(r"lib\S+: cannot open shared object|^OpenGL (2.1|is|lacks) .*", said, re.M)
    cause = known[0] if known else "Qt cannot start"
    mend = INSTALL if sys.platform == "linux" else "Update the graphics driver."
    raise InputError(f"The window cannot open: {cause}. {mend}")
