"""The layers that draw a scene with OpenGL. They need no Qt."""
