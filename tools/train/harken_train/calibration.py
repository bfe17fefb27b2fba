"""Fits a model's estimator of confidences, on speech that training never heard."""

import tempfile
from pathlib import Path
from typing import Optional

from . import heldout, neural, project
from .errors import InputError

_OTHER_LANGUAGES = "other-languages"


def calibrate(model: Path, root: Path, site_noise: Optional[Path] = None) -> None:
    """Rewrites the model's file."""
    noises = [*sorted(root.glob("noise/*")), *sorted(root.glob("music/*")), *filter(None, [site_noise])]
    inputs = [("--model", model), *(("--noise", noise) for noise in noises)]
    optional = ("--commands", root / neural.TEST_VOICES), ("--other-languages", root / _OTHER_LANGUAGES)
    inputs += [(flag, folder) for flag, folder in optional if folder.exists()]
    with tempfile.TemporaryDirectory() as speech:
        heldout.write_speech(root, Path(speech))
        try:
            project.run("-tags", "calibrate", "./tools/measure", "calibrate", f"--speech={speech}",
                        *(f"{flag}={path.resolve()}" for flag, path in inputs))
        except InputError as error:
            raise InputError(f"{model}: calibrating failed, so it is unchanged: {error}") from error
