"""Driving the player without a window."""

import math
import threading
import time
from dataclasses import replace

from swarm3d.ui._document import open_document


def wait(player, condition):
    deadline = time.monotonic() + 300  # the first simulation compiles its kernels
    while not condition(snapshot := player.snapshot):
        assert time.monotonic() < deadline, snapshot
        time.sleep(0.002)
    return snapshot


def settled(player):
    """The snapshot once all that has been asked so far is done."""
    for _ in range(2):  # a command may give another
        done = threading.Event()
        player.submit(done.set)
        assert done.wait(300)
    return player.snapshot


def paused(source):
    """For `Player.load`."""
    return lambda progress: replace(open_document(str(source)), plays_at_once=False)


def stepped(player, source, steps):
    player.load(paused(source))
    for _ in range(steps):
        player.step()
    return settled(player)


def played_out(player):
    player.set_speed(math.inf)
    player.toggle()
    return wait(player, lambda now: now.moment.summary is not None)
