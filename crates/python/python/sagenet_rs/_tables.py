"""Files and arrays on their way to the reader of tables, and what it says of them."""

import logging
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ._errors import ParameterError
from ._units import Floats, as_floats

LOGGER = logging.getLogger("sagenet_rs")


class Request(NamedTuple):
    """A file, or named arrays and what to call them. Each choice is NAME or NAME=VALUE."""

    path: str
    arrays: list[tuple[str, Floats]] | None = None
    choices: tuple[str, ...] = ()


def column_names(table: Any) -> list[Any] | None:
    """The names in a dict, a DataFrame, an astropy table or a structured array."""
    if isinstance(table, Mapping):
        return list(table)
    names = getattr(table, "columns", None)
    if names is None:
        names = getattr(getattr(table, "dtype", None), "names", None)
    if names is None or not all(isinstance(name, str) for name in names):
        return None
    return list(names)


def named_arrays(label: str, columns: Iterable[tuple[str, Any]]) -> list[tuple[str, Floats]]:
    arrays = [(str(name), as_floats(str(name), values).copy()) for name, values in columns]
    for name, values in arrays:
        if values.ndim != 1:
            raise ParameterError(
                f"{label}: the column {name!r} has the shape {values.shape}: give a 1-D array"
            )
    return arrays


def request_for(label: str, table: Any, choices: Iterable[str] = ()) -> Request | None:
    """The request for a path or for named columns. Other arrays have none."""
    if isinstance(table, str | os.PathLike):
        return Request(os.fspath(table), None, tuple(choices))
    names = column_names(table)
    if names is None:
        return None
    return Request(label, named_arrays(label, ((name, table[name]) for name in names)), tuple(choices))


def tell(lines: Iterable[tuple[str, str]]) -> None:
    """Logs what was read, and warns of what may be wrong with it."""
    for kind, line in lines:
        if kind == "warning":
            warnings.warn(line, stacklevel=3)
        else:
            LOGGER.info("%s", line)
