"""The trainer's command line."""

import argparse
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import torch

from . import audio, fetch, heldout, mel, modelfile, stages, synthetic
from .corpora import SYNTHETIC
from .errors import InputError
from .lexicon import Lexicon
from .material import Material
from .network import BLOCK_TAPS, Design
from .stages import Stage

_DICTIONARY = Path("/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict")
_PROJECT = Path(__file__).resolve().parents[3]
_DEFAULT_MODEL = _PROJECT / "decoder/internal/model/english.hkm"
_ENGLISH = _PROJECT / "tools/train/english"
_BANK_BATCHES = 50
_SEQUENCE_SHARE = 0.9


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _add_corpora_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--corpora", type=Path, required=True, help="folder of speech and noise corpora")
    parser.add_argument("--dict", type=Path, default=_DICTIONARY, help="pronunciations")


def _add_material_options(parser: argparse.ArgumentParser) -> None:
    _add_corpora_options(parser)
    parser.add_argument("--cache", type=Path, help="folder for prepared corpora (default: beside the checkpoints)")
    parser.add_argument("--talk-seconds", type=_positive, default=1800, help="babble, and noise, made at a time")
    parser.add_argument("--threads", type=_positive, default=1, help="besides the one that makes batches")


def _add_stage_options(parser: argparse.ArgumentParser, steps: int, rate: float) -> None:
    _add_material_options(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, help="model file to write")
    parser.add_argument("--work", type=Path, help="folder for the checkpoint (default: OUTPUT.work)")
    parser.add_argument("--steps", type=_positive, default=steps)
    parser.add_argument("--decay-from", type=_positive, help="step at which the rate starts to fall (default: 30%%)")
    parser.add_argument("--rate", type=float, default=rate)
    parser.add_argument("--batch-steps", type=_positive, default=Stage.batch_steps, help="30 ms steps in a batch")
    parser.add_argument("--seed", type=_whole, default=1)
    parser.add_argument("--name", help="stored in the model (default: OUTPUT's stem)")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="harken-train", description="Trains Harken's phone network.")
    commands = parser.add_subparsers(dest="command", required=True)

    bring = commands.add_parser("fetch", help="fetch and check the corpora of a list, and add synthetic speech")
    bring.set_defaults(action=_fetch)
    _add_corpora_options(bring)
    bring.add_argument("--list", type=Path, default=_ENGLISH / "corpora.toml", help="(default: the English model's)")
    bring.add_argument("--origin", default=fetch.ORIGIN, help="where repositories are (default: %(default)s)")
    bring.add_argument("--synthetic", type=_whole, default=2400, help="sentences of synthetic speech")

    run = commands.add_parser("run", help="run a recipe of stages; run it again to resume")
    run.set_defaults(action=_run)
    _add_material_options(run)
    run.add_argument("--recipe", type=Path, default=_ENGLISH / "recipe.toml", help="(default: the English model's)")
    run.add_argument("-o", "--output", type=Path, required=True, help="folder for each stage's model")
    run.add_argument("--after", metavar="STAGE", help="skip to the stage after this one, whose outcome is --model")
    run.add_argument("--model", type=Path, help="model to start from")

    train = commands.add_parser("train", help="train a model from nothing; run it again to resume")
    train.set_defaults(action=_train)
    _add_stage_options(train, steps=16000, rate=0.008)
    train.add_argument("--width", type=_positive, default=Design.width)
    train.add_argument("--hidden", type=_positive, default=Design.hidden)
    train.add_argument("--blocks", type=int, choices=range(1, len(BLOCK_TAPS) + 1), default=len(Design.taps))

    fit = commands.add_parser("fit", help="fine-tune a model to a site's recordings, its noise, or both")
    fit.set_defaults(action=_fit)
    _add_stage_options(fit, steps=600, rate=0.0015)
    fit.add_argument("--model", type=Path, default=_DEFAULT_MODEL, help="model to start from (default: the shipped)")
    fit.add_argument("--manifest", type=Path, help="the site's recordings, with their text")
    fit.add_argument("--noise", type=Path, help="a file or folder of the site's noise")
    fit.add_argument("--calibrate-on", type=Path, metavar="FOLDER",
                     help="evaluation data to calibrate confidence on (default: keep --model's calibration)")

    tests = commands.add_parser("held-out", help="write tests of the speakers whom training never hears")
    tests.set_defaults(action=lambda options: heldout.write_tests(options.corpora, options.output))
    tests.add_argument("--corpora", type=Path, required=True, help="folder of speech corpora")
    tests.add_argument("-o", "--output", type=Path, required=True, help="folder for `measure hearing --held-out`")

    score = commands.add_parser("score", help="write floating-point log posteriors, as little-endian float32 rows")
    score.set_defaults(action=_score)
    score.add_argument("--model", type=Path, default=_DEFAULT_MODEL, help="a model file or a checkpoint.pt")
    score.add_argument("-o", "--output", type=Path, required=True, help="folder for one .scores file an input")
    score.add_argument("audio", type=Path, nargs="+")
    return parser


