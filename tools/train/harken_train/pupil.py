"""The network with the head that only training needs. No model file has it, so each stage learns it again."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from . import device, hints
from .network import Network, linear, stack_frames

_HINT_UNITS = 512


def scored(network: Network, frames: Tensor, present: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The phones' log posteriors, the marks' log odds, and the normalised rows midway."""
    inputs = stack_frames(frames.view(-1, network.design.normaliser.size).to(device.precision()), network.design)
    final, midway = network(inputs, present)
    return *network.outputs(final), midway


def _hint_error(foretold: Tensor, wanted: Tensor) -> Tensor:
    return ((foretold.float() - wanted / hints.UNIT).square().mean(1) * (wanted != 0).any(1)).sum()


class Pupil(nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network, self.hint_error = network, device.fused(_hint_error)
        self.hint_units = nn.Linear(network.design.width, _HINT_UNITS)
        self.to_hints = nn.Linear(_HINT_UNITS, hints.WIDTH)
        # From zero, it first leaves the network alone.
        nn.init.zeros_(self.to_hints.weight)

    def forward(self, frames: Tensor, present: Tensor, hinted: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Log posteriors of the phones, at the end and midway, and of each answer on marks; and the hints' error."""
        scores, odds, midway = scored(self.network, frames, present)
        foretold = linear(self.to_hints, linear(self.hint_units, midway).relu())
        return (scores, self.network.outputs(midway)[0], functional.logsigmoid(torch.cat([odds, -odds], 1)),
                self.hint_error(foretold, hinted))
