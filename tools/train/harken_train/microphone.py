"""What a microphone and its signal processing do, imitated on mel power, where it costs almost nothing."""

import numpy as np
from numpy.random import Generator

from . import mel
from .audio import Floats
from .normalisers import running_mean
from .waveform import colour_db

_CENTRES_HZ = mel.band_edges_hz()[1:-1]


def _response_db(rng: Generator, narrow_share: float) -> Floats:
    response = colour_db(rng, 2.0) + rng.normal(0, rng.uniform(0, 1.2), mel.BANDS)
    if rng.random() < 0.25:
        response -= 10 * np.log10(1 + (rng.uniform(80, 400) / _CENTRES_HZ) ** rng.choice([2, 4, 8]))
    if rng.random() < narrow_share:
        cutoff = rng.uniform(3500, 4000) if rng.random() < 0.75 else rng.uniform(4000, 7000)
        response -= np.clip((_CENTRES_HZ - cutoff) / rng.uniform(4, 9), 0, 90)
    return np.asarray(response, dtype=np.float32)


def _suppressed(rng: Generator, power: Floats) -> Floats:
    """Spectral subtraction, as in a headset."""
    noise = np.percentile(power[::4], 25, axis=0).astype(np.float32) * np.float32(rng.uniform(1, 4))
    return np.maximum(power - noise, power * np.float32(10 ** -rng.uniform(0.8, 2.5)))


def _compressed(rng: Generator, power: Floats) -> Floats:
    """Automatic gain."""
    level = running_mean(power.sum(axis=1, keepdims=True), rng.uniform(0.8, 0.98))
    return np.asarray(power * (level / (level.max() + 1e-9) + np.float32(1e-3)) ** np.float32(-rng.uniform(0.2, 0.6)))


def starved(rng: Generator, power: Floats) -> Floats:
    """A codec with too few bits: it keeps the strongest patches of the spectrum, roughly, and leaves holes between."""
    frames, bands = int(rng.integers(2, 8)), int(rng.choice([1, 2, 2, 4]))
    padded = np.pad(power, ((0, -len(power) % frames), (0, 0)), "edge")
    patches = padded.reshape(-1, frames, mel.BANDS // bands, bands)
    smeared = patches.mean(axis=1, keepdims=True)
    strength = smeared.mean(axis=3, keepdims=True)
    # Pre-emphasis has lifted the high bands, which such a codec gives up first.
    worth = np.log(strength + 1e-9) - np.linspace(0, rng.uniform(0, 6), strength.shape[2])[:, None]
    worth += rng.normal(0, rng.uniform(0.3, 1.5), worth.shape)
    kept = worth >= worth.max(axis=2, keepdims=True) - rng.uniform(3.5, 9)
    gains = np.where(kept, np.exp(rng.normal(0, 0.4, kept.shape)), 10 ** -rng.uniform(2, 5))
    patches = (patches + smeared * rng.uniform(0, 1)) * gains
    cutoff_db = np.clip((_CENTRES_HZ - rng.choice([rng.uniform(2600, 4000), rng.uniform(4000, 8000)])) / 4, 0, 90)
    return np.asarray(patches.reshape(padded.shape)[:len(power)] * 10 ** (-cutoff_db / 10), dtype=np.float32)


def gated(rng: Generator, power: Floats) -> Floats:
    """A noise gate, or a synthesiser: digital silence wherever the sound has been faint for a while."""
    level = power.sum(axis=1)
    loud = level >= min(np.percentile(level, 15) * rng.uniform(2, 8), level.max() * 10 ** -rng.uniform(2.5, 4))
    held = np.convolve(loud, np.ones(rng.integers(6, 30)))[2:len(loud) + 2] > 0
    return np.asarray(power * held[:, None])


def heard(rng: Generator, power: Floats, narrow_share: float) -> Floats:
    """narrow_share of microphones are dull, or sampled at 8 kHz."""
    power = power * np.float32(10) ** (_response_db(rng, narrow_share) / np.float32(10))
    draw = rng.random()
    return _suppressed(rng, power) if draw < 0.05 else _compressed(rng, power) if draw < 0.08 else power
