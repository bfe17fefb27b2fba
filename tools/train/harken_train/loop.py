"""The training loop, with checkpoints."""

import copy
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import modelfile
from .batches import Batch, Batches
from .errors import InputError
from .lexicon import BLANK
from .mel import FRAMES_PER_SECOND
from .modelfile import Model
from .muon import Muon
from .network import Network
from .sequence import Trigram

_WARM_UP_STEPS = 100
_ADAM_RATE_SHARE = 0.2
_MIDWAY_WEIGHT = 0.3
_TEMPERATURE = 2.0
_AVERAGE_EVERY_STEPS = 10
_AVERAGE_WEIGHT = 0.03
_REPORT_EVERY_STEPS = 500
_SAVE_EVERY_STEPS = 500


@dataclass(frozen=True)
class Plan:
    steps: int
    decay_from: int
    stop_at: int
    rate: float
    checkpoint: Path
    output: Path
    # What is being learnt, so that one run's checkpoint is never resumed for another.
    purpose: str
    sequence: float = 0.0  # the sequence loss's share, beside CTC
    taught: float = 0.0  # the teacher's share, beside the labels
    consistency: float = 0.0  # the weight of agreement between a batch's two halves

    def rate_at(self, step: int) -> float:
        decay = (self.steps - step) / max(1, self.steps - self.decay_from)
        return self.rate * min(1.0, (step + 1) / _WARM_UP_STEPS, decay)


def _precision() -> torch.dtype:
    """bfloat16 multiplies about seven times faster where the CPU has it, and far slower where not."""
    flags = Path("/proc/cpuinfo")
    return torch.bfloat16 if flags.exists() and "avx512_bf16" in flags.read_text() else torch.float32


def _ctc(scores: Tensor, batch: Batch) -> Tensor:
    if not batch.labels:
        return scores.sum() * 0
    starts, lengths, counts = torch.tensor([(label.start, label.steps, len(label.phones)) for label in batch.labels]).T
    rows = (starts + torch.arange(int(lengths.max()))[:, None]).clamp_(max=len(scores) - 1)
    padded = scores.index_select(0, rows.view(-1)).view(*rows.shape, -1)
    targets = torch.tensor([phone for label in batch.labels for phone in label.phones], dtype=torch.long)
    return functional.ctc_loss(padded, targets, lengths, counts, BLANK, "sum", zero_infinity=True)


def _labelled(batch: Batch) -> Tensor:
    labelled = torch.zeros_like(batch.present)
    for label in batch.labels:
        labelled[label.start:label.start + label.steps] = 1
    return labelled


def _alignment(scores: Tensor, batch: Batch) -> tuple[Tensor, float]:
    """The chance that each row is each phone, given its label, and the loss. Unlabelled rows have zeros."""
    scores = scores.detach().requires_grad_()
    loss = _ctc(scores, batch)
    # PyTorch gives the posteriors less these chances as CTC's gradient.
    return scores.detach().exp() * _labelled(batch) - torch.autograd.grad(loss, scores)[0], loss.item()


def _rivals(scores: Tensor, batch: Batch, trigram: Trigram) -> tuple[Tensor, float]:
    """The chance that each labelled row is each phone, whatever its label, and what that adds to CTC's loss."""
    labelled = _labelled(batch)
    posteriors = scores.detach().exp() * labelled
    posteriors[:, BLANK] += 1 - labelled[:, 0]
    chances, log_weights = trigram.occupancy(posteriors, [label.start for label in batch.labels])
    loss = float(log_weights @ labelled[:, 0]) - sum(trigram.log_weight(label.phones) for label in batch.labels)
    return chances * labelled, loss


def _softened(scores: Tensor) -> Tensor:
    """The decoder chooses among phones that are all unlikely, so their order must be learnt too."""
    return (scores / _TEMPERATURE).log_softmax(1)


