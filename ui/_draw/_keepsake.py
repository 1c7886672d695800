"""A copy of the surface's colours and depths. Software OpenGL copies far faster than it draws."""

from typing import Any

import OpenGL.raw.GL.VERSION.GL_3_0 as GL_3_0  # all of OpenGL.GL takes far longer to import
from OpenGL.error import Error as OpenGLError
from vispy import gloo
from vispy.gloo import gl

RGBA8 = 0x8058
SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "gdi generic", "basic render")


def is_software() -> bool:
    renderer = gl.glGetParameter(gl.GL_RENDERER).lower()
    return any(name in renderer for name in SOFTWARE)


class Keepsake:
    """VisPy owns the buffers and frees them, but cannot copy between them."""

    def __init__(self) -> None:
        self._copy: Any = None
        self._handle, self._size = 0, (0, 0)
        self._works = True

    def keep(self, size: tuple[int, int]) -> bool:
        """False where the driver cannot."""
        if self._works:
            try:
                if size != self._size:
                    self._allocate(size)
                self._blit(GL_3_0.GL_DRAW_FRAMEBUFFER)
                # PyOpenGL raises only where it knows the kind of context.
                self._works = gl.glGetError() == gl.GL_NO_ERROR
            except OpenGLError:
                self._works = False
        return self._works

    def restore(self) -> None:
        self._blit(GL_3_0.GL_READ_FRAMEBUFFER)

    def _allocate(self, size: tuple[int, int]) -> None:
        gloo.flush()
        # Depths are copied only between buffers of one format.
        stencil = gl.glGetParameter(gl.GL_STENCIL_BITS) > 0
        depth = GL_3_0.GL_DEPTH24_STENCIL8 if stencil else gl.GL_DEPTH_COMPONENT
        self._copy = gloo.FrameBuffer(gloo.RenderBuffer(size[::-1]), gloo.RenderBuffer(size[::-1]))
        with self._copy:
            gloo.flush()
            self._handle, self._size = _bound(), size
            for place, storage in (
                (gl.GL_COLOR_ATTACHMENT0, RGBA8),
                (gl.GL_DEPTH_ATTACHMENT, depth),
            ):
                buffer = gl.glGetFramebufferAttachmentParameter(
                    gl.GL_FRAMEBUFFER, place, gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
                )
                gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, int(buffer))
                gl.glRenderbufferStorage(gl.GL_RENDERBUFFER, storage, *size)
            if stencil:
                gl.glFramebufferRenderbuffer(
                    gl.GL_FRAMEBUFFER, gl.GL_STENCIL_ATTACHMENT, gl.GL_RENDERBUFFER, int(buffer)
                )

    def _blit(self, role: int) -> None:
        """The copy takes one role, and the surface keeps the other."""
        gloo.get_current_canvas().context.flush_commands()
        surface, whole = _bound(), (0, 0, *self._size)
        parts = gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT
        gl.glBindFramebuffer(role, self._handle)
        try:
            GL_3_0.glBlitFramebuffer(*whole, *whole, parts, gl.GL_NEAREST)
        finally:
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, surface)


def _bound() -> int:
    return int(gl.glGetParameter(gl.GL_FRAMEBUFFER_BINDING))
