"""A run's summary in words."""

from typing import Any

_PLACES_SHOWN = 5
_EXITS_SHOWN = 24
_EVENTS_SHOWN = 8
_ENDINGS = {"time_limit": "time limit reached", "at_rest": "the robots were at rest"}
_PRESETS = {
    "measured": 'Preset: measured, like laboratory crowds. For the codes, use preset = "design".',
    "design": "Preset: design, with SFPE's door and stair flows.",
}


def describe(summary: dict[str, Any]) -> str:
    name, agents, seconds = summary["name"], summary["agents"], summary["simulated_s"]
    if summary["status"] == "complete":
        lines = [f"{name}: all {agents:,} left in {seconds:.1f} s."]
    else:
        ending = _ENDINGS.get(summary["status"], "interrupted")
        lines = [
            f"{name}: {ending} at {seconds:g} s; {summary['remaining']:,} of {agents:,} remain."
        ]
        people = [group for group in summary["groups"].values() if group["kind"] == "pedestrian"]
        if any(group["left"] < group["agents"] for group in people):
            lines.append("There is no evacuation time, since not everyone has left.")
        for group, count in summary.get("at_goal", {}).items():
            robots = summary["groups"][group]
            if count:
                lines.append(f"{count:,} of {robots['agents']:,} in '{group}' are at their goal.")
        if summary["exits"] and (people or summary["left"]):
            lines += _who_remains(summary)
    if summary["evacuation_s"] not in (None, seconds):
        lines.insert(1, f"The last person left at {summary['evacuation_s']:.1f} s.")
    exits = list(summary["exits"].items()) if summary["walking_models"] or summary["left"] else []
    width = max((len(name) for name, _ in exits), default=0)
    lines += [f"  {name:<{width}}  {count:>6,}" for name, count in exits[:_EXITS_SHOWN]]
    if len(exits) > _EXITS_SHOWN:
        lines.append(f"  and {len(exits) - _EXITS_SHOWN} more exits")
    if "headway" in summary["walking_models"].values():
        lines.append(_PRESETS[summary["preset"]])
    for kind, count in summary.get("violations", {}).items():
        if count:
            lines.append(f"Warning: robots came too near to {kind} {count:,} times.")
    events = summary.get("events", [])
    lines += [f"At {event['time']:g} s {event['what']}." for event in events[:_EVENTS_SHOWN]]
    if len(events) > _EVENTS_SHOWN:
        lines.append(f"The report lists {len(events) - _EVENTS_SHOWN} more events.")
    lines += [f"Note: {note}" for note in summary["notes"]]
    return "\n".join(lines)


def _who_remains(summary: dict[str, Any]) -> list[str]:
    places = summary["remaining_at"][:_PLACES_SHOWN]
    lines = [f"  {p['count']:,} of '{p['group']}' near {p['near']}" for p in places]
    outside = summary["not_entered"]
    if elsewhere := summary["remaining"] - outside - sum(place["count"] for place in places):
        lines.append(f"  {elsewhere:,} elsewhere")
    if outside:
        lines.append(f"  {outside:,} have yet to enter")
    if summary["trapped"]:
        near = ", ".join(str(place["near"]) for place in summary["trapped_at"][:_PLACES_SHOWN])
        lines.append(f"{summary['trapped']:,} are trapped, with no route to an exit, near {near}.")
    return [*lines, "Left by:"]
