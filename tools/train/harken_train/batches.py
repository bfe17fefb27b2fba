"""Training examples, packed end to end. A batch depends on the seed and its number alone."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import torch
from numpy.random import Generator

from .audio import Floats
from .errors import InputError
from .lexicon import Phones
from .mel import BANDS
from .network import Design, stack_frames
from .scenes import Example, Scenes

BANK_BATCHES = 400
_MOST_MISFITS = 200
# Smaller remains of a batch are left empty.
_SHORTEST_WORTH_TRYING = 100


@dataclass(frozen=True)
class Label:
    """The phones that are said in a run of a batch's rows."""

    start: int
    steps: int
    phones: Phones


@dataclass
class Batch:
    inputs: torch.Tensor  # one row a step
    present: torch.Tensor  # a column, 0 in the gaps that keep the examples apart
    labels: list[Label]


def _mask(rng: Generator, inputs: Floats) -> None:
    """Hides bands and moments behind their surroundings, so that no one cue is relied on."""
    bands = inputs[:, :BANDS]
    for _ in range(rng.integers(0, 3)):
        first = rng.integers(BANDS)
        hidden = bands[:, first:first + rng.integers(2, 10)]
        hidden[:] = hidden.mean()
    for first in rng.integers(len(inputs), size=rng.poisson(len(inputs) / 200)):
        bands[first:first + rng.integers(2, 8)] = bands[max(0, first - 20):first + 20].mean(axis=0)


@dataclass(frozen=True)
class _Heard:
    """An example as the network's input, a row a frame."""

    inputs: Floats
    phones: Phones
    unlabelled: int


def _heard(rng: Generator, example: Example, design: Design) -> _Heard:
    inputs = design.normaliser.apply(example.power)[example.history:]
    if rng.random() < 0.3 and len(inputs) > 60:
        _mask(rng, inputs)
    return _Heard(np.array(inputs), example.phones, example.unlabelled)


class Batches(torch.utils.data.Dataset[Batch]):
    """A bank of noise serves a run of batches. Each further hearing repeats the run, shifted by a frame.

    With copies, a batch has that many equal parts, which hold the same speech, row for row, in different noise.
    """

    def __init__(self, scenes: Scenes, design: Design, seed: int, steps: int, hearings: int = 1,
                 bank_batches: int = BANK_BATCHES, copies: int = 1) -> None:
        self.scenes, self.design, self.seed, self.hearings = scenes, design, seed, hearings
        self.bank_batches, self.copies, self.part_steps = bank_batches, copies, steps // copies
        self.steps = self.part_steps * copies
        self.bank: Optional[int] = None
        self.kept: dict[int, list[list[_Heard]]] = {}

    def _examples(self, rng: Generator) -> list[list[_Heard]]:
        """As many as fill a batch, each with its copies."""
        examples: list[list[_Heard]] = []
        used = misfits = 0
        room = self.part_steps - (self.design.reach if self.copies > 1 else 0)
        while not examples or (misfits < 2 and room - used > _SHORTEST_WORTH_TRYING):
            copies = [_heard(rng, example, self.design) for example in self.scenes.copies(rng, self.copies)]
            rows = -(-len(copies[0].inputs) // self.design.stride)
            if used + rows > room:
                misfits += 1
                if misfits > _MOST_MISFITS:
                    raise InputError("the recordings are longer than a batch: cut them, or raise its size")
                continue
            examples.append(copies)
            used += rows + self.design.reach
        return examples

    def _pack(self, examples: list[list[_Heard]], skipped_frames: int) -> Batch:
        inputs = np.zeros((self.steps, self.design.stack * self.design.normaliser.size), np.float32)
        present = np.zeros((self.steps, 1), np.float32)
        labels = []
        for number, part in enumerate(zip(*examples)):
            used = number * self.part_steps
            for example in part:
                rows = stack_frames(example.inputs[min(skipped_frames, len(example.inputs) - 1):], self.design)
                unlabelled = min(example.unlabelled // self.design.stride, len(rows))
                inputs[used:used + len(rows)], present[used:used + len(rows)] = rows, 1
                if unlabelled < len(rows) - 1 or example.phones:
                    labels.append(Label(used + unlabelled, len(rows) - unlabelled, example.phones))
                used += len(rows) + self.design.reach
        return Batch(torch.from_numpy(inputs), torch.from_numpy(present), labels)

    def __getitem__(self, number: int) -> Batch:
        run, place = divmod(number, self.bank_batches)
        bank, hearing = divmod(run, self.hearings)
        if self.bank != bank:
            self.bank, self.kept = bank, {}
            self.scenes.noise.renew(np.random.default_rng([self.seed, bank, 1]))
        examples = self.kept.get(place) or self._examples(
            np.random.default_rng([self.seed, bank * self.bank_batches + place]))
        if self.hearings > 1:
            self.kept[place] = examples
        return self._pack(examples, hearing)
