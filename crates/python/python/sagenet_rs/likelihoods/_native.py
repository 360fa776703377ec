"""What the likelihoods have in common."""

import json
import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._errors import ParameterError
from .._results import Number, Result
from .._tables import Request
from .._units import Floats, as_floats


def show_download(address: str, done: int, total: int | None) -> None:
    if done == 0:
        print(f"fetching {address}", file=sys.stderr)
    elif sys.stderr.isatty():
        print(f"{done / 1e6:.1f} MB" + (f" of {total / 1e6:.1f}" if total else ""), end="\r", file=sys.stderr)


def for_each_point(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    values = as_floats(name, value)
    if values.shape not in ((), shape):
        raise ParameterError(f"{name} has the shape {values.shape}: give one value, or one for each point")
    return np.broadcast_to(values, shape).flatten()


def table_entry(request: Request) -> Any:
    return json.loads(_core.table_entry(request))


class NativeLikelihood:
    """A likelihood that is worked out in Rust. A pickle holds its data, and needs no file."""

    _build: Callable[..., _core.Likelihood]
    _entry: str | None = None
    """What a fit's specification holds of it, in JSON. Without that, a rerun needs the object again."""

    def __call__(self, spectrum: Result[Number]) -> Number:
        inputs = [np.ravel(spectrum._named(name)) for name in self._native.input_names()]
        return spectrum._as_ln_likelihood(self._native(spectrum._rows, inputs))

    def _load(self, *state: Any) -> None:
        self._state, self._native = state, self._build(*state)

    def _specify(self, kind: str, **settings: Any) -> None:
        folder = {"folder": os.getcwd()} if kind in ("pta", "lvk", "mock") else {}
        self._entry = json.dumps({"data": {kind: settings}} | folder, default=float)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)
        self._load(*self._state)


def is_native(likelihood: object) -> bool:
    """A subclass with its own __call__ is a function of the user's."""
    return isinstance(likelihood, NativeLikelihood) and type(likelihood).__call__.__module__.startswith(
        "sagenet_rs."
    )
