"""The schema's keys, values and complaints, in the words of a form."""

import re
from collections.abc import Mapping
from typing import Any

# By "Table.key", or by the key alone. Any other key is its own label.
_LABELS = {
    "Scenario.duration": "Time limit",
    "Scenario.preset": "Crowd flows",
    "Scenario.record": "Recording",
    "Scenario.safety": "Safety distances",
    "Safety.surfaces": "To surfaces",
    "Safety.people": "Drone to people",
    "Safety.rover_people": "Rover to people",
    "Record.fps": "Frames",
    "WorldSpec.builtin": "World",
    "WorldSpec.ground": "Add a floor at",
    "WorldSpec.units": "Unit",
    "WorldSpec.up": "Up axis",
    "Exit.open": "Open at first",
    "Door.open": "Open at first",
    "Event.close": "Place",
    "Event.open": "Place",
    "Event.slow": "Place",
    "Event.factor": "Speed factor",
    "Group.pre_movement": "Pre-movement",
    "Group.arrivals": "Enter over time",
    "Group.stair_speed": "Own stair speeds",
    "Arrivals.start": "From",
    "backend": "Engine",
    "budget_ms": "Time budget",
    "dt": "Time step",
    "max": "Most",
    "min": "Least",
    "sd": "Std. deviation",
    "urdf": "URDF body",
}
# What holds while a key with no default is left out.
_LEFT_OUT = {
    "WorldSpec.units": "As the file says",
    "WorldSpec.up": "As the file says",
    "Goal.capacity": "No limit",
    "Group.count": "All",
    "Group.exits": "Any exit",
    "Group.family_size": "Each alone",
    "Group.profile": "Adults",
    "Group.speed": "The profile's",
    "Group.route": "Nearest",
    "Group.visit": "Automatic",
    "Group.radius": "The robot's",
    "Group.max_speed": "Automatic",
    "Group.max_acceleration": "Automatic",
    "Group.max_turn_rate": "Automatic",
    "Robot.endurance": "Not checked",
    "Robot.wheel_radius": "0.3 radii",
    "Robot.wheel_separation": "1.5 radii",
    "length": "Automatic",
    "speed": "Automatic",
}
_VALUES = {
    "pedestrian": "People",
    "drone": "Drones",
    "ground_robot": "Ground robots",
    "rimea": "RiMEA",
    "pybullet": "PyBullet",
    "kdtree": "k-d tree",
    "goto": "Go to",
    "blue_adler": "Blue and Adler",
    "turtlebot3_burger": "TurtleBot3 Burger",
    **{unit: unit for unit in ("m", "cm", "mm", "in", "ft")},
}
_UNITS = {
    **{unit: unit for unit in ("m", "s", "kg", "N", "m/s", "kg/(m s)")},
    "m/s2": "m/s²",
    "kg/s2": "kg/s²",
    "degrees": "°",
    "deg/s": "°/s",
    "degrees a second": "°/s",
    "degrees a frame": "°/frame",
    "milliseconds a frame": "ms",
    "N per m of girth": "N/m",
    "persons/s per metre in use": "/(m s)",
}


def label_of(table: str, name: str) -> str:
    return _LABELS.get(f"{table}.{name}") or _LABELS.get(name) or sentence(name.replace("_", " "))


def left_out(table: str, name: str) -> str:
    return _LEFT_OUT.get(f"{table}.{name}") or _LEFT_OUT.get(name, "None")


def value_label(value: Any) -> str:
    words = re.sub(r"(\d+)_(\d+)", r"\1 to \2", str(value)).replace("_", " ")
    return _VALUES.get(value) or sentence(words.replace("imo ", "IMO "))


def unit_in(description: str) -> str:
    """A description gives its unit between commas, as in "Time limit, s"."""
    for part in re.split(r"[,;:.] ?", description):
        part = part.removeprefix("in ")
        if unit := _UNITS.get(part) or _UNITS.get(part.lower()):
            return unit
    return "/s" if description.split(";")[0].endswith(" a second") else ""


def range_of(bounds: Mapping[str, float], unit: str) -> str:
    low, high = (
        next(((name, f"{bounds[name]:,.10g}") for name in names if name in bounds), None)
        for names in (("ge", "gt"), ("le", "lt"))
    )
    words = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}
    if low and high and (low[0], high[0]) == ("ge", "le"):
        return f"From {low[1]} to {high[1]} {unit}".strip()
    ends = " and ".join(f"{words[end[0]]} {end[1]}" for end in (low, high) if end)
    return sentence(f"{ends} {unit}".strip()) if ends else ""


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def complaint(cause: str) -> str:
    """A message that follows a key in a file, as one that stands under a field."""
    if cause.startswith("this key is missing"):
        return "This is needed. Fill it in."
    cause = re.sub(r"^(is|has|lies|holds) ", r"it \1 ", cause).replace(", without quotes", "")
    cause = cause.replace("a whole number or a point", "a whole number")
    if "whole number" not in cause:
        cause = re.sub(r"^(it is -?\d+)\.0,", r"\1,", cause)
    return sentence(re.sub(r"`(\w+)`", lambda key: f"\u201c{label_of('', key[1])}\u201d", cause))
