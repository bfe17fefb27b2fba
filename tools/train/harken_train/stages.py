"""One stage of training, and a recipe of them. A stage needs only the model file that the one before wrote."""

import hashlib
import sys
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from typing import Optional

import numpy as np
import torch

from . import modelfile, tables
from .batches import BANK_BATCHES, Batches
from .errors import InputError
from .loop import Plan, Trainer
from .material import Material
from .modelfile import Model
from .network import BLOCK_TAPS, Design, Network
from .scenes import Mix, Site
from .sequence import Trigram

_HELD_OUT_BATCHES = 12
_TRIGRAM_PHRASES = 30000
_MOST_HIDDEN = 4096
_MOST_WEIGHT = 1000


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
    weights: tables.Numbers = field(default_factory=dict)  # of corpora, by name
    weights_of: str = ""  # an earlier stage, whose weights of corpora it takes where it gives none
    sequence: float = 0.0  # the sequence loss's share, beside CTC
    hearings: int = 1  # of each example; more spare the core that makes them
    bank_batches: int = BANK_BATCHES  # that share one bank of noise; with many, the network learns it by heart
    start: str = ""  # the earlier stage whose model it goes on from, if not the last
    teacher: str = ""  # an earlier stage, whose scores it learns to give
    taught: float = 0.0  # the teacher's share of the loss
    consistency: float = 0.0  # the weight of scoring two copies of the speech alike, in different noise
    kept: float = 0.0  # the starting model's share of the finished weights
    width: int = Design.width  # of a new network
    # These shape a new network, or grow a smaller one; 0 leaves it as it is.
    hidden: int = 0
    blocks: int = 0


def read_recipe(path: Path) -> list[Stage]:
    stages = tables.read(path, "stage", Stage)
    for number, stage in enumerate(stages, 1):
        place = f"{path}: stage {number}"
        if not stage.name.replace("-", "").isalnum() or stage.name in [other.name for other in stages[:number - 1]]:
            raise InputError(f"{place}: the name must be new, and of letters, digits and hyphens")
        for key in ("start", "teacher", "weights_of"):
            if getattr(stage, key) not in ["", *(other.name for other in stages[:number - 1])]:
                raise InputError(f"{place}: {key} must name an earlier stage")
        if bool(stage.teacher) != (stage.taught > 0) or stage.mix.untranscribed and not stage.teacher:
            raise InputError(f"{place}: teacher and taught go together, and untranscribed speech needs them")
        if stage.kept and (number == 1 or stage.hidden or stage.blocks):
            raise InputError(f"{place}: kept needs an earlier stage's model, of the same size")
        for key in ("steps", "rate", "batch_steps", "hearings", "bank_batches", "width"):
            if not getattr(stage, key) > 0:
                raise InputError(f"{place}: {key} must be above 0")
        for key, most in (("seed", 2 ** 63), ("decay_from", stage.steps), ("stop_at", stage.steps),
                          ("hidden", _MOST_HIDDEN), ("blocks", len(BLOCK_TAPS)), ("sequence", 1), ("taught", 1),
                          ("kept", 1), ("consistency", 1), ("hearings", Design.stride)):
            if not 0 <= getattr(stage, key) <= most:
                raise InputError(f"{place}: {key} must be from 0 to {most}")
        if not all(0 <= share <= 1 for share in astuple(stage.mix)):
            raise InputError(f"{place}: the shares of mix must be from 0 to 1")
        if not all(0 <= weight <= _MOST_WEIGHT for weight in stage.weights.values()):
            raise InputError(f"{place}: weights must be from 0 to {_MOST_WEIGHT}")
        inherited: tables.Numbers = next((other.weights for other in stages if other.name == stage.weights_of), {})
        stages[number - 1] = replace(stage, weights=inherited | stage.weights)
    return stages


