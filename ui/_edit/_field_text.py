"""Values as people type and read them."""

import csv
import math
import re
from typing import Any

from swarm3d._errors import InputError
from swarm3d.scenario._files import parse_assignment

from ._draft_values import written

_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"


def typed_value(kind: str, text: str, unit: str = "") -> Any:
    """None for an empty field."""
    if not (text := text.strip()):
        return None
    if kind in ("number", "whole"):
        return _number(text.removesuffix(unit).strip(), whole=kind == "whole")
    if kind == "words":
        words = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
        return [word.strip() for word in words if word.strip()] or None
    if kind == "wholes":
        numbers = [_number(part, whole=True) for part in re.findall(r"[^\s,;\[\]]+", text)]
        return numbers[0] if len(numbers) == 1 else numbers or None
    if kind == "any":
        return parse_assignment("value=" + re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", text))[1]
    return text


def shown_value(kind: str, value: Any) -> str:
    if value is None:
        return ""
    if kind == "words" and isinstance(value, list):
        quoted = ['"' + str(word).replace('"', '""') + '"' for word in value]
        return ", ".join(q if re.search('[,"]', q[1:-1]) else q[1:-1] for q in quoted)
    if kind == "wholes" and isinstance(value, list):
        return ", ".join(map(written, value))
    if isinstance(value, str) and kind == "text":
        return value
    return f"{value:.12g}" if isinstance(value, float) and kind != "any" else written(value)


def _number(typed: str, *, whole: bool) -> float:
    text = re.sub(r"^([-+])\s+", r"\1", typed.replace("\u2212", "-"))
    text = re.sub(r"\s*([.,])\s*", r"\1", text)
    if re.fullmatch(_GROUPED.format(mark="[\\s'\u2019_]") + r"([.,]\d*)?", text):
        text = re.sub("[\\s'\u2019_]", "", text)
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text) and ("." in text) == whole:
        either = text.replace(",", "."), re.sub("[.,]", "", text)
        raise InputError(f"'{typed}' is unclear. Type {float(either[0]):g} or {either[1]}.")
    elif re.fullmatch(_GROUPED.format(mark=",") + r"(\.\d*)?", text):
        text = text.replace(",", "")
    elif re.fullmatch(_GROUPED.format(mark=r"\.") + r"(,\d*|\.\d{3})", text):
        text = text.replace(".", "")
    text = text.replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text, re.ASCII):
        raise InputError(
            f"'{typed[:30]}' is not a number. Type one, such as {12 if whole else 1.5}."
        )
    if not math.isfinite(number := float(text)):
        raise InputError("This number is too large. Type a smaller one.")
    if whole and not number.is_integer():
        raise InputError(f"'{typed[:30]}' has a fraction. Type a whole number.")
    if whole:
        return int(text) if re.fullmatch(r"[-+]?\d{1,30}", text) else int(number)
    return number
