"""The words drawn over the view. Pillow sets them, because a picture is made without Qt."""

from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from .. import _palette as palette

LONGEST_TAG = 28  # characters
EXIT_SIGN, GOAL_SIGN, CLOSED_SIGN = "#0d7a48", "#7a5c08", "#2a2d34"


def tag(name: str, colour: str, dot: str, scale: float) -> Image.Image:
    """The name on a sign, with a point at the middle of its lower edge. `dot` may be empty."""
    font = ImageFont.truetype(palette.BOLD_FONT, 11 * scale)
    name, inset = one_line(name, LONGEST_TAG + len(": closed")), 13 * scale * bool(dot)
    width, height, tip = font.getlength(name) + 12 * scale + inset, 17 * scale, 5 * scale
    image, pen = card(width, height + tip, height, colour, 4 * scale)
    middle = image.width / 2
    point = [(middle - tip, height - 1), (middle + tip, height - 1), (middle, height + tip)]
    pen.polygon(point, colour)
    if dot:
        pen.rectangle([4 * scale, 3 * scale, 14 * scale, 13 * scale], dot, "white")
    pen.text((middle + inset / 2, height / 2), name, "white", font, anchor="mm")
    return image


def caption(title: str, lines: Sequence[str], scale: float, *, light: bool = False) -> Image.Image:
    look = palette.LIGHT if light else palette.DARK
    bold = ImageFont.truetype(palette.BOLD_FONT, 17 * scale)
    regular = ImageFont.truetype(palette.REGULAR_FONT, 13 * scale)
    rows = [(one_line(title, 60), bold), *((line, regular) for line in lines)]
    width = max(font.getlength(text) for text, font in rows) + 28 * scale
    height = (20 + 22 * len(rows)) * scale
    image, pen = card(width, height, height, look.card, 7 * scale)
    for row, (text, font) in enumerate(rows):
        pen.text((14 * scale, (21 + 22 * row) * scale), text, look.ink, font, anchor="lm")
    return image


def card(
    width: float, height: float, filled: float, colour: str, rounding: float
) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    image = Image.new("RGBA", (round(width), round(height)))
    pen = ImageDraw.Draw(image)
    pen.rounded_rectangle((0, 0, image.width - 1, round(filled) - 1), round(rounding), colour)
    return image, pen


def one_line(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else text[: longest - 1] + "…"
