"""The legend: a card that explains what is in the scene, and nothing else."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from swarm3d.engine._frame import Frame
from swarm3d.models._speed_classes import CLASS_BOUNDS, CLASS_COLOURS, CLASS_NAMES

from .. import _palette as palette
from .._view import Shot
from ._lettering import CARD, LONGEST_TAG, card, one_line
from ._lines_layers import grid_spacing

MOST_GROUPS = 8
ROW, SPEED_BAR = 20, 58  # logical pixels of height
FINE = 3  # Pillow does not smooth shapes, so they are drawn larger and shrunk


class Entry(NamedTuple):
    sign: Literal["speeds", "dot", "diamond", "ring", "halo", "grid", "none"]
    colour: str
    text: str


def entries(shot: Shot, frame: Frame | None, *, collisions: bool) -> tuple[Entry, ...]:
    cast, goals, found = shot.scenery.cast, shot.scenery.stage.goals, []
    if frame is not None:
        if cast.has_people and shot.view.speed_classes:
            found += _speed_classes()
        elif cast.has_people:
            found.append(Entry("speeds", "", "Walking speed, m/s"))
        groups = cast.robot_groups
        found += [Entry("dot", group.colour, group.name) for group in groups[:MOST_GROUPS]]
        if len(groups) > MOST_GROUPS:
            found.append(Entry("none", "", f"and {len(groups) - MOST_GROUPS} more"))
        if collisions:
            found.append(Entry("halo", "white", "In collision"))
        if any(not goal.sink for goal in goals):
            found.append(Entry("diamond", palette.GOAL, "Goal"))
        if any(goal.sink for goal in goals):
            found.append(Entry("ring", palette.EXIT, "Sink"))
    if shot.scenery.unbounded:
        found.append(Entry("grid", palette.GRID, f"{grid_spacing(shot):g} m grid"))
    return tuple(found)


def _speed_classes() -> list[Entry]:
    low, high = (f"{bound:.2f}" for bound in CLASS_BOUNDS)
    ranges = (f"under {low}", f"{low} to {high}", f"over {high}")
    return [
        Entry("dot", colour, f"{name.capitalize()}: {speeds} m/s")
        for name, colour, speeds in zip(CLASS_NAMES, CLASS_COLOURS, ranges, strict=True)
    ]


def legend(rows: Sequence[Entry], scale: float) -> Image.Image:
    font = ImageFont.truetype(palette.REGULAR_FONT, 12 * scale)
    texts = [one_line(row.text, LONGEST_TAG) for row in rows]
    heights = [(SPEED_BAR if row.sign == "speeds" else ROW) * scale for row in rows]
    width = max(map(font.getlength, texts)) + 48 * scale
    if rows[0].sign == "speeds":
        width = max(width, 204 * scale)
    height = sum(heights) + 12 * scale
    image, pen = card(width, height, height, CARD, 7 * scale)
    left, top = round(14 * scale), 6 * scale
    for row, text, row_height in zip(rows, texts, heights, strict=True):
        middle = top + ROW * scale / 2
        if row.sign == "speeds":
            pen.text((left, middle), text, palette.TEXT, font, anchor="lm")
            _speed_bar(image, font, left, top + 24 * scale, scale)
        else:
            sign = _sign(row, round(13 * scale))
            image.alpha_composite(sign, (left, round(middle - sign.height / 2)))
            pen.text((left + 20 * scale, middle), text, palette.TEXT, font, anchor="lm")
        top += row_height
    return image


def _speed_bar(
    image: Image.Image, font: ImageFont.FreeTypeFont, left: int, top: float, scale: float
) -> None:
    width, pen = round(176 * scale), ImageDraw.Draw(image)
    colours = palette.speed_colours(np.linspace(0, palette.TOP_SPEED, width))
    bar = np.tile((colours * 255).round().astype(np.uint8), (round(9 * scale), 1, 1))
    image.paste(Image.fromarray(bar), (left, round(top)))
    for share, anchor in ((0, "lm"), (0.25, "mm"), (0.5, "mm"), (0.75, "mm"), (1, "rm")):
        tick = f"{share * palette.TOP_SPEED:g}{'+' if share == 1 else ''}"
        pen.text((left + share * width, top + 21 * scale), tick, palette.MUTED, font, anchor=anchor)


def _sign(entry: Entry, side: int) -> Image.Image:
    size = FINE * side
    image = Image.new("RGBA", (size, size))
    pen, middle, whole = ImageDraw.Draw(image), size / 2, (0, 0, size - 1, size - 1)
    if entry.sign == "dot":
        pen.ellipse((0.1 * size, 0.1 * size, 0.9 * size, 0.9 * size), entry.colour)
    elif entry.sign == "diamond":
        pen.polygon([(middle, 0), (size, middle), (middle, size), (0, middle)], entry.colour)
    elif entry.sign == "ring":
        pen.ellipse(whole, None, entry.colour, size // 5)
    elif entry.sign == "halo":
        pen.ellipse(whole, "#ffffff40", entry.colour, size // 10)
    elif entry.sign == "grid":
        pen.rectangle(whole, None, entry.colour, size // 12)
    return image.reduce(FINE)
