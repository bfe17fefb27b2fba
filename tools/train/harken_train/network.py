"""The phone network: residual blocks, each of which reads a few time taps."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import device
from .audio import Floats
from .lexicon import SYMBOLS
from .normalisers import Normaliser, Trackers

NORM_EPSILON = 1e-5
Taps = tuple[int, ...]


@dataclass(frozen=True)
class Design:
    width: int
    hidden: int
    taps: tuple[Taps, ...]
    # Each hidden unit weighs its own values at the taps, so a block needs one expanding matrix and not one a tap.
    separable: bool = False
    normaliser: Normaliser = Trackers()
    stack: int = 5
    stride: int = 3
    # The output layer also gives the log odds that a step's phone starts a word, and that it is a stressed vowel.
    marks: bool = False

    @property
    def outputs(self) -> int:
        return SYMBOLS + 2 * self.marks

    @property
    def reach(self) -> int:
        """Utterances with this many empty rows between them cannot hear each other."""
        return max(self.stack // 2, *(abs(tap) for taps in self.taps for tap in taps))

    def matrices_in(self, taps: Taps) -> int:
        """Of a block's expanding layer."""
        return 1 if self.separable else len(taps)


def stack_frames(frames: Tensor, design: Design) -> Tensor:
    """Step k holds the frames centred on k * stride, with zeros outside the utterance."""
    padded = functional.pad(frames, (0, 0, design.stack // 2, design.stack // 2))
    return padded.unfold(0, design.stack, design.stride).mT.flatten(1)


def _at_taps(rows: Tensor, taps: Taps) -> list[Tensor]:
    reach = max(abs(tap) for tap in taps)
    padded = functional.pad(rows, (0, 0, reach, reach))
    return [padded[reach + tap:][:len(rows)] for tap in taps]


def _filtered(rows: Tensor, filters: Tensor, taps: Taps) -> Tensor:
    shifted = _at_taps(rows, taps)
    total = shifted[0] * filters[0]
    for number in range(1, len(taps)):
        # Done in place, this gets no gradient from PyTorch 2.11's compiler.
        total = total.addcmul(shifted[number], filters[number])
    return total


class _Filter(torch.autograd.Function):
    """Autograd's own slicing would fill a whole tensor for each tap."""

    @staticmethod
    def forward(context: Any, rows: Tensor, filters: Tensor, taps: Taps) -> Tensor:
        context.taps = taps
        context.save_for_backward(rows, filters)
        return _filtered(rows, filters, taps)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None]:  # type: ignore[override]
        rows, filters = context.saved_tensors
        return (_filtered(gradient, filters, tuple(-tap for tap in context.taps)),
                torch.stack([(gradient * shifted).sum(0) for shifted in _at_taps(rows, context.taps)]), None)


def _normalised(rows: Tensor, present: Tensor) -> Tensor:
    return functional.layer_norm(rows, rows.shape[1:], eps=NORM_EPSILON) * present.to(rows.dtype)


def linear(layer: nn.Linear, rows: Tensor) -> Tensor:
    """In the rows' precision."""
    return functional.linear(rows, layer.weight.to(rows.dtype), layer.bias.to(rows.dtype))


def _block(rows: Tensor, present: Tensor, taps: Taps, expand: nn.Linear, filters: Optional[Tensor],
           project: nn.Linear) -> Tensor:
    normalised = _normalised(rows, present)
    if filters is None:
        hidden = linear(expand, torch.cat(_at_taps(normalised, taps), 1))
    else:
        expanded = functional.linear(normalised, expand.weight.to(rows.dtype))
        hidden = _Filter.apply(expanded, filters.to(rows.dtype), taps) + expand.bias.to(rows.dtype)
    return rows + linear(project, hidden.relu())


def _first_filters(taps: Taps, hidden: int) -> Tensor:
    """Each unit starts with an interest of its own, mostly in the nearer taps."""
    filters = torch.randn(len(taps), hidden) / (1 + torch.tensor(taps).abs()[:, None]).sqrt()
    return filters / filters.square().sum(0).sqrt()


class Network(nn.Module):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self.design, self.block = design, _block
        self.input = nn.Linear(design.stack * design.normaliser.size, design.width)
        self.expand = nn.ModuleList(nn.Linear(design.matrices_in(taps) * design.width, design.hidden)
                                    for taps in design.taps)
        self.filters = nn.ParameterList(_first_filters(taps, design.hidden) for taps in design.taps if design.separable)
        self.project = nn.ModuleList(nn.Linear(design.hidden, design.width) for _ in design.taps)
        self.output = nn.Linear(design.width, design.outputs)

    def fuse(self) -> None:
        """For batches that are all of one size."""
        self.block = device.fused(_block)

    def matrices(self) -> list[Tensor]:
        """The weights between hidden layers."""
        return [layer.weight for layer in (self.input, *self.expand, *self.project)]

    def outputs(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """The phones' log posteriors, and the marks' log odds. One layer reads the final rows and those midway."""
        sums = linear(self.output, rows).float()
        return sums[:, :SYMBOLS].log_softmax(1), sums[:, SYMBOLS:]

    def forward(self, inputs: Tensor, present: Tensor) -> tuple[Tensor, Tensor]:
        """Returns the normalised rows, at the end and midway."""
        rows = midway = linear(self.input, inputs)
        for number, taps in enumerate(self.design.taps):
            filters = self.filters[number] if self.design.separable else None
            rows = self.block(rows, present, taps, self.expand[number], filters, self.project[number])
            if number + 1 == len(self.design.taps) * 2 // 3:
                midway = rows
        return _normalised(rows, present), _normalised(midway, present)

    def score(self, power: Floats) -> Floats:
        """Log posteriors of one utterance's mel power."""
        return self.score_and_mark(power)[0]

    @torch.no_grad()
    def score_and_mark(self, power: Floats) -> tuple[Floats, Floats]:
        if not len(power):
            return np.zeros((0, SYMBOLS), np.float32), np.zeros((0, self.design.outputs - SYMBOLS), np.float32)
        rows = stack_frames(torch.from_numpy(self.design.normaliser.apply(power)), self.design).to(self.input.weight)
        scores, marks = self.outputs(self(rows, rows.new_ones(len(rows), 1))[0])
        return scores.numpy(force=True), marks.numpy(force=True)
