"""Reading a model file of PTArcade (Mitridate et al. 2023), with or without PTArcade itself."""

import inspect
import re
import runpy
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from . import _core, _ptarcade_utils
from ._errors import FileError
from ._function import Declared
from ._ptarcade_utils import PRIORS, Prior


@contextmanager
def _standing_in() -> Iterator[None]:
    """While a model file runs, what it imports of PTArcade and of enterprise is ours."""
    priors = ModuleType("enterprise.signals.parameter")
    vars(priors).update({kind: _ptarcade_utils.maker_of(kind) for kind in PRIORS})
    modules = {name: ModuleType(name) for name in ("ptarcade", "enterprise", "enterprise.signals")}
    modules |= {"ptarcade.models_utils": _ptarcade_utils, priors.__name__: priors}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    before = {name: sys.modules[name] for name in modules if name in sys.modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name in modules:
            del sys.modules[name]
        sys.modules.update(before)


def _declared(name: str, prior: Prior, path: str) -> Declared:
    numbers = prior.numbers
    if prior.kind == "Uniform":
        return Declared(name, ("uniform", (numbers["pmin"], numbers["pmax"])))
    if prior.kind == "Constant":
        return Declared(name, ("fixed", (numbers["val"], 0.0)))
    if prior.kind in ("Normal", "TruncNormal"):
        limits = (numbers["pmin"], numbers["pmax"]) if prior.kind == "TruncNormal" else None
        return Declared(name, ("normal", (numbers["mu"], numbers["sigma"])), limits)
    warnings.warn(f"{path}: we have no {prior.kind} prior, so give {name} another in the fit's", stacklevel=4)
    return Declared(name)


class Model:
    """A model file, once it has run. A pickle holds its path."""

    def __init__(self, path: str) -> None:
        if not Path(path).is_file():
            raise FileError(f"{path}: there is no such file; give a PTArcade model file")
        with _standing_in():
            names = runpy.run_path(path)
        if not callable(names.get("spectrum")):
            problem = (
                "it has a `signal` in the timing residuals" if "signal" in names else "it has no `spectrum`"
            )
            raise FileError(f"{path}: {problem}, and only a background with a spectrum can be a source")
        priors = dict(names.get("parameters", {}))
        if others := [key for key, prior in priors.items() if not isinstance(prior, Prior)]:
            raise FileError(f"{path}: {others[0]} has no prior: give one like prior('Uniform', 0, 1)")
        self.path, self.has_binaries = path, bool(names.get("smbhb", False))
        self.name = re.sub(r"\W", "_", str(names.get("name", Path(path).stem)), flags=re.ASCII)
        self.spectrum: Callable[..., Any] = names["spectrum"]
        try:
            inspect.signature(self.spectrum).bind(1.0, **priors)
        except TypeError as error:
            raise FileError(
                f"{path}: `parameters` must name the arguments of `spectrum` after f: {error}"
            ) from None
        self.parameters = {
            key: _declared(f"{self.name}_{key}" if _core.is_taken(key) else key, prior, path)
            for key, prior in priors.items()
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.path,)
