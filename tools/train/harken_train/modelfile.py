"""Reads and writes .hkm model files; docs/model-format.md describes the layout."""

import json
import struct
import zlib
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np
import torch
from torch import Tensor

from . import mel
from .errors import InputError
from .lexicon import PHONES
from .network import NORM_EPSILON, Design, Network
from .normalisers import Normaliser, Ratios, Trackers

MAGIC = b"HKAM"
VERSION = 3
_NETWORK_KEYS = ("name", "front_end", "network", "phones", "log_priors")
_COLUMN_MULTIPLE = 32
_HEADER_ALIGNMENT = 64


@dataclass
class Model:
    name: str
    network: Network
    priors: Tensor  # the mean posterior of each output
    calibration: dict[str, Any] = field(default_factory=dict)  # the header's other keys, which calibrating writes

    @staticmethod
    def untrained(name: str, design: Design) -> "Model":
        return Model(name, Network(design), torch.full((len(PHONES) + 1,), 1 / (len(PHONES) + 1)))


def describe(design: Design) -> dict[str, Any]:
    """The header's front_end and network."""
    shape = asdict(design)
    normaliser = shape.pop("normaliser")
    shape = {key: value for key, value in shape.items() if value is not False}
    settings = {"trackers": normaliser} if isinstance(design.normaliser, Trackers) else normaliser
    return {"front_end": {**asdict(mel.SETTINGS), **settings}, "network": {**shape, "norm_epsilon": NORM_EPSILON}}


def design_of(header: dict[str, Any]) -> Design:
    front_end, shape = header["front_end"], header["network"]
    normaliser: Normaliser
    if trackers := front_end.get("trackers"):
        normaliser = replace(Trackers(**trackers), peak_decays=tuple(trackers["peak_decays"]))
    else:
        normaliser = Ratios(**{setting.name: front_end[setting.name] for setting in fields(Ratios)})
    return Design(shape["width"], shape["hidden"], tuple(map(tuple, shape["taps"])), shape.get("separable", False),
                  normaliser, shape["stack"], shape["stride"], shape.get("marks", False))


def _layers(network: Network) -> Iterator[tuple[torch.nn.Linear, int]]:
    """Each layer in file order, with the number of matrices that it is stored as."""
    yield network.input, 1
    for taps, expand, project in zip(network.design.taps, network.expand, network.project):
        yield expand, network.design.matrices_in(taps)
        yield project, 1
    yield network.output, 1


def _pack(layer: torch.nn.Linear, parts: int) -> bytes:
    weights = layer.weight.numpy(force=True)
    scales = np.maximum(np.abs(weights).max(axis=1), 1e-12) / 127
    matrices = np.rint(weights / scales[:, None]).astype(np.int8).reshape(len(weights), parts, -1).transpose(1, 0, 2)
    padded = np.pad(matrices, ((0, 0), (0, 0), (0, -matrices.shape[2] % _COLUMN_MULTIPLE)))
    return b"".join([scales.astype("<f4").tobytes(), layer.bias.numpy(force=True).astype("<f4").tobytes(),
                     padded.tobytes()])


def write(path: Path, model: Model, phones: Sequence[str] = PHONES) -> None:
    header = json.dumps({
        "name": model.name,
        **describe(model.network.design),
        "phones": ["<blank>", *phones],
        "log_priors": [round(prior, 4) for prior in model.priors.log().tolist()],
        **model.calibration,
    }).encode()
    header += b" " * (-(12 + len(header)) % _HEADER_ALIGNMENT)
    body = MAGIC + struct.pack("<II", VERSION, len(header)) + header
    body += b"".join(_pack(layer, parts) for layer, parts in _layers(model.network))
    body += b"".join(filters.numpy(force=True).astype("<f4").tobytes() for filters in model.network.filters)
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(body + struct.pack("<I", zlib.crc32(body)))
    partial.replace(path)


def _unpack(network: Network, data: bytes, offset: int) -> None:
    for layer, parts in _layers(network):
        rows, columns = layer.out_features, layer.in_features // parts
        padded = columns + -columns % _COLUMN_MULTIPLE
        scales, bias = np.frombuffer(data, "<f4", 2 * rows, offset).reshape(2, rows)
        matrices = np.frombuffer(data, np.int8, parts * rows * padded, offset + 8 * rows).reshape(parts, rows, padded)
        offset += 8 * rows + matrices.size
        weights = matrices[:, :, :columns].transpose(1, 0, 2).reshape(rows, -1) * scales[:, None]
        layer.load_state_dict({"weight": torch.tensor(weights), "bias": torch.tensor(bias)})
    for filters in network.filters:
        filters.data = torch.tensor(np.frombuffer(data, "<f4", filters.numel(), offset)).view_as(filters)
        offset += filters.nbytes


def read(path: Path) -> Model:
    """The weights come back in floating point."""
    data = path.read_bytes()
    if len(data) < 16 or data[:4] != MAGIC:
        raise InputError(f"{path}: not a Harken model")
    version, header_bytes = struct.unpack_from("<II", data, 4)
    if not 1 <= version <= VERSION:
        raise InputError(f"{path}: model format {version}; this trainer reads formats 1 to {VERSION}")
    if struct.pack("<I", zlib.crc32(data[:-4])) != data[-4:]:
        raise InputError(f"{path}: the checksum is wrong: the file is cut short or damaged")
    try:
        header = json.loads(data[12:12 + header_bytes])
        if not asdict(mel.SETTINGS).items() <= header["front_end"].items() or header["phones"][1:] != PHONES:
            raise InputError(f"{path}: made with other mel settings or phones than this trainer's")
        model = Model(header["name"], Network(design_of(header)), torch.tensor(header["log_priors"]).exp(),
                      {key: value for key, value in header.items() if key not in _NETWORK_KEYS})
        _unpack(model.network, data, 12 + header_bytes)
    except (KeyError, TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: the header does not describe the file: {error!r}") from error
    return model
