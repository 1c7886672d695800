"""Which route each person follows: when they set off, their waypoints, and their exit."""

import math
from collections.abc import Mapping

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import kernel
from swarm3d.engine._queues import Queues
from swarm3d.engine._ways import Itinerary
from swarm3d.models._walkers import TRAPPED, WAITING

_REACHED = 0.1  # m from a waypoint
_LOOK_EVERY = 0.5  # s
_TURNS = 10  # looks between one person's decisions, so that a queue does not all leave at once
# To change exit, the other must save both this share of the time and these metres. Each change
# asks for a greater share, so nobody goes to and fro.
_WORTH_A_CHANGE, _LEAST_SAVING = 0.15, 5.0
# Those who have just changed are not yet in the other queue, so each counts as so many metres.
_EACH_AHEAD, _UNDER_WAY = 0.3, 10.0  # m, and s over which that fades
_NOBODY: Ints = np.zeros(0, np.int64)


class Wayfinder:
    """Its arrays are by id."""

    def __init__(
        self, itineraries: Mapping[int, Itinerary], routes: Records, group_of: Ints, family_of: Ints
    ) -> None:
        count = len(group_of)
        self._itineraries, self._fields, self._group_of = itineraries, routes["remaining"], group_of
        self._legs, self._leg = np.zeros((2, count), int)
        self._quickest = np.zeros(count, bool)
        for group, itinerary in itineraries.items():
            self._legs[group_of == group] = len(itinerary.legs)
            self._quickest[group_of == group] = itinerary.rule == "quickest"
        # A family's first member decides for it. Ids run group by group and family by family.
        leads = (family_of == 0) | (np.diff(family_of, prepend=0) != 0)
        self._head = np.flatnonzero(leads)[np.cumsum(leads) - 1]
        self._turn = np.cumsum(leads) - np.cumsum(leads)[np.searchsorted(group_of, group_of)]
        self._choice = np.full(count, -1)
        self._changes = np.zeros(count, int)
        self._sets_off, self._next_start = np.full(count, math.inf), math.inf
        self._has_waypoints, self.minds_queues = bool(self._legs.any()), bool(self._quickest.any())
        self._looks, self._joining = 0, np.zeros(len(routes))

    def expect(self, ids: Ints, times: Floats) -> None:
        """These have entered, and set off at these times."""
        self._sets_off[ids] = times
        self._next_start = min(self._next_start, times.min(initial=math.inf))

    def step(self, walkers: Records, time: float, queues: Queues | None) -> Ints:
        """Returns the slots of those whose route may have changed."""
        turned = _NOBODY
        if time + 1e-9 >= self._next_start:
            turned, self._next_start = _setting_off(walkers, self._sets_off, time + 1e-9)
            self._direct(walkers, turned)
        if self._has_waypoints:
            there = np.flatnonzero((walkers["remaining"] < 2 * _REACHED) & (walkers["route"] >= 0))
            there = there[self._fields[walkers["route"][there], walkers["node"][there]] < _REACHED]
            ids = walkers["id"][there]
            if (passing := self._leg[ids] < self._legs[ids]).any():
                self._leg[ids[passing]] += 1
                self._direct(walkers, there[passing])
                turned = np.concatenate([turned, there[passing]])
        if queues is not None and time + 1e-9 >= self._looks * _LOOK_EVERY:
            queues.watch(walkers, _LOOK_EVERY)
            self._looks = int(time / _LOOK_EVERY + 1e-6) + 1
            turned = np.concatenate([turned, self._reconsider(walkers, queues)])
        return turned

    def reroute(self, walkers: Records) -> None:
        """After an event. Those who mind queues keep their exit while it can be reached."""
        self._choice[~self._quickest], self._changes[:] = -1, 0
        self._direct(walkers, np.flatnonzero((walkers["route"] != WAITING) & (walkers["exit"] < 0)))

    def trapped(self, walkers: Records) -> Ints:
        """The ids of those who have no route to any exit that they would use."""
        found = [np.zeros(0, np.int32)]
        for group, itinerary in self._itineraries.items():
            own = (walkers["exit"] < 0) & (self._group_of[walkers["id"]] == group)
            nodes, routes = walkers["node"][own], itinerary.choices + itinerary.fallback
            found.append(walkers["id"][own][np.isinf(self._fields[np.ix_(routes, nodes)]).all(0)])
        return np.sort(np.concatenate(found))

    def _leads_out(self, routes: Ints | int, nodes: Ints) -> Flags:
        return np.asarray(np.isfinite(self._fields[routes, nodes]) & (routes >= 0))

    def _direct(self, walkers: Records, slots: Ints) -> None:
        groups = self._group_of[walkers["id"][slots]]
        for group in np.unique(groups):
            own, itinerary = slots[groups == group], self._itineraries[group]
            ids, nodes = walkers["id"][own], walkers["node"][own]
            routes = np.full(len(own), TRAPPED)
            for k, leg in enumerate(itinerary.legs):
                due, passable = self._leg[ids] == k, self._leads_out(leg, nodes)
                routes[due & passable] = leg
                self._leg[ids[due & ~passable]] += 1  # a waypoint that is cut off is left out
            last = self._leg[ids] == len(itinerary.legs)
            routes[last] = self._pick(itinerary, ids[last], nodes[last])
            walkers["route"][own] = routes

    def _pick(self, itinerary: Itinerary, ids: Ints, nodes: Ints) -> Ints:
        choices = np.array(itinerary.choices)
        others = np.array(itinerary.fallback or itinerary.choices)
        nearest = others[self._fields[np.ix_(others, nodes)].argmin(axis=0)]
        own = choices[self._turn[ids] % len(choices)] if itinerary.rule == "assigned" else nearest
        undecided = ~self._leads_out(self._choice[ids], nodes)
        self._choice[ids[undecided]] = own[undecided]
        picked = np.full(len(ids), TRAPPED)
        for routes in (nearest, self._choice[ids], self._choice[self._head[ids]]):
            picked = np.where(self._leads_out(routes, nodes), routes, picked)
        self._choice[ids] = picked
        return picked

    def _reconsider(self, walkers: Records, queues: Queues) -> Ints:
        ids = walkers["id"]
        self._joining *= math.exp(-_LOOK_EVERY / _UNDER_WAY)
        walking = (walkers["exit"] < 0) & (walkers["route"] >= 0) & self._quickest[ids]
        walking &= self._leg[ids] == self._legs[ids]
        # 7 has no factor in common with the turns, and parts those who were placed side by side.
        due = (
            walking & (self._head[ids] == ids) & ((7 * self._turn[ids] + self._looks) % _TURNS == 0)
        )
        slots, changed = np.flatnonzero(due), np.zeros(len(self._choice), bool)
        for group in np.unique(self._group_of[ids[slots]]):
            own = slots[self._group_of[ids[slots]] == group]
            heads, nodes = ids[own], walkers["node"][own]
            now = queues.lengths(nodes, self._choice[heads], np.full(len(own), np.inf))
            best = now * (1 - _WORTH_A_CHANGE) ** (1 + 3 * self._changes[heads])
            best = np.minimum(best, now - _LEAST_SAVING)
            for route in self._itineraries[group].choices:
                ahead = _EACH_AHEAD * self._joining[route]
                lengths = ahead + queues.lengths(nodes, np.full(len(own), route), best - ahead)
                better = lengths < best
                best[better], self._choice[heads[better]] = lengths[better], route
                changed[heads[better]] = True
        self._changes += changed
        turning = np.flatnonzero(walking & changed[self._head[ids]])
        self._direct(walkers, turning)
        self._joining += np.bincount(
            walkers["route"][turning].clip(0), minlength=len(self._joining)
        )
        return turning


@kernel
def _setting_off(walkers: Records, sets_off: Floats, time: float) -> tuple[Ints, float]:
    """The slots of those who are due, and when the next of the others is."""
    slots, count, following = np.empty(len(walkers), np.int64), 0, np.inf
    for slot in range(len(walkers)):
        if walkers[slot]["route"] == WAITING:
            own = sets_off[walkers[slot]["id"]]
            if own <= time:
                slots[count], count = slot, count + 1
            else:
                following = min(following, own)
    return slots[:count], following
