"""Random numbers that depend only on the seed, the input's name and the sample's number.

So they are the same however the samples are batched, whatever other inputs a study has, and
however many samples follow.
"""

import hashlib
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from reliability.arrays import Floats, Seeds

_MIX = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64)
_ONE = np.float64(1).view(np.uint64)


def _key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little")


def stream_bits(seed: int, name: str, start: int, count: int) -> Seeds:
    """Return `count` words of the named stream, from the word `start`."""
    stream = np.random.PCG64DXSM(np.random.SeedSequence([_key(name), seed]))
    return stream.advance(int(start)).random_raw(count)


def _uniform(bits: Seeds) -> Floats:
    """Return the middles of 2^52 equal cells of (0, 1), whose complements are exact too."""
    bits >>= np.uint64(12)
    bits |= _ONE
    return bits.view(np.float64) - (1 - 2.0**-53)


def uniforms(seed: int, name: str, start: int, count: int) -> Floats:
    """Return one input's numbers in (0, 1) for `count` samples from `start`."""
    return _uniform(stream_bits(seed, name, start, count))


def standard_normals(seed: int, names: Sequence[str], start: int, count: int) -> Floats:
    """Return independent standard normals for `count` samples from `start`, a column a name."""
    normals = np.empty((count, len(names)), order="F")
    for column, name in enumerate(names):
        normals[:, column] = ndtri(uniforms(seed, name, start, count))
    return normals


def sample_seeds(seed: int, start: int, count: int) -> Seeds:
    """Return a seed for the chance inside each of `count` samples from `start`."""
    return stream_bits(seed, "(chance inside the model)", start, count)


def inner_normals(seeds: Seeds, name: str, count: int) -> Floats:
    """Return `count` standard normals for each sample, from its own seed."""
    return ndtri(inner_uniforms(seeds, name, count))


def inner_uniforms(seeds: Seeds, name: str, count: int) -> Floats:
    """Return `count` numbers in (0, 1) for each sample, from its own seed (SplitMix64)."""
    steps = np.arange(1, count + 1, dtype=np.uint64) * _MIX[0]
    return _uniform(mixed((seeds[:, None] ^ np.uint64(_key(name))) + steps))


def mixed(bits: Seeds) -> Seeds:
    """Return a hash of each word: the output function of SplitMix64."""
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX[1]
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX[2]
    return bits ^ (bits >> np.uint64(31))