def _agreement(scores: Tensor, present: Tensor) -> Tensor:
    """Grows as each half's scores come to be like the other's, which are held still."""
    others = scores.detach().exp().roll(len(scores) // 2, 0)
    return (others * present * scores).sum()


def _phones(batch: Batch) -> int:
    return max(1, sum(len(label.phones) for label in batch.labels))


class Trainer:
    def __init__(self, model: Model, plan: Plan, trigram: Optional[Trigram] = None,
                 teacher: Optional[Network] = None) -> None:
        self.trigram, self.teacher = trigram, teacher
        self.network, self.plan, self.step, self.precision = model.network, plan, 0, _precision()
        self.average = copy.deepcopy(model)
        matrices = self.network.matrices()
        self.muon = Muon(matrices, self.precision)
        rest = [weight for weight in self.network.parameters() if all(weight is not matrix for matrix in matrices)]
        self.adam = torch.optim.AdamW(rest, betas=(0.9, 0.98))

    def resume(self) -> None:
        try:
            saved = torch.load(self.plan.checkpoint)
            if saved.get("purpose") != self.plan.purpose:
                raise ValueError("it is from a run on other inputs; delete it or give another --work")
            self.network.load_state_dict(saved["network"])
            self.average.network.load_state_dict(saved["average"])
            self.adam.load_state_dict(saved["adam"])
            self.muon.momenta, self.average.priors, self.step = saved["momenta"], saved["priors"], saved["step"]
        except Exception as error:
            raise InputError(f"{self.plan.checkpoint}: cannot resume from it: {error}") from error
        print(f"resuming at step {self.step}", file=sys.stderr)

    def save(self) -> None:
        partial = self.plan.checkpoint.with_suffix(".partial")
        torch.save({"network": self.network.state_dict(), "average": self.average.network.state_dict(),
                    "design": modelfile.describe(self.network.design), "adam": self.adam.state_dict(),
                    "momenta": self.muon.momenta, "priors": self.average.priors, "step": self.step,
                    "purpose": self.plan.purpose}, partial)
        partial.replace(self.plan.checkpoint)
        modelfile.write(self.plan.output, self.average)

    def learn(self, batch: Batch) -> float:
        """One update; returns the loss for each phone."""
        final, midway = self.network(batch.inputs.to(self.precision), batch.present)
        # For the final scores this is CTC's own gradient. Those midway share its alignment, which is costly.
        alignment, loss = _alignment(final, batch)
        target = alignment
        if self.trigram:
            rivals, more = _rivals(final, batch, self.trigram)
            target, loss = alignment - self.plan.sequence * rivals, loss + self.plan.sequence * more
        if not math.isfinite(loss):
            raise InputError(f"{self.plan.output}: the loss at step {self.step} is not a number; try a lower rate")
        self.network.zero_grad(set_to_none=True)
        gain = (1 - self.plan.taught) * (target * final + _MIDWAY_WEIGHT * alignment * midway).sum()
        if self.teacher:
            with torch.no_grad():
                lesson = _softened(self.teacher(batch.inputs.to(self.precision), batch.present)[0]).exp_()
            gain += self.plan.taught * _TEMPERATURE ** 2 * (lesson * batch.present * _softened(final)).sum()
        if self.plan.consistency:
            gain += self.plan.consistency * _agreement(final, batch.present)
        (gain / -len(final)).backward()
        rate = self.plan.rate_at(self.step)
        self.adam.param_groups[0]["lr"] = rate * _ADAM_RATE_SHARE
        self.adam.step()
        self.muon.step(rate)
        self.step += 1
        if self.step % _AVERAGE_EVERY_STEPS == 0 or self.step == self.plan.stop_at:
            self._update_average((final.detach().exp() * batch.present).sum(0) / batch.present.sum())
        return loss / _phones(batch)

    @torch.no_grad()
    def _update_average(self, posteriors: Tensor) -> None:
        weight = min(1.0, max(_AVERAGE_WEIGHT, 5 * _AVERAGE_EVERY_STEPS / self.step))
        self.average.priors.lerp_(posteriors, weight)
        for average, latest in zip(self.average.network.parameters(), self.network.parameters()):
            average.lerp_(latest, weight)

    @torch.no_grad()
    def _loss_on(self, batches: list[Batch]) -> float:
        loss = 0.0
        for batch in batches:
            scores = self.average.network(batch.inputs.to(self.precision), batch.present)[0]
            loss += _ctc(scores, batch).item()
            if self.trigram:
                loss += self.plan.sequence * _rivals(scores, batch, self.trigram)[1]
        return loss / sum(map(_phones, batches))

    def run(self, batches: Batches, held_out: list[Batch]) -> None:
        loader = torch.utils.data.DataLoader(batches, batch_size=None, sampler=range(self.step, self.plan.stop_at),
                                             num_workers=1, prefetch_factor=32)
        batch_hours = batches.steps * batches.design.stride / FRAMES_PER_SECOND / 3600
        losses, since = [], time.monotonic()
        for batch in loader:
            losses.append(self.learn(batch))
            if self.step % _REPORT_EVERY_STEPS == 0 or self.step == self.plan.stop_at:
                minutes = (time.monotonic() - since) / 60 / len(losses)
                unheard = f" ({self._loss_on(held_out):.3f} held out)" if held_out else ""
                print(f"step {self.step}/{self.plan.stop_at}: loss {np.mean(losses):.3f} a phone{unheard}, "
                      f"{batch_hours / minutes:.1f} h of audio a minute, "
                      f"{(self.plan.stop_at - self.step) * minutes:.0f} min left", file=sys.stderr)
                losses, since = [], time.monotonic()
            if self.step % _SAVE_EVERY_STEPS == 0:
                self.save()
        self.save()
