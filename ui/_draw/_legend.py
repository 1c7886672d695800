"""The legend: a card that explains what is in the scene, and nothing else."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from swarm3d.engine._frame import Frame

from .. import _palette as palette
from .._colouring import LONGEST_ROW, Entry, colour_key
from .._palette import Look
from .._timelines import Moment
from .._view import Shot
from ._lettering import card, one_line
from ._lines_layers import grid_spacing

ROW, SPEED_BAR = 20, 58  # logical pixels of height
FINE = 3  # Pillow does not smooth shapes, so they are drawn larger and shrunk


def entries(shot: Shot, frame: Frame | None, *, collisions: bool) -> tuple[Entry, ...]:
    goals, found = shot.scenery.stage.goals, []
    if frame is not None:
        found += colour_key(shot.scenery, shot.view)
        if collisions:
            found.append(Entry("halo", "", "In collision"))
        if any(not goal.sink for goal in goals):
            found.append(Entry("diamond", palette.GOAL, "Goal"))
        if any(goal.sink for goal in goals):
            found.append(Entry("ring", palette.EXIT, "Sink"))
    if shot.scenery.unbounded:
        found.append(Entry("grid", shot.look.grid, f"{grid_spacing(shot):g} m grid"))
    return tuple(found)


def passing_entries(shot: Shot, moment: Moment) -> list[Entry]:
    """For what comes and goes in a run."""
    selected = shot.view.selected is not None
    rows = (
        (Entry("stripes", palette.CLOSED, "Closed"), bool(moment.closed)),
        (Entry("square", palette.OBSTACLE, "Dropped obstacle"), bool(moment.dropped)),
        (Entry("line", "", "The way so far"), selected and moment.walked is not None),
        (Entry("dashes", "", "The way ahead"), selected and moment.ahead is not None),
    )
    return [row for row, present in rows if present]


def legend(rows: Sequence[Entry], scale: float, look: Look) -> Image.Image:
    font = ImageFont.truetype(palette.REGULAR_FONT, 12 * scale)
    texts = [one_line(row.text, LONGEST_ROW) for row in rows]
    heights = [(SPEED_BAR if row.sign == "speeds" else ROW) * scale for row in rows]
    width = 48 * scale + max(
        156 * scale if row.sign == "speeds" else font.getlength(text + f"    {row.aside}".rstrip())
        for row, text in zip(rows, texts, strict=True)
    )
    height = sum(heights) + 12 * scale
    image, pen = card(width, height, height, look.card, 7 * scale)
    left, top = round(14 * scale), 6 * scale
    for row, text, row_height in zip(rows, texts, heights, strict=True):
        middle, inset = top + ROW * scale / 2, 0.0
        if row.sign == "speeds":
            _speed_bar(image, font, row.ticks, (left, top + 24 * scale), scale, look)
        elif row.sign != "title":
            sign, inset = _sign(row, round(13 * scale), look), 20 * scale
            image.alpha_composite(sign, (left, round(middle - sign.height / 2)))
        pen.text((left + inset, middle), text, look.ink, font, anchor="lm")
        pen.text((width - left, middle), row.aside, look.muted, font, anchor="rm")
        top += row_height
    return image


def _speed_bar(
    image: Image.Image,
    font: ImageFont.FreeTypeFont,
    ticks: Sequence[float],
    corner: tuple[int, float],
    scale: float,
    look: Look,
) -> None:
    (left, top), width, pen = corner, round(176 * scale), ImageDraw.Draw(image)
    colours = palette.speed_colours(np.linspace(0, 1, width)) * look.tone
    bar = np.tile((colours * 255).round().astype(np.uint8), (round(9 * scale), 1, 1))
    image.paste(Image.fromarray(bar), (left, round(top)))
    for share, tick in zip(np.linspace(0, 1, len(ticks)), ticks, strict=True):
        anchor, plus = ("lm", "") if share == 0 else ("rm", "+") if share == 1 else ("mm", "")
        place = (left + share * width, top + 21 * scale)
        pen.text(place, f"{tick:g}{plus}", look.muted, font, anchor=anchor)


def _sign(entry: Entry, side: int, look: Look) -> Image.Image:
    size, colour = FINE * side, look.toned(entry.colour) if entry.colour else look.ink
    image = Image.new("RGBA", (size, size))
    pen, whole = ImageDraw.Draw(image), (0, 0, size - 1, size - 1)

    def at(*shares: float) -> list[float]:
        return [size * share for share in shares]

    if entry.sign == "dot":
        pen.ellipse(at(0.1, 0.1, 0.9, 0.9), colour)
    elif entry.sign == "diamond":
        pen.polygon(at(0.5, 0, 1, 0.5, 0.5, 1, 0, 0.5), colour)
    elif entry.sign == "arrow":
        pen.polygon(at(1, 0.5, 0, 0.15, 0.27, 0.5, 0, 0.85), colour)
    elif entry.sign == "ring":
        pen.ellipse(whole, None, colour, size // 5)
    elif entry.sign == "halo":
        pen.ellipse(whole, colour + "40", colour, size // 10)
    elif entry.sign == "grid":
        pen.rectangle(whole, None, colour, size // 12)
    elif entry.sign in ("square", "stripes"):
        pen.rectangle(whole, colour)
        for shift in (-0.4, 0.4) * (entry.sign == "stripes"):
            pen.line(at(shift, 1, shift + 1, 0), palette.HORIZON, size // 5)
    elif entry.sign in ("line", "dashes"):
        for start, end in [(0.0, 1.0)] if entry.sign == "line" else [(0.0, 0.35), (0.65, 1.0)]:
            pen.line(at(start, 0.5, end, 0.5), colour, size // 5)
    return image.reduce(FINE)