def checksum(files: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _trigram(material: Material) -> Trigram:
    rng = np.random.default_rng(0)
    phrases = (material.speech.draw(rng) for _ in range(min(_TRIGRAM_PHRASES, 2 * material.speech.clip_count)))
    return Trigram(sum((piece.phones for piece in phrase.pieces), ()) for phrase in phrases)


def _starting_model(stage: Stage, start: Optional[Path]) -> Model:
    if not start:
        taps = BLOCK_TAPS[:stage.blocks] or Design.taps
        return Model.untrained(stage.name, Design(width=stage.width, hidden=stage.hidden or Design.hidden, taps=taps))
    model = replace(modelfile.read(start), name=stage.name)
    design = model.network.design
    hidden, blocks = stage.hidden or design.hidden, stage.blocks or len(design.taps)
    if hidden < design.hidden or blocks < len(design.taps):
        raise InputError(f"{start}: has {len(design.taps)} blocks of {design.hidden} hidden units, "
                         f"and stage {stage.name} cannot make it smaller")
    if (hidden, blocks) != (design.hidden, len(design.taps)):
        model.network = model.network.grown(hidden, blocks)
    return model


def _teacher(path: Path, pupil: Design) -> Network:
    teacher = modelfile.read(path).network
    # It reads the pupil's batches.
    same_inputs = replace(teacher.design, width=pupil.width, hidden=pupil.hidden, taps=pupil.taps) == pupil
    if not same_inputs or teacher.design.reach > pupil.reach:
        raise InputError(f"{path}: cannot teach: it has other inputs than its pupil, or longer taps")
    return teacher


def train(stage: Stage, start: Optional[Path], material: Material, output: Path, work: Path,
          site: Optional[Site] = None, site_checksum: str = "", teacher: Optional[Path] = None) -> None:
    """Resumes from the checkpoint in work, if there is one."""
    torch.manual_seed(stage.seed)
    model = _starting_model(stage, start)
    if not site:
        model.confidence = None  # Fitting moves the network little, but a stage moves it far.
    work.mkdir(parents=True, exist_ok=True)
    plan = Plan(stage.steps, stage.decay_from or stage.steps * 3 // 10, stage.stop_at or stage.steps, stage.rate,
                work / "checkpoint.pt", output, sequence=stage.sequence, taught=stage.taught,
                consistency=stage.consistency,
                purpose=checksum([path for path in (start, teacher) if path]) + site_checksum)
    weighed = material.weighed(stage.weights)
    trainer = Trainer(model, plan, _trigram(weighed) if stage.sequence else None,
                      _teacher(teacher, model.network.design) if teacher else None)
    if plan.checkpoint.exists():
        trainer.resume()

    held_out = []
    if scenes := material.held_out_scenes():
        unheard = Batches(scenes, model.network.design, 0, stage.batch_steps)
        held_out = [unheard[number] for number in range(_HELD_OUT_BATCHES)]
    scenes = weighed.scenes(site or Site(), stage.mix)
    batches = Batches(scenes, model.network.design, stage.seed, stage.batch_steps, stage.hearings, stage.bank_batches,
                      copies=2 if stage.consistency else 1)
    trainer.run(batches, held_out)


def blended(trained: Path, start: Path, kept: float) -> Model:
    """A long stage forgets a little of what its start did well, and a mean of the two often has the merits of both."""
    model = modelfile.read(trained)
    with torch.no_grad():
        for new, old in zip(model.network.parameters(), modelfile.read(start).network.parameters()):
            new.lerp_(old, kept)
    return model


def run(stages: list[Stage], start: Optional[Path], material: Material, folder: Path, after: str = "") -> None:
    """Writes NAME.hkm for each stage that has none yet. start stands for the model of the stage named after."""
    given = {after: start} if after and start else {}

    def model_of(name: str) -> Optional[Path]:
        return given.get(name, folder / f"{name}.hkm") if name else None

    for stage in stages:
        material.check(stage.weights)
    for stage in stages:
        finished, work = folder / f"{stage.name}.hkm", folder / f"{stage.name}.work"
        if not finished.exists():
            print(f"stage {stage.name}", file=sys.stderr)
            start, latest = model_of(stage.start) or start, work / "latest.hkm"
            train(stage, start, material, latest, work, teacher=model_of(stage.teacher))
            if stage.kept and start:
                modelfile.write(finished, blended(latest, start, stage.kept))
            else:
                latest.replace(finished)
        start = finished
