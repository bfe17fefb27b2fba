"""Writes the golden files of the model, frontend and network packages, with the trainer's own code.

Those of a released format are never written again.
From the project's root: tools/train/python decoder/internal/network/testdata/golden.py
"""

from pathlib import Path

import numpy as np
import soundfile
import torch
from harken_train import audio, mel, modelfile
from harken_train.network import Design


def synthetic_audio() -> audio.Floats:
    """Digital silence, a buzz that rises in pitch over faint noise, and noise near full scale."""
    rng = np.random.default_rng(1)
    time = np.arange(5000) / 16000
    buzz = ((110 * time + 150 * time ** 2) % 1 - 0.5) * 9000 * np.hanning(len(time)) + rng.normal(0, 20, len(time))
    return np.rint(np.concatenate([np.zeros(700), buzz, rng.uniform(-32000, 32000, 900), buzz[:1500]])).astype("f4")


def main() -> None:
    here, version = Path(__file__).parent, f"v{modelfile.VERSION}-separable"
    path = here / f"../../model/testdata/small-{version}.hkm"
    torch.manual_seed(3)
    design = Design(width=24, hidden=40, taps=((-2, -1, 0, 1), (-7, -3, 0), (0, 2)), separable=True, marks=True)
    modelfile.write(path, modelfile.Model.untrained(path.stem, design))

    samples = synthetic_audio()
    soundfile.write(here / "synthetic.wav", samples.astype(np.int16), 16000)
    power = mel.power(samples)
    rows = np.hstack(modelfile.read(path).network.score_and_mark(power))
    rows.astype("<f4").tofile(here / f"synthetic-{version}.scores")


if __name__ == "__main__":
    main()
