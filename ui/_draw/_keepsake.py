"""A copy of the surface's colours and depths. Software OpenGL copies far faster than it draws."""

from typing import Any

from OpenGL import GL
from OpenGL.error import Error as OpenGLError
from vispy import gloo

SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "gdi generic", "basic render")


def is_software() -> bool:
    renderer = gloo.gl.glGetParameter(gloo.gl.GL_RENDERER).lower()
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
                self._blit(GL.GL_DRAW_FRAMEBUFFER)
                # PyOpenGL raises only where it knows the kind of context.
                self._works = gloo.gl.glGetError() == gloo.gl.GL_NO_ERROR
            except OpenGLError:
                self._works = False
        return self._works

    def restore(self) -> None:
        self._blit(GL.GL_READ_FRAMEBUFFER)

    def _allocate(self, size: tuple[int, int]) -> None:
        gloo.flush()
        # Depths are copied only between buffers of one format.
        stencil = GL.glGetIntegerv(GL.GL_STENCIL_BITS) > 0
        depth = GL.GL_DEPTH24_STENCIL8 if stencil else GL.GL_DEPTH_COMPONENT
        self._copy = gloo.FrameBuffer(gloo.RenderBuffer(size[::-1]), gloo.RenderBuffer(size[::-1]))
        with self._copy:
            gloo.flush()
            self._handle, self._size = _bound(), size
            for place, storage in (
                (GL.GL_COLOR_ATTACHMENT0, GL.GL_RGBA8),
                (GL.GL_DEPTH_ATTACHMENT, depth),
            ):
                buffer = GL.glGetFramebufferAttachmentParameteriv(
                    GL.GL_FRAMEBUFFER, place, GL.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
                )
                GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, int(buffer))
                GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, storage, *size)
            if stencil:
                GL.glFramebufferRenderbuffer(
                    GL.GL_FRAMEBUFFER, GL.GL_STENCIL_ATTACHMENT, GL.GL_RENDERBUFFER, int(buffer)
                )

    def _blit(self, role: int) -> None:
        """The copy takes one role, and the surface keeps the other."""
        gloo.get_current_canvas().context.flush_commands()
        surface, whole = _bound(), (0, 0, *self._size)
        parts = GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT
        GL.glBindFramebuffer(role, self._handle)
        try:
            GL.glBlitFramebuffer(*whole, *whole, parts, GL.GL_NEAREST)
        finally:
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, surface)


def _bound() -> int:
    return int(GL.glGetIntegerv(GL.GL_FRAMEBUFFER_BINDING))
