"""From samples to mel power, as the decoder computes it."""

from dataclasses import dataclass
from functools import cache
from typing import Union

import numpy as np
import scipy.fft
import scipy.signal
from numpy.typing import NDArray

from .audio import RATE, Floats


@dataclass(frozen=True)
class Settings:
    """Stored in the model file under these names. Senders of features depend on them."""

    sample_rate: int = RATE
    window_samples: int = 400
    hop_samples: int = 160
    fft_size: int = 512
    pre_emphasis: float = 0.97
    mel_bands: int = 64
    low_hz: float = 80.0
    high_hz: float = 7600.0


Starts = Union[slice, NDArray[np.int64]]
SETTINGS = Settings()
BANDS = SETTINGS.mel_bands
FRAMES_PER_SECOND = RATE // SETTINGS.hop_samples
_WINDOW = scipy.signal.get_window("hann", SETTINGS.window_samples).astype(np.float32)


def band_edges_hz() -> Floats:
    """Band b rises from edge b, peaks at b+1 and ends at b+2."""
    low, high = np.log(700 + np.array([SETTINGS.low_hz, SETTINGS.high_hz]))
    return np.asarray(np.exp(np.linspace(low, high, BANDS + 2)) - 700, dtype=np.float32)


@cache
def _filters(formants: float) -> Floats:
    """The warp fades out towards the highest band, so that none is left empty."""
    edges = band_edges_hz()
    edges = edges / np.interp(edges, [4000, RATE / 2], [formants, max(1, formants)])
    hz = np.arange(SETTINGS.fft_size // 2 + 1)[:, None] * RATE / SETTINGS.fft_size
    rising = (hz - edges[:-2]) / (edges[1:-1] - edges[:-2])
    falling = (edges[2:] - hz) / (edges[2:] - edges[1:-1])
    return np.asarray(np.maximum(0, np.minimum(rising, falling)), dtype=np.float32)


def power(samples: Floats, starts: Starts = slice(None, None, SETTINGS.hop_samples), formants: float = 1.0) -> Floats:
    """One row for each whole window. Training changes the tempo by where they start, and scales the formants."""
    if len(samples) < SETTINGS.window_samples:
        return np.zeros((0, BANDS), np.float32)
    emphasised = samples.copy()
    emphasised[1:] -= np.float32(SETTINGS.pre_emphasis) * samples[:-1]
    windows = np.lib.stride_tricks.sliding_window_view(emphasised, SETTINGS.window_samples)[starts]
    padded = np.zeros((len(windows), SETTINGS.fft_size), np.float32)
    np.multiply(windows, _WINDOW, out=padded[:, :SETTINGS.window_samples])
    parts = scipy.fft.rfft(padded).view(np.float32)
    parts *= parts
    return np.asarray((parts[:, ::2] + parts[:, 1::2]) @ _filters(formants))
