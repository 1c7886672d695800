"""The light and the dark look of the widgets, and their icons."""

import html
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template
from typing import Any, Literal, cast

from PyQt6.QtCore import QDir, Qt
from PyQt6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PyQt6.QtWidgets import QApplication, QLabel, QProxyStyle, QStyle

from ._palette import BOLD_FONT, REGULAR_FONT

ART = Path(__file__).with_name("_art")


@dataclass(frozen=True, kw_only=True)
class Colours:
    page: str  # behind the start page
    panel: str
    strip: str  # a dock's title
    raised: str  # buttons and menus
    field: str  # where text is typed
    hover: str
    chosen: str  # behind what is selected or switched on
    border: str
    line: str  # between panels
    text: str
    muted: str
    faint: str
    disabled: str
    handle: str
    accent: str
    primary: str  # bears white text
    primary_hover: str
    good: str
    warning: str
    error: str
    alarm: str  # behind a problem


DARK = Colours(
    page="#14171e",
    panel="#1e222a",
    strip="#191c23",
    raised="#2b313c",
    field="#14171e",
    hover="#353c49",
    chosen="#24436b",
    border="#3a4250",
    line="#0e1015",
    text="#e9ecf1",
    muted="#9aa4b4",
    faint="#7a8496",
    disabled="#5b6473",
    handle="#e9ecf1",
    accent="#4a9eff",
    primary="#2670cc",
    primary_hover="#3580de",
    good="#1fcf7c",
    warning="#ffb347",
    error="#ff8585",
    alarm="#57262a",
)
LIGHT = Colours(
    page="#eceff4",
    panel="#f5f6f9",
    strip="#e9ecf1",
    raised="#ffffff",
    field="#ffffff",
    hover="#e4e8ef",
    chosen="#d3e4fb",
    border="#ccd2dc",
    line="#d3d8e0",
    text="#1b2029",
    muted="#566072",
    faint="#7a8496",
    disabled="#a3abb8",
    handle="#1f66c1",
    accent="#1f66c1",
    primary="#1f66c1",
    primary_hover="#1857a8",
    good="#087443",
    warning="#9a5400",
    error="#bf2430",
    alarm="#fbdadc",
)

Tone = Literal["text", "muted", "disabled", "accent", "good", "warning", "error"]
_NICKNAMES = {
    "play": "mdi6.play",
    "pause": "mdi6.pause",
    "step": "mdi6.step-forward",
    "reset": "mdi6.skip-previous",
}
_shown: Colours | None = None
_inks: dict[str, QColor] = {}  # icons hold on to these, so changing one recolours them all


class _Habits(QProxyStyle):
    def styleHint(self, hint: QStyle.StyleHint, *args: Any, **kwargs: Any) -> int:
        # A click on a slider goes to that place, as in a video player.
        if hint == QStyle.StyleHint.SH_Slider_AbsoluteSetButtons:
            return cast(int, Qt.MouseButton.LeftButton.value)
        return super().styleHint(hint, *args, **kwargs)


def colours() -> Colours:
    """Of the present theme. Ask each time that you paint."""
    return _shown or DARK


def apply_theme(application: QApplication, *, light: bool | None = None) -> None:
    """Without `light`, the theme stays as it is, which at first is dark."""
    global _shown
    wanted = colours() if light is None else LIGHT if light else DARK
    if wanted is _shown:
        return
    if _shown is None:
        QDir.addSearchPath("swarm3d", str(ART))
        application.setStyle(_Habits("Fusion"))
        for path in (REGULAR_FONT, BOLD_FONT):
            QFontDatabase.addApplicationFont(path)
        font = QFont("Open Sans")
        font.setPixelSize(13)
        application.setFont(font)
    _shown = wanted
    for tone, ink in _inks.items():
        ink.setRgb(QColor(getattr(wanted, tone)).rgb())
    application.setPalette(_palette(wanted))
    sheet = Template((ART / "theme.qss").read_text("utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(wanted)))


def _palette(theme: Colours) -> QPalette:
    palette, role = QPalette(QColor(theme.raised), QColor(theme.panel)), QPalette.ColorRole
    for each, colour in {
        role.Base: theme.field,
        role.AlternateBase: theme.panel,
        role.Mid: theme.border,
        role.Highlight: theme.accent,
        role.HighlightedText: "white",
        role.Link: theme.accent,
        role.PlaceholderText: theme.muted,
        role.ToolTipBase: theme.raised,
        role.ToolTipText: theme.text,
    }.items():
        palette.setColor(each, QColor(colour))
    for text in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(text, QColor(theme.text))
        palette.setColor(QPalette.ColorGroup.Disabled, text, QColor(theme.disabled))
    return palette


def icon(name: str, tone: Tone = "text") -> QIcon:
    """By its name in QtAwesome, such as "mdi6.door-open". It follows the theme."""
    ink, faded = (
        _inks.setdefault(each, QColor(getattr(colours(), each))) for each in (tone, "disabled")
    )
    # Drawn as text, an icon would get the coloured fringes of subpixel lettering.
    options = {"color": ink, "color_disabled": faded, "draw": "path", "scale_factor": 1.1}
    return cast(QIcon, _symbols().icon(_NICKNAMES.get(name, name), **options))


@cache
def _symbols() -> Any:
    """Only the one font that we use: loading all of QtAwesome's delays the start."""
    # QtAwesome takes whichever binding of Qt is already imported, so it must come after ours.
    import qtawesome

    fonts = Path(qtawesome.__file__).with_name("fonts")
    names = (next(fonts.glob(f"materialdesignicons6*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", *names))


def application_icon() -> QIcon:
    return QIcon(str(ART / "swarm3d.svg"))


def tip(text: str) -> str:
    """A tooltip that shows a user's text as it is. Qt would read markup in it."""
    return f"<span style='white-space: pre-wrap'>{html.escape(text)}</span>"


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    """Always plain text: Qt would read a user's name such as '<b>' as markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setObjectName(look)
    if wrap:
        widget.setWordWrap(True)
        widget.setMinimumWidth(1)  # a long word must not widen the window
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget
