"""The menu entries and keys that move the camera."""

from functools import partial

from .._shell import Shell


def add_navigation(shell: Shell) -> None:
    add, viewport = partial(shell.add_action, "view"), shell.viewport
    add("&Frame all", viewport.frame_all, "F")
    add("From &above", viewport.look_from_above, "T")
    add("Zoom &in", partial(viewport.zoom, 1), "+", "=")
    add("Zoom &out", partial(viewport.zoom, -1), "-")
    add("Orbit left", partial(viewport.orbit, -15, 0), "A")
    add("Orbit right", partial(viewport.orbit, 15, 0), "D")
    add("Orbit up", partial(viewport.orbit, 0, 10), "W")
    add("Orbit down", partial(viewport.orbit, 0, -10), "S")
