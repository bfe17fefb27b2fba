"""The training loop, with checkpoints."""

import copy
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Optional

import torch
from torch import Tensor

from . import batches, device, losses, modelfile
from .batches import Batch
from .errors import InputError
from .lexicon import SYMBOLS
from .mel import FRAMES_PER_SECOND
from .modelfile import Model
from .muon import Muon
from .pupil import Pupil, scored
from .recipe import Stage
from .sequence import Trigram
from .sheets import Rows, Sheets

_WARM_UP_STEPS = 100
_ADAM_RATE_SHARE = 0.3
_MIDWAY_WEIGHT = 0.2
_MARKS_WEIGHT = 0.1
_AVERAGE_EVERY_STEPS = 10
_AVERAGE_WEIGHT = 0.02
_SAVE_EVERY_STEPS = 500


@dataclass(frozen=True)
class Files:
    checkpoint: Path
    output: Path
    # What is being learnt, so that one run's checkpoint is never resumed for another.
    purpose: str


def rate_at(stage: Stage, step: int) -> float:
    decay = (stage.steps - step) / max(1, stage.steps - (stage.decay_from or stage.steps * 3 // 10))
    return stage.rate * min(1.0, (step + 1) / _WARM_UP_STEPS, decay)


class Trainer:
    def __init__(self, model: Model, stage: Stage, files: Files, trigram: Optional[Trigram]) -> None:
        self.stage, self.files, self.trigram, self.step = stage, files, trigram, 0
        self.pupil = Pupil(model.network).to(device.best())
        self.average = copy.deepcopy(model)
        matrices = model.network.matrices()
        self.muon = Muon(matrices, device.precision())
        rest = [weight for weight in self.pupil.parameters() if all(weight is not matrix for matrix in matrices)]
        self.adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), fused=True)
        self.mark_answers = losses.mark_answers().to(device.best())
        self.rivals: Optional[device.OfTensors] = partial(losses.rivals, trigram) if trigram else None

    def resume(self) -> None:
        try:
            saved = torch.load(self.files.checkpoint, device.best())
            if saved.get("purpose") != self.files.purpose:
                raise ValueError("it is from a run on other inputs; delete it or give another folder")
            self.pupil.load_state_dict(saved["pupil"])
            self.average.network.load_state_dict(saved["average"])
            self.adam.load_state_dict(saved["adam"])
            self.muon.momenta, self.average.priors, self.step = saved["momenta"], saved["priors"].cpu(), saved["step"]
        except Exception as error:
            raise InputError(f"{self.files.checkpoint}: cannot resume from it: {error}") from error
        print(f"resuming at step {self.step}", file=sys.stderr)

    def save(self) -> None:
        unfinished = self.files.checkpoint.with_suffix(".partial")
        torch.save({"pupil": self.pupil.state_dict(), "average": self.average.network.state_dict(),
                    "adam": self.adam.state_dict(), "momenta": self.muon.momenta, "priors": self.average.priors,
                    "step": self.step, "purpose": self.files.purpose}, unfinished)
        unfinished.replace(self.files.checkpoint)
        modelfile.write(self.files.output, self.average)

    def suit_gpu(self, like: Rows) -> None:
        """Its kernels are then fused and recorded, for batches of that size."""
        torch.set_float32_matmul_precision("high")
        self.pupil.network.fuse()
        torch.cuda.make_graphed_callables(self.pupil, (like.frames.clone(), like.present.clone(), like.hints.clone()))
        if self.rivals:
            scores = torch.zeros(len(like.frames), SYMBOLS, device=device.best())
            self.rivals = device.replayed(self.rivals, scores, like.labelled.clone(), like.starts.clone())

    def learn(self, batch: Batch) -> Tensor:
        """One update; returns the labels' loss for each phone."""
        rows, spelled = batch.rows, losses.spellings(batch)
        scores, midway, marks, hint_error = self.pupil(rows.frames, rows.present, rows.hints)
        rivals = self.rivals(scores.detach(), rows.labelled, rows.starts) if self.rivals else None
        # For the final scores this is CTC's own gradient. The other outputs share its alignment, which is costly.
        marked, loss = losses.alignment(scores, batch, spelled)
        target = alignment = marked.sum(1)
        if self.trigram and rivals:
            chances, log_weight = rivals
            target = alignment - self.stage.sequence * chances
            loss = loss + self.stage.sequence * (log_weight - self.trigram.log_weight(spelled))
        gain = (target * scores + _MIDWAY_WEIGHT * alignment * midway).sum()
        if self.pupil.network.design.marks:
            gain = gain + _MARKS_WEIGHT * (marked.flatten(1) @ self.mark_answers * marks).sum()
        self.adam.zero_grad()
        self.muon.zero_grad()
        ((self.stage.hint * hint_error - gain) / len(scores)).backward()
        rate = rate_at(self.stage, self.step)
        self.adam.param_groups[0]["lr"] = rate * _ADAM_RATE_SHARE
        self.adam.step()
        self.muon.step(rate)
        self.step += 1
        if self.step % _AVERAGE_EVERY_STEPS == 0 or self.step == self.stage.steps:
            self._update_average((scores.detach().exp() * rows.present).sum(0) / rows.present.sum())
        return loss / losses.phones(batch)

    @torch.no_grad()
    def _update_average(self, posteriors: Tensor) -> None:
        weight = min(1.0, max(_AVERAGE_WEIGHT, 5 * _AVERAGE_EVERY_STEPS / self.step))
        if not self.average.priors.lerp_(posteriors.cpu(), weight).isfinite().all():
            raise InputError(f"{self.files.output}: the loss at step {self.step} is not a number; try a lower rate")
        torch._foreach_lerp_(list(self.average.network.parameters()), list(self.pupil.network.parameters()), weight)

    @torch.no_grad()
    def loss_on(self, batch: Batch) -> float:
        """Of the averaged network, for each phone."""
        rows, spelled = batch.rows, losses.spellings(batch)
        scores = scored(self.average.network, rows.frames, rows.present)[0]
        loss = losses.ctc(scores, batch, spelled % SYMBOLS)
        if self.trigram:
            log_weight = losses.rivals(self.trigram, scores, rows.labelled, rows.starts)[1]
            loss += self.stage.sequence * (log_weight - self.trigram.log_weight(spelled))
        return float(loss) / losses.phones(batch)

    def run(self, sheets: Sheets, held_out: list[Batch]) -> None:
        if device.is_gpu():
            self.suit_gpu(batches.together([sheets[0]] * self.stage.sheets).rows)
        batch_hours = self.stage.sheets * sheets.steps * sheets.design.stride / FRAMES_PER_SECOND / 3600
        recent, since, steps = [], time.monotonic(), self.stage.steps
        for batch in batches.of_stage(sheets, self.stage, self.step):
            recent.append(self.learn(batch))
            if self.step % _SAVE_EVERY_STEPS == 0 or self.step == steps:
                minutes = (time.monotonic() - since) / 60 / len(recent)
                unheard = f" ({sum(map(self.loss_on, held_out)) / len(held_out):.3f} held out)" if held_out else ""
                print(f"step {self.step}/{steps}: loss {torch.stack(recent).mean():.3f} a phone{unheard}, "
                      f"{batch_hours / minutes:.1f} h of audio a minute, {(steps - self.step) * minutes:.0f} min left",
                      file=sys.stderr)
                recent, since = [], time.monotonic()
                self.save()
        self.save()
