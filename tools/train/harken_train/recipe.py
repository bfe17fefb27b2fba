"""What a recipe file holds."""

from dataclasses import dataclass, field

from .network import Design, Taps
from .tables import Numbers

_MOST_UNITS = 2048
_MOST_WEIGHT = 1000
_MOST_BLOCKS = 64
# A block reads the steps around it and one ahead, or only the past, further back.
_NEAR, _FAR = (-4, -3, -2, -1, 0, 1), (-12, -8, -5, -3, -1, 0)
_STEPS_AHEAD = 8


def _within(record: object, least: float, most: float, *keys: str) -> None:
    for key in keys:
        if not least <= getattr(record, key) <= most:
            raise ValueError(f"{key} must be from {least} to {most}")


@dataclass(frozen=True)
class Stage:
    name: str
    steps: int
    rate: float
    decay_from: int = 0  # the step from which the rate falls to zero; 0 for three tenths of the way
    seed: int = 1
    batch_steps: int = 5120  # in each sheet
    sheets: int = 1  # in a batch
    repeats: int = 1  # how many batches a sheet is in, on average
    sequence: float = 0.0  # the sequence loss's share, beside CTC
    hint: float = 0.0  # the weight of foretelling the teacher's hidden layer

    def __post_init__(self) -> None:
        _within(self, 1, 10 ** 9, "steps", "batch_steps")
        _within(self, 1, 64, "sheets", "repeats")
        _within(self, 0, 10 ** 9, "decay_from", "seed")
        _within(self, 0, 1, "rate", "sequence")
        _within(self, 0, _MOST_WEIGHT, "hint")


@dataclass(frozen=True)
class Shape:
    """Of a network that is trained from nothing."""

    width: int = 192
    hidden: int = 256
    blocks: int = 12

    def __post_init__(self) -> None:
        _within(self, 1, _MOST_UNITS, "width", "hidden")
        _within(self, 1, _MOST_BLOCKS, "blocks")

    def design(self) -> Design:
        taps = tuple(map(self._taps, range(self.blocks)))
        return Design(self.width, self.hidden, taps, separable=True, marks=True)

    def _taps(self, block: int) -> Taps:
        """The blocks that look ahead are spread evenly from the first, but for the last."""
        spread = max(_STEPS_AHEAD, self.blocks - 1)
        return _NEAR if block < spread and block * _STEPS_AHEAD % spread < _STEPS_AHEAD else _FAR


@dataclass(frozen=True)
class Teachers:
    """Whisper models, each a name on the Hugging Face hub or a folder."""

    hints: str = ""
    layer: int = 1  # of that model's encoder
    transcripts: str = ""

    def __post_init__(self) -> None:
        _within(self, 1, 32, "layer")


@dataclass(frozen=True)
class Sources:
    """Paths are relative to the recipe."""

    corpora: str = ""  # the list of recordings to fetch
    synthetic: int = 0  # sentences for Flite and eSpeak NG
    sayings: str = ""  # a grammar of what Kokoro says
    neural: int = 0  # of its sentences

    def __post_init__(self) -> None:
        _within(self, 0, 10 ** 7, "synthetic", "neural")
        if self.neural and not self.sayings:
            raise ValueError("neural needs sayings")


@dataclass(frozen=True)
class Recipe:
    stage: list[Stage]
    calibrate: bool = False  # the last stage's model
    sources: Sources = Sources()
    teachers: Teachers = Teachers()
    network: Shape = Shape()
    weights: Numbers = field(default_factory=dict)  # how many times as often each named corpus is drawn

    def __post_init__(self) -> None:
        names = [stage.name for stage in self.stage]
        for number, stage in enumerate(self.stage, 1):
            if not stage.name.replace("-", "").isalnum() or stage.name in names[:number - 1]:
                raise ValueError(f"stage {number}: the name must be new, and of letters, digits and hyphens")
            if stage.hint and not self.teachers.hints:
                raise ValueError(f"stage {number}: hint needs teachers.hints")
        if not all(0 <= weight <= _MOST_WEIGHT for weight in self.weights.values()):
            raise ValueError(f"weights must be from 0 to {_MOST_WEIGHT}")
