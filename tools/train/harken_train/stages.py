"""One stage of training, and a recipe of them. A stage needs only the model file that the one before wrote."""

import hashlib
import sys
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Optional

import numpy as np
import torch

from . import modelfile, tables
from .batches import Batches
from .errors import InputError
from .loop import Plan, Trainer
from .material import Material
from .modelfile import Model
from .network import Design
from .scenes import Mix, Site
from .sequence import Trigram

_HELD_OUT_BATCHES = 12
_TRIGRAM_PHRASES = 30000


@dataclass(frozen=True)
class Stage:
    name: str
    steps: int
    rate: float
    seed: int
    decay_from: int = 0  # 0 for three tenths of the way
    stop_at: int = 0  # leaves the rest of the decay to the next stage; 0 for the last step
    batch_steps: int = 5120
    mix: Mix = Mix()
    sequence: float = 0.0  # the sequence loss's share, beside CTC
    hearings: int = 1  # of each example; more spare the core that makes them
    # These shape a new network, so only a first stage reads them.
    width: int = Design.width
    hidden: int = Design.hidden
    blocks: int = len(Design.taps)


def read_recipe(path: Path) -> list[Stage]:
    stages = tables.read(path, "stage", Stage)
    for number, stage in enumerate(stages, 1):
        place = f"{path}: stage {number}"
        if not stage.name.replace("-", "").isalnum() or stage.name in [other.name for other in stages[:number - 1]]:
            raise InputError(f"{place}: the name must be new, and of letters, digits and hyphens")
        for key in ("steps", "rate", "batch_steps", "hearings", "width", "hidden", "blocks"):
            if not getattr(stage, key) > 0:
                raise InputError(f"{place}: {key} must be above 0")
        for key, most in (("seed", 2 ** 63), ("decay_from", stage.steps), ("stop_at", stage.steps),
                          ("blocks", len(Design.taps)), ("sequence", 1), ("hearings", Design.stride)):
            if not 0 <= getattr(stage, key) <= most:
                raise InputError(f"{place}: {key} must be from 0 to {most}")
        if not all(0 <= share <= 1 for share in astuple(stage.mix)):
            raise InputError(f"{place}: the shares of mix must be from 0 to 1")
    return stages


def checksum(files: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _trigram(material: Material) -> Trigram:
    rng = np.random.default_rng(0)
    phrases = (material.speech.draw(rng) for _ in range(min(_TRIGRAM_PHRASES, 2 * material.speech.clip_count)))
    return Trigram(sum((piece.phones for piece in phrase.pieces), ()) for phrase in phrases)


def train(stage: Stage, start: Optional[Path], material: Material, output: Path, work: Path,
          site: Optional[Site] = None, site_checksum: str = "") -> None:
    """Resumes from the checkpoint in work, if there is one."""
    torch.manual_seed(stage.seed)
    design = Design(width=stage.width, hidden=stage.hidden, taps=Design.taps[:stage.blocks])
    model = replace(modelfile.read(start), name=stage.name) if start else Model.untrained(stage.name, design)
    if not site:
        model.confidence = None  # Fitting moves the network little, but a stage moves it far.
    work.mkdir(parents=True, exist_ok=True)
    plan = Plan(stage.steps, stage.decay_from or stage.steps * 3 // 10, stage.stop_at or stage.steps, stage.rate,
                work / "checkpoint.pt", output, purpose=checksum([start] if start else []) + site_checksum,
                sequence=stage.sequence)
    trainer = Trainer(model, plan, _trigram(material) if stage.sequence else None)
    if plan.checkpoint.exists():
        trainer.resume()

    held_out = []
    if scenes := material.held_out_scenes():
        unheard = Batches(scenes, model.network.design, 0, stage.batch_steps)
        held_out = [unheard[number] for number in range(_HELD_OUT_BATCHES)]
    scenes = material.scenes(site or Site(), stage.mix)
    trainer.run(Batches(scenes, model.network.design, stage.seed, stage.batch_steps, stage.hearings), held_out)


def run(stages: list[Stage], start: Optional[Path], material: Material, folder: Path) -> None:
    """Writes NAME.hkm for each stage that has none yet."""
    for stage in stages:
        finished, work = folder / f"{stage.name}.hkm", folder / f"{stage.name}.work"
        if not finished.exists():
            print(f"stage {stage.name}", file=sys.stderr)
            train(stage, start, material, work / "latest.hkm", work)
            (work / "latest.hkm").replace(finished)
        start = finished
