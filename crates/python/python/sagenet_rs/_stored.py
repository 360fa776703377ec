"""From a fit's specification back to its arguments."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from . import _core
from ._arguments import Arguments, StoredPrior
from ._engines import named_engine
from ._errors import ParameterError
from ._own import OwnModel
from ._scalar import Scalar
from ._source import Source
from ._tables import tell
from .likelihoods._native import NativeLikelihood, is_native, show_download

SWITCHES = ("w_table", "primordial", "neutrino_damping", "saturation", "reheating", "backreaction")
RECIPES = {"formula", "rows", "built_in"}


@dataclass
class Functions:
    """What a folder cannot hold, in the order in which the fit had it."""

    likelihoods: list[Any]
    model: OwnModel | None
    parts: list[Source]


class StoredData(NativeLikelihood):
    """Data that a specification names, opened again and checked."""

    def __init__(self, entry: dict[str, Any], folder: str | None, engine: str | os.PathLike[str]) -> None:
        self._entry = json.dumps(entry)
        self._native, remarks = _core.open_data(self._entry, folder, named_engine(engine), show_download)
        tell(remarks)


def _again(given: Iterator[Any], what: str, keyword: str) -> Any:
    found = next(given, None)
    if found is None:
        raise ParameterError(
            f"this fit used {what}, which its folder cannot hold: give that again, "
            f"as sagenet_rs.load(folder, {keyword}=...)"
        )
    return found


def _of_json(text: str) -> _core.Source:
    return _core.Source.written(text)


def _part(written: dict[str, Any], kind: type[Source], functions: Iterator[Source]) -> Any:
    if RECIPES & written.keys():
        return kind.__new__(kind)._load(_of_json, (json.dumps(written),), None, None, False)
    return _again(functions, f"the function `{written['name']}`", "scalar" if kind is Scalar else "sources")


def of_the_model(model: dict[str, Any], given: Functions) -> Arguments:
    """The arguments that a specification's `model` stands for."""
    functions, scalar = (one for one in given.parts if one._is_a_function), model.get("scalar")
    return Arguments(
        scalar=_part(scalar, Scalar, functions) if isinstance(scalar, dict) else scalar,
        sources=[_part(one, Source, functions) for one in model.get("sources", [])],
        fixed=model.get("params", {})
        | ({"w_re": "potential"} if model.get("w_re_from_the_potential") else {}),
        **{name: model[name] for name in (*SWITCHES, "potential", "shape", "phi_start") if name in model},
    )


def _likelihoods(
    spec: dict[str, Any], folder: str | None, engine: str | os.PathLike[str], given: Functions
) -> list[Any]:
    if any(map(is_native, given.likelihoods)) and sum(map(is_native, given.likelihoods)) == len(spec["data"]):
        data = [one for one in given.likelihoods if is_native(one)]
    else:
        own = (one for one in given.likelihoods if is_native(one) and one._entry is None)
        data = [
            _again(own, entry["data"]["own"]["description"], "likelihoods")
            if "own" in entry["data"]
            else StoredData(entry, folder, engine)
            for entry in spec["data"]
        ]
    functions = (one for one in given.likelihoods if not is_native(one))
    wanted = [words for words in spec.get("functions", []) if words.startswith("the likelihood")]
    return data + [_again(functions, words, "likelihoods") for words in wanted]


def of_the_fit(
    spec: dict[str, Any], folder: str | None, given: Functions, changes: dict[str, Any]
) -> Arguments:
    """A fit's own arguments, but for the `changes`. What those replace is not opened."""
    known = {one.name for one in fields(Arguments)} - {"fixed"}
    engine = changes.get("engine") or _core.stored_engine(json.dumps(spec | {"model": {}, "data": []}))
    model = {key: value for key, value in spec["model"].items() if key not in changes.keys() - {"shape"}}
    found = of_the_model(model, given)
    found.engine, found.prior = engine, spec["prior"] and StoredPrior(**spec["prior"])
    found.samples, found.seed = spec["samples"], spec["seed"]
    found.binaries, found.omega_at = spec["binaries"], spec["omega_at"]
    if text := spec.get("own_prior"):
        names = tuple(json.JSONDecoder().raw_decode(line)[0] for line in text.splitlines())
        found.own = StoredPrior("own", text, names)
    for words in spec.get("functions", []):
        if words.startswith("the model") and "model" not in changes:
            found.model = _again(iter([given.model]), words, "model")
    if "likelihoods" not in changes:
        found.likelihoods = _likelihoods(spec, folder, engine, given)

    def merged(before: Any, after: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in {**(before or {}), **after}.items() if value is not None}

    fixed = merged(found.fixed, {name: value for name, value in changes.items() if name not in known})
    settings = {name: value for name, value in changes.items() if name in known}
    settings |= {"fixed": fixed, "shape": merged(found.shape, changes.get("shape") or {})}
    return replace(found, **settings)
