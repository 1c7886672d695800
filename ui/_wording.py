"""Times and results as the window and the pictures put them."""

import html
from collections.abc import Mapping
from typing import Any

from swarm3d.scenario._events import Event, in_words

from ._cast import Cast
from ._moment import Moment

LEAST_CUT_OFF = 2.0  # m2; less is a corner behind furniture
_EVACUATED = "Evacuated in {:.2f} s."


def clock(seconds: float) -> str:
    """Minutes, seconds and hundredths, such as 2:05.35."""
    minutes, hundredths = divmod(round(seconds * 100), 6000)
    return f"{minutes}:{hundredths / 100:05.2f}"


def as_tooltip(text: str) -> str:
    """Qt would read a user's name such as '<b>' as markup."""
    return text and f"<qt>{'<br>'.join(map(html.escape, text.splitlines()))}</qt>"


def event_words(event: Event) -> str:
    words = in_words(event)
    return words[0].upper() + words[1:]


def head_count(moment: Moment, cast: Cast) -> list[str]:
    parts = [f"{moment.inside:,} inside", f"{moment.left:,} have left"] if cast.has_people else []
    if moment.awaited:
        parts.append(f"{moment.awaited:,} yet to enter")
    if cast.has_robots:
        parts.append(_robots(moment.robots))
    if moment.arrived:
        parts.append(f"{moment.arrived:,} arrived")
    return parts


def outcome(moment: Moment, cast: Cast) -> str:
    """How a run ended, if it has. Only one that every person left has an evacuation time."""
    summary = moment.summary
    if summary is None:  # robots may go on after the last person
        return "" if moment.evacuated_at is None else _EVACUATED.format(moment.evacuated_at)
    sentences = [_evacuation(moment, summary)] if cast.has_people else []
    if cast.has_robots:
        sentences += _flight(moment, summary)
    return " ".join(sentences)


def fell_short(moment: Moment) -> bool:
    """Of a run that has ended. Robots that go on to the time limit have done nothing wrong."""
    return bool(moment.inside or moment.awaited) or (
        moment.summary is not None and _cut_short(moment.summary)
    )


def cut_off(moment: Moment) -> str:
    """An evacuation time says nothing of a room in which nobody could be put."""
    area = 0 if moment.summary is None else moment.summary.get("unreachable_m2", 0)
    words = f"{area:g} m² of the starting floor has no way out, and was left empty."
    return words if area >= LEAST_CUT_OFF else ""


def violations(moment: Moment) -> str:
    kinds = {"robots": "another robot", "surfaces": "a surface", "people": "a person"}
    counts = {words: moment.violations.get(key) for key, words in kinds.items()}
    parts = [f"{count:,} too near {words}" for words, count in counts.items() if count]
    return f"Violations in this run: {', '.join(parts)}." if parts else ""


def _evacuation(moment: Moment, summary: Mapping[str, Any]) -> str:
    if summary["evacuation_s"] is not None:
        return _EVACUATED.format(summary["evacuation_s"])
    cause = "Interrupted" if _cut_short(summary) else "Time limit reached"
    awaited = f" and {moment.awaited:,} yet to enter" * bool(moment.awaited)
    return f"{cause} with {moment.inside:,} still inside{awaited}: no evacuation time."


def _flight(moment: Moment, summary: Mapping[str, Any]) -> list[str]:
    sentences = []
    if moment.arrived:
        sentences.append(
            f"{moment.arrived:,} of {_robots(moment.arrived + moment.robots)} arrived."
        )
    if summary["status"] == "at_rest":
        there = sum(summary["at_goal"].values())
        sentences.append(f"{_robots(moment.robots)} came to rest, {there:,} at their goal.")
    elif not (moment.inside or moment.awaited) and summary["status"] != "complete":
        ending = "Interrupted at" if _cut_short(summary) else "Ran for the full"
        sentences.append(f"{ending} {summary['simulated_s']:g} s.")
    return sentences


def _cut_short(summary: Mapping[str, Any]) -> bool:
    return summary["status"] not in ("complete", "time_limit", "at_rest")


def _robots(count: int) -> str:
    return f"{count:,} robot{'' if count == 1 else 's'}"
