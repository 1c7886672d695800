import math

import numpy as np
import pytest

from swarm3d.engine._angles import bearing, cos_sin

EIGHTHS = np.arange(-32, 33) * math.pi / 8  # where the series change over
ANGLES = [*EIGHTHS, *(EIGHTHS + 1e-9), *np.random.default_rng(0).uniform(-1000, 1000, 2000)]


def test_cosine_and_sine_are_those_of_the_c_library():
    expected = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
    assert np.abs([cos_sin(angle) for angle in ANGLES] - expected).max() < 1e-12


@pytest.mark.parametrize("length", [1e-200, 1.0, 1e200])
def test_a_bearing_is_that_of_the_c_library(length):
    ways = [(length * math.cos(angle), length * math.sin(angle)) for angle in ANGLES]
    ways += [(length, 0.0), (-length, 0.0), (0.0, length), (0.0, -length), (0.0, 0.0)]
    assert max(abs(bearing(x, y) - math.atan2(y, x)) for x, y in ways) < 1e-12
