"""The colours and lettering that the window and the pictures share."""

import colorsys
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats

PANEL = "#1e222a"
RAISED = "#2b313c"
BORDER = "#3a4250"
SKY = "#232a36"
HORIZON = "#10131a"
TEXT = "#e9ecf1"
MUTED = "#9aa4b4"
ACCENT = "#4a9eff"
EXIT = "#1fcf7c"
WARNING = "#ffb347"
GOAL = "#ffd23f"
GRID = "#8fa6c8"

# Red through yellow to blue has no red against green, and no dark end to lose on a dark ground.
SPEED_COLOURS = ("#e5301f", "#ff8a1e", "#ffe45c", "#7fdcf5", "#2f8cff")
TOP_SPEED = 1.6  # m/s at the last colour

ROBOT_SPEEDS = (0.0, 0.5, 1.0, 2.0, 4.0)  # m/s at each colour, where there are no people

# The colours of each list stay apart for the colour blind. A test holds them to that.
ROBOT_COLOURS = ("#3fd2ff", "#ff5d73", "#ccff88", "#7755ee", "#bb8800", "#ffee22")
# People take red, yellow and blue.
ROBOT_COLOURS_AMONG_PEOPLE = ("#dd33aa", "#ddffbb", "#88aa77")
DENSITY_COLOURS = ("#2f6fe0", "#7fdcf5", "#f4f4e0", "#ffd23f", "#f57a1e", "#c4143c")
UNKNOWN = "#8a94a6"
CLOSED = "#ff7a1a"
OBSTACLE = "#b08c70"
WALKABLE, NO_ROUTE = "#58c9b9", "#d6249f"

# VisPy ships these, so text looks the same on a machine with no fonts.
REGULAR_FONT = str(files("vispy") / "util/fonts/data/OpenSans-Regular.ttf")
BOLD_FONT = str(files("vispy") / "util/fonts/data/OpenSans-Bold.ttf")


class Look(NamedTuple):
    """The view's own colours under a theme."""

    sky: str
    horizon: str
    card: str
    ink: str  # for words and marks on the backdrop
    muted: str
    grid: str
    field: str  # a floor in open space: like the backdrop, so the grid and the trails show on it
    tone: float  # by which agents' colours are multiplied, to stand out from the backdrop

    def toned(self, colour: str) -> str:
        return "#" + bytes(round(255 * self.tone * share) for share in rgb(colour)).hex()


DARK = Look(SKY, HORIZON, HORIZON + "d8", TEXT, MUTED, GRID, "#2c3442", 1.0)
LIGHT = Look("#dfe6f0", "#fafbfd", "#ffffffe6", "#1b2230", "#535d6d", "#3d5273", "#dfe3ea", 0.82)


def rgb(colour: str) -> tuple[float, ...]:
    """'#rrggbb' as three shares from 0 to 1."""
    return tuple(channel / 255 for channel in bytes.fromhex(colour[1:]))


def group_colour(index: int, *, among_people: bool) -> str:
    """Of the robots' groups, in order. Past the list, hues a golden angle apart never repeat."""
    listed = ROBOT_COLOURS_AMONG_PEOPLE if among_people else ROBOT_COLOURS
    if index < len(listed):
        return listed[index]
    shares = colorsys.hsv_to_rgb(index * 0.381966 % 1, 0.45, 1.0)
    return "#" + bytes(round(255 * share) for share in shares).hex()


def speed_colours(shares: Floats) -> Floats:
    """(n, 3) RGB from 0 to 1 for (n,) shares of the way along the scale of speeds."""
    stops = np.linspace(0, 1, len(SPEED_COLOURS))
    channels = np.array([rgb(colour) for colour in SPEED_COLOURS]).T
    return np.column_stack([np.interp(shares, stops, channel) for channel in channels])
