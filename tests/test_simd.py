import numpy as np

from swarm3d import _simd as simd
from swarm3d._jit import kernel
from swarm3d._simd import apart, append, bits, exp, field, least, load, most, rows, sqrt, where

RECORD = np.dtype([("whole", np.int32), *((name, np.float32) for name in "abcdefg")])


def sums(a, b, out):
    for first in range(0, len(a), 8):
        x, y = load(a, first), load(b, first)
        mixed = where((x < y) & ~(x >= 2) | (y == 3), 1 / (abs(x) + 1), sqrt(most(y, 0)))
        mixed -= least(x, y) * simd.places()
        for place in range(8):
            out[0, first + place], out[1, first + place] = mixed[place], exp(x)[place]


def moves(records, table, out, chosen):
    simd.prefetch(records, -(10**12))
    packs, other = rows(records, table, 1, 2), rows(records, table, 0, 0)
    for place in range(8):
        out[0, place] = apart(packs[0], other[0])[place]
        for k in range(1, 8):
            out[k, place] = packs[k][place]
        out[8, place] = field(records, len(records) - 3, "whole")[place]
    return append(chosen, 1, 100, packs[1] > 0), bits(packs[1] > 0)


def test_packs_compute_what_numpy_does():
    rng = np.random.default_rng(1)
    x, y = rng.uniform(-50, 50, 800).astype(np.float32), rng.integers(-9, 9, 800, np.int32)
    out = np.zeros((2, 800))
    kernel(sums)(x, y, out)
    mixed = np.where((x < y) & (x < 2) | (y == 3), 1 / (abs(x) + 1), np.sqrt(y.clip(0)))
    np.testing.assert_allclose(out[0], mixed - np.minimum(x, y) * (np.arange(800) % 8), 1e-5, 1e-5)
    np.testing.assert_allclose(out[1], np.exp(x.astype(float)), rtol=1e-5)


def test_packs_are_gathered_and_listed_as_numpy_indexes():
    rng = np.random.default_rng(2)
    records = rng.normal(size=(50, 8)).astype(np.float32).view(RECORD).ravel()
    records["whole"] = 2**23 + rng.integers(-999, 999, 50)
    table, chosen = rng.integers(0, 50, (9, 3), np.uint32), np.zeros(9, np.uint32)
    out = np.zeros((9, 8))
    count, mask = kernel(moves)(records, table, out, chosen)
    picked = records[table[1:, 2]]
    assert (out[0] == picked["whole"] - records["whole"][table[:8, 0]]).all()
    assert (out[1:8] == [picked[name] for name in "abcdefg"]).all()
    assert (out[8] == records["whole"][[47, 48, 49, 49, 49, 49, 49, 49]]).all()
    true = np.flatnonzero(picked["a"] > 0)
    assert chosen[1 : 1 + count].tolist() == (100 + true).tolist()
    assert mask == (2**true).sum()
