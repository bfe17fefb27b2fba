"""What voices, rooms and cheap hardware do to samples."""

import io

import numpy as np
import scipy.fft
import scipy.signal
import soundfile
from numpy.random import Generator

from .audio import RATE, Floats, seconds
from .cache import Prepared

_BLOCK = 512
_BLOCKS_IN_A_FRAME = 4
_COLOUR_KNOTS_HZ = 700 * np.expm1(np.linspace(0, np.log1p(RATE / 2 / 700), 64))
_COSINES = np.cos(np.pi * np.arange(1, 9)[:, None] * np.linspace(0, 1, 64)) / np.arange(1, 9)[:, None] ** 0.8
_LONGEST_RESPONSE = seconds(0.9)
_DIRECT = seconds(0.003)
# libsndfile's commands, for which soundfile 0.12 has no method.
_SET_COMPRESSION_LEVEL, _SET_BITRATE_MODE, _CONSTANT_BITRATE = 0x1301, 0x1305, 0
_MP3_DELAY = 1105
WHITE = np.random.default_rng(0).standard_normal(seconds(120), np.float32)


def gain(decibels: float) -> np.float32:
    return np.float32(10 ** (decibels / 20))


def loudest(samples: Floats) -> float:
    """The root mean square of the loudest eighth of a second, which is what the benchmark's SNR compares."""
    whole = len(samples) // _BLOCK * _BLOCK
    blocks, rest = samples[:whole].reshape(-1, _BLOCK), samples[whole:]
    frames = np.convolve(np.einsum("ij,ij->i", blocks, blocks), np.ones(_BLOCKS_IN_A_FRAME)) if whole else [0]
    # A sound may begin only in the rest, and would then be amplified as if it were silence.
    return float(np.sqrt(max(np.max(frames), rest @ rest) / _BLOCK / _BLOCKS_IN_A_FRAME)) + 1e-9


def at_level(samples: Floats, decibels: float = 0) -> Floats:
    return samples * np.float32(gain(decibels) / loudest(samples))


def stretch_of(rng: Generator, samples: Floats, length: int) -> Floats:
    """A random run, looped where there are too few."""
    if length < len(samples):
        start = rng.integers(len(samples) - length)
        return samples[start:start + length]
    return np.resize(np.roll(samples, rng.integers(len(samples))), length)


def colour_db(rng: Generator, spread_db: float) -> Floats:
    """A smooth random curve at 64 points, evenly spaced in mels."""
    return np.asarray(spread_db * rng.standard_normal(len(_COSINES)) @ _COSINES, dtype=np.float32)


class Rooms:
    """Impulse responses: recorded ones, brought nearer or damped at random, and synthetic ones."""

    def __init__(self, recorded: list[Prepared]) -> None:
        responses = [clip.samples.astype(np.float32) for corpus in recorded for clip in corpus.clips]
        tails = [response[np.abs(response).argmax() + _DIRECT:][:_LONGEST_RESPONSE] for response in responses]
        self.tails = [tail for tail in tails if tail.any()]

    def response(self, rng: Generator, direct_db: float) -> Floats:
        """direct_db is the energy of the direct sound over that of all reflections."""
        if self.tails and rng.random() < 0.65:
            tail, decay_seconds = self.tails[rng.integers(len(self.tails))], rng.uniform(0.4, 3)
        else:
            tail, decay_seconds = stretch_of(rng, WHITE, _LONGEST_RESPONSE), rng.uniform(0.15, 1.1)
        tail = tail * np.exp(np.arange(len(tail), dtype=np.float32) * np.float32(-6.9 / RATE / decay_seconds))
        direct = np.zeros(rng.integers(_DIRECT // 2, 5 * _DIRECT), np.float32)
        direct[0] = 1
        return np.concatenate([direct, tail * np.float32(gain(-direct_db) / (np.sqrt(tail @ tail) + 1e-9))])


def reshaped(samples: Floats, speed: float, colour: Floats, response: Floats = WHITE[:0]) -> Floats:
    """Played faster, which raises pitch and formants alike, then filtered, and heard through a room."""
    length = int(len(samples) / speed)
    size = scipy.fft.next_fast_len(len(samples) + int(len(response) * speed), True)
    new_size = scipy.fft.next_fast_len(max(length, int(size / speed)), True)
    spectrum = np.zeros(new_size // 2 + 1, np.complex64)
    kept = min(size, new_size) // 2
    spectrum[:kept] = scipy.fft.rfft(samples, size)[:kept]
    coarse = 10 ** (np.interp(np.linspace(0, RATE / 2, 512), _COLOUR_KNOTS_HZ, colour) / 20)
    spectrum *= np.repeat(coarse.astype(np.float32), len(spectrum) // 512 + 1)[:len(spectrum)]
    if len(response):
        spectrum *= scipy.fft.rfft(response, new_size)
    return np.asarray(scipy.fft.irfft(spectrum, new_size)[:len(samples) * new_size // size])


def overdriven(rng: Generator, samples: Floats) -> Floats:
    limit = np.float32(np.abs(samples).max() * gain(-rng.uniform(2, 16)) + 1e-9)
    return np.asarray(np.clip(samples, -limit, limit) if rng.random() < 0.6 else np.tanh(samples / limit) * limit)


def coded(rng: Generator, samples: Floats) -> Floats:
    """Through a telephone's codec and back."""
    scale = np.float32(np.abs(samples).max() / rng.uniform(0.1, 0.9) + 1e-9)
    file = io.BytesIO()
    soundfile.write(file, samples / scale, RATE, str(rng.choice(["ULAW", "IMA_ADPCM", "GSM610"])), format="WAV")
    file.seek(0)
    with soundfile.SoundFile(file) as decoded:
        return np.asarray(decoded.read(len(samples), "float32") * scale)


def as_mp3(rng: Generator, samples: Floats) -> Floats:
    """Through MP3 at its lowest bit rates, and back."""
    step = int(rng.choice([1, 2, 2]))
    scale = np.float32(np.abs(samples).max() / rng.uniform(0.1, 0.9) + 1e-9)
    file, native = io.BytesIO(), soundfile._ffi
    with soundfile.SoundFile(file, "w", RATE // step, 1, format="MP3") as encoded:
        for command, kind, value in ((_SET_BITRATE_MODE, "int", _CONSTANT_BITRATE),
                                     (_SET_COMPRESSION_LEVEL, "double", rng.uniform(0.9, 0.999))):
            soundfile._snd.sf_command(encoded._file, command, native.new(f"{kind}*", value), native.sizeof(kind))
        encoded.write(np.pad(scipy.signal.resample_poly(samples / scale, 1, step), (0, _MP3_DELAY)))
    file.seek(0)
    decoded = soundfile.read(file, dtype="float32")[0][_MP3_DELAY:]
    return np.asarray(scipy.signal.resample_poly(decoded, step, 1)[:len(samples)] * scale, dtype=np.float32)