def _material(options: argparse.Namespace, work: Path) -> Material:
    torch.set_num_threads(options.threads)
    return Material(options.corpora, options.dict, options.cache or work / "cache", options.talk_seconds)


def _stage(options: argparse.Namespace) -> Stage:
    return Stage(options.name or options.output.stem, options.steps, options.rate, options.seed,
                 decay_from=options.decay_from or 0, batch_steps=options.batch_steps, sequence=_SEQUENCE_SHARE,
                 bank_batches=_BANK_BATCHES)


def _work(options: argparse.Namespace) -> Path:
    return Path(options.work or options.output.with_name(options.output.name + ".work"))


def _fetch(options: argparse.Namespace) -> None:
    fetch.fetch(options.list, options.corpora, options.origin)
    if options.synthetic:
        synthetic.synthesise(options.corpora / "manifests" / SYNTHETIC, options.synthetic, Lexicon(options.dict))


def _run(options: argparse.Namespace) -> None:
    recipe = stages.read_recipe(options.recipe)
    names = [stage.name for stage in recipe]
    if options.after and options.after not in names:
        raise InputError(f"{options.recipe}: has no stage {options.after}; its stages are {', '.join(names)}")
    first = names.index(options.after) + 1 if options.after else 0
    stages.run(recipe[first:], options.model, _material(options, options.output), options.output, options.after or "")


def _train(options: argparse.Namespace) -> None:
    stage = replace(_stage(options), width=options.width, hidden=options.hidden, blocks=options.blocks)
    stages.train(stage, None, _material(options, _work(options)), options.output, _work(options))


def _fit(options: argparse.Namespace) -> None:
    modelfile.read(options.model)  # Refused now, if at all, and not after the corpora are prepared.
    if options.calibrate_on and not options.calibrate_on.is_dir():
        raise InputError(f"{options.calibrate_on}: no such folder")
    material = _material(options, _work(options))
    site = material.site(options.manifest, options.noise)
    files = ([options.manifest] if options.manifest else []) + (audio.files(options.noise) if options.noise else [])
    stages.train(_stage(options), options.model, material, options.output, _work(options), site, stages.checksum(files))
    if options.calibrate_on:
        _calibrate(options.output, options.calibrate_on)


def _calibrate(model: Path, data: Path) -> None:
    command = ["go", "run", "-tags", "calibrate", "./tools/measure", "calibrate",
               "--model", str(model.resolve()), "--data", str(data.resolve())]
    if subprocess.run(command, cwd=_PROJECT).returncode:
        raise InputError(f"{model}: is fitted, but calibrating failed, so it keeps the calibration that it had")


def _score(options: argparse.Namespace) -> None:
    unrounded = options.model.suffix == ".pt"
    network = modelfile.read_checkpoint(options.model) if unrounded else modelfile.read(options.model).network
    options.output.mkdir(parents=True, exist_ok=True)
    for path in options.audio:
        network.score(mel.power(audio.read(path))).astype("<f4").tofile(options.output / f"{path.stem}.scores")


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    if options.command == "fit" and not (options.manifest or options.noise):
        parser.error("fit needs --manifest, --noise or both")
    if options.command == "run" and options.after and not options.model:
        parser.error("--after needs --model")
    torch.set_flush_denormal(True)
    try:
        options.action(options)
    except (InputError, OSError) as error:
        print(f"harken-train: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
