"""A user's part of a fit: their priors, their model and their likelihoods, as Rust takes them."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import ParameterError
from ._results import Batch
from ._units import Floats, as_floats

OwnLikelihood = Callable[[Batch], ArrayLike]
OwnModel = Callable[[dict[str, Floats]], Mapping[str, ArrayLike]]


def _toml_value(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return (
            "{"
            + ", ".join(f"{json.dumps(key)} = {_toml_value(name, one)}" for key, one in value.items())
            + "}"
        )
    if isinstance(value, str) or value is None:
        return json.dumps(value or "")
    return str(as_floats(name, value).tolist())


def as_toml(prior: Mapping[str, Any]) -> str:
    return "".join(f"{json.dumps(name)} = {_toml_value(name, value)}\n" for name, value in prior.items())


def native_model(
    model: OwnModel, names: list[str]
) -> Callable[[list[Floats], int], list[tuple[str, Floats]]]:
    def parameters(columns: list[Floats], count: int) -> list[tuple[str, Floats]]:
        found = model(dict(zip(names, columns, strict=True)))
        if not isinstance(found, Mapping):
            raise ParameterError(f"your model gave a {type(found).__name__}: give a dict of our parameters")
        arrays = {name: as_floats(name, values) for name, values in found.items()}
        for name, values in arrays.items():
            if values.shape not in ((), (count,)):
                raise ParameterError(
                    f"your model gave {name} the shape {values.shape} for {count} points: give one each"
                )
        return [(name, np.broadcast_to(arrays[name], count).flatten()) for name in sorted(arrays)]

    return parameters


def native_likelihood(
    functions: list[OwnLikelihood], names: list[str]
) -> Callable[[_core.Rows, int, list[Floats]], Floats]:
    def ln_likelihood(rows: _core.Rows, count: int, columns: list[Floats]) -> Floats:
        batch = Batch(rows, (count,), dict(zip(names, columns, strict=True)))
        terms = [as_floats("the value of your likelihood", function(batch)) for function in functions]
        if wrong := [term.shape for term in terms if term.shape != (count,)]:
            raise ParameterError(
                f"your likelihood gave the shape {wrong[0]} for {count} points: give a value for each"
            )
        total: Floats = np.sum(terms, axis=0)
        return total

    return ln_likelihood
