"""Fits the tiny network that opens the quiet gate. It has the phone network's form, with one phone: speech."""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import gate_scenes, modelfile, project
from .gate_scenes import Sources, Watches
from .muon import Muon
from .network import Design, Network

EMBEDDED = project.ROOT / "decoder/internal/acoustics/detector.hkm"
STEPS = 4000
# It looks no step ahead.
DESIGN = Design(stack=3, width=32, hidden=64, taps=((-2, -1, 0), (-6, -3, 0), (-2, -1, 0)))
# The gate keeps a quarter of a second. Speech that is detected by this step after its first phone is heard whole.
_LATEST_STEP = 4
_EARLIEST_STEP = -2
# One false alarm keeps the gate open for so many steps.
_OPEN_STEPS = 24
# How many of those a missed voice is worth.
_MISS_WEIGHT = 6
# The bias is set so that even odds come late for this share of held-out voices. The decoder's threshold counts on that.
_LATE_SHARE = 0.02
_RATE, _ADAM_RATE, _WARM_UP_SHARE = 0.02, 0.004, 0.03
_WATCHES_IN_A_BATCH = 16


@dataclass(frozen=True)
class _Odds:
    """The log odds of speech, where they matter."""

    onsets: Tensor  # for each voice, those of the steps that are in time
    speech: Tensor
    room: Tensor
    alarms: Tensor  # the highest in each stretch of the room that one would keep open


def _odds(network: Network, watches: Watches, numbers: np.ndarray) -> _Odds:
    inputs = torch.from_numpy(watches.inputs[numbers]).float()
    # Absent rows part the watches, so that each begins as a stream does.
    present = torch.ones(*inputs.shape[:2], 1)
    present[:, -DESIGN.reach:] = 0
    scores = network.outputs(network(inputs.flatten(0, 1), present.flatten(0, 1))[0])[0]
    odds = (scores[:, 1] - scores[:, 0]).view(len(numbers), -1)[:, :-DESIGN.reach]
    onsets, speech, room = (torch.from_numpy(marks[numbers, :-DESIGN.reach])
                            for marks in (watches.onsets, watches.speech, watches.room))
    timely = functional.pad(odds, (-_EARLIEST_STEP, _LATEST_STEP), value=-30)
    alarms = functional.max_pool1d(odds.masked_fill(~room, -30), _OPEN_STEPS, _OPEN_STEPS // 3)
    return _Odds(timely.unfold(1, 1 + _LATEST_STEP - _EARLIEST_STEP, 1)[onsets], odds[speech], odds[room],
                 alarms[alarms > -30])


def _loss(odds: _Odds) -> Tensor:
    """One step in time opens the gate for a voice, and one for a clatter. The other steps only help it to learn."""
    def mean(losses: Tensor) -> Tensor:
        return losses.sum() / max(1, len(losses))

    late, tardy = (mean(functional.softplus(-steps.amax(1))) for steps in (odds.onsets, odds.onsets[:, :-2]))
    steps = mean(functional.softplus(-odds.speech)) + 4 * mean(functional.softplus(odds.room))
    return _MISS_WEIGHT * (late + tardy / 8) + 2 * mean(functional.softplus(odds.alarms)) + steps


def _learn(rng: np.random.Generator, network: Network, watches: Watches, steps: int) -> None:
    matrices = network.matrices()
    muon = Muon(matrices, torch.float32)
    adam = torch.optim.AdamW([p for p in network.parameters() if all(p is not matrix for matrix in matrices)])
    for step in range(steps):
        numbers = rng.integers(len(watches.inputs), size=_WATCHES_IN_A_BATCH)
        network.zero_grad()
        _loss(_odds(network, watches, numbers)).backward()
        share = min((step + 1) / (_WARM_UP_SHARE * steps), 1 - step / steps)
        adam.param_groups[0]["lr"] = _ADAM_RATE * share
        adam.step()
        muon.step(_RATE * share)


@torch.no_grad()
def _set_threshold(network: Network, unheard: Watches) -> None:
    odds = _odds(network, unheard, np.arange(len(unheard.inputs)))
    threshold = odds.onsets.amax(1).quantile(_LATE_SHARE)
    network.output.bias[1] -= threshold
    print(f"late for {_LATE_SHARE:.1%} of {len(odds.onsets)} held-out voices, "
          f"and open for {(odds.alarms > threshold).float().mean():.1%} of the time between them", file=sys.stderr)


def fit(heard: Sources, unheard: Sources, teacher: Network, steps: int, output: Path) -> None:
    """There are two watches of 12 s for each step."""
    rng = np.random.default_rng(1)
    torch.manual_seed(1)
    network = Network(DESIGN)
    network.output = nn.Linear(DESIGN.width, 2)
    lessons = gate_scenes.watches(rng, heard, teacher, DESIGN, 2 * steps)
    tests = gate_scenes.watches(rng, unheard, teacher, DESIGN, steps // 4 + 4)
    _learn(rng, network, lessons, steps)
    _set_threshold(network, tests)
    modelfile.write(output, modelfile.Model("gate", network, torch.full((2,), 0.5)), ["speech"])
