"""Filling in a report's template."""

from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from swarm3d._errors import InputError
from swarm3d._writing import replacing


def check_name(out: Path) -> None:
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: a report is an HTML file. End its name in .html.")


def write_page(out: Path, package: str, template: str, **values: Any) -> None:
    """The template may import from parts.html.j2, and is given `style` and `reported_by`."""
    own = files("swarm3d.analysis")
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (own / name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = pages.from_string((files(package) / template).read_text("utf-8")).render(
        style=(own / "report.css").read_text("utf-8"),
        reported_by=f"swarm3d {version('swarm3d')}",
        **values,
    )
    with replacing(out) as draft:
        draft.write_text(page, encoding="utf-8", errors="backslashreplace")
