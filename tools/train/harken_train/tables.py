"""Reads a TOML file's array of tables into dataclasses."""

import dataclasses
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from .errors import InputError

Record = TypeVar("Record")
Numbers = dict[str, float]


def _record(table: Any, kind: Any, place: str) -> Any:
    fields = {field.name: field for field in dataclasses.fields(kind)}
    if not isinstance(table, dict):
        raise InputError(f"{place}: is not a table")
    for key, value in table.items():
        if key not in fields:
            raise InputError(f"{place}: unknown key {key}; the keys are {', '.join(fields)}")
        wanted = fields[key].type
        if dataclasses.is_dataclass(wanted):
            table[key] = _record(value, wanted, f"{place}: {key}")
        elif wanted == Numbers:
            if not isinstance(value, dict) or not all(type(number) in (int, float) for number in value.values()):
                raise InputError(f"{place}: {key} must be a table of numbers")
        elif type(value) is not wanted and (type(value), wanted) != (int, float):
            raise InputError(f"{place}: {key} must be of type {wanted.__name__}")
    for key, field in fields.items():
        if key not in table and field.default is field.default_factory is dataclasses.MISSING:
            raise InputError(f"{place}: needs the key {key}")
    return kind(**table)


def read(path: Path, name: str, kind: type[Record]) -> list[Record]:
    """The file holds [[name]] tables and nothing else."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: {error}") from error
    if list(document) != [name] or not isinstance(document[name], list):
        raise InputError(f"{path}: must hold [[{name}]] tables and nothing else")
    return [_record(table, kind, f"{path}: {name} {number}") for number, table in enumerate(document[name], 1)]
