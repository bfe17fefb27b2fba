"""Changes the pace of speech by moving the windows that it is analysed in."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .audio import Floats
from .mel import SETTINGS

_BLOCK = SETTINGS.hop_samples
# A vowel is among the loudest of so many blocks around it, and not far under the loudest of all.
_NEAR_BLOCKS, _FAINTEST = 31, 0.25


def drawl(rng: Generator, voice: Floats) -> Floats:
    """How many times as long each 10 ms becomes. Those who spell, count or hesitate hold their vowels."""
    blocks = np.resize(voice, (len(voice) // _BLOCK + 1, _BLOCK))
    levels = np.convolve(np.sqrt(np.einsum("ij,ij->i", blocks, blocks)), np.ones(3))[1:-1]
    near = np.lib.stride_tricks.sliding_window_view(np.pad(levels, _NEAR_BLOCKS // 2), _NEAR_BLOCKS).max(1)
    vowel = np.clip(levels / np.maximum(near, _FAINTEST * levels.max() + 1e-9) * 2.5 - 0.5, 0, 1)
    knots = rng.uniform(0.3, 1, len(levels) // _NEAR_BLOCKS + 2) * rng.uniform(0.8, 2.6)
    held = np.interp(np.arange(len(levels)) / _NEAR_BLOCKS, np.arange(len(knots)), knots)
    return np.asarray(1 + held * vowel, dtype=np.float32)


def window_starts(samples: int, hop: int, stretch: Floats) -> NDArray[np.int64]:
    """A hop apart, or closer where drawl stretches. Past its end nothing is stretched."""
    last = samples - SETTINGS.window_samples
    if not len(stretch):
        return np.arange(0, last + 1, hop)
    edges = np.append(np.arange(len(stretch) + 1), len(stretch) + samples) * _BLOCK
    times = np.cumsum(np.diff(edges, prepend=0) * np.concatenate([[1], stretch, [1]]))
    frames = np.arange(0, np.interp(last, edges, times) + 0.5, hop)
    return np.interp(frames, times, edges).astype(np.int64).clip(0, last)
