"""A fit's arguments, and what Rust takes of them."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._engines import Table, check_threads, extensions_of, named_engine, shape_arrays, switches_of
from ._errors import ParameterError
from ._own import OwnLikelihood, OwnModel, as_toml, native_likelihood, native_model
from ._scalar import AnyScalar, Scalar, parts_of
from ._source import Sources
from ._units import Floats, as_floats, as_numbers
from .likelihoods import PTA
from .likelihoods._native import is_native


class StoredPrior(NamedTuple):
    """A prior as a fit's folder has it. `names` are those of a user's own parameters."""

    name: str
    text: str
    names: tuple[str, ...] = ()


class NativeFit(NamedTuple):
    likelihoods: list[_core.Likelihood]
    engine: _core.Engine
    fixed: dict[str, float]
    extensions: _core.Extensions | None
    settings: dict[str, Any]
    own: Callable[[_core.Rows, int, list[Floats]], Floats] | None


def listed_likelihoods(likelihoods: OwnLikelihood | Iterable[OwnLikelihood]) -> list[Any]:
    listed = [likelihoods] if callable(likelihoods) else list(likelihoods)
    if others := [one for one in listed if not callable(one) or isinstance(one, type)]:
        raise ParameterError(
            f"{others[0]!r} is not a likelihood: give one like `likelihoods.Neff()`, or a function"
        )
    return listed


def _in_words(kind: str, function: object) -> str:
    return f"the {kind} `{getattr(function, '__name__', type(function).__name__)}`"


def _show(evaluations: int, prior_share: float, effective_samples: float) -> None:
    stage = (
        f"{effective_samples:.0f} effective samples"
        if effective_samples
        else f"at {prior_share:.1e} of the prior"
    )
    print(f"\r{evaluations:,} spectra, {stage:<28}", end="", file=sys.stderr, flush=True)


@dataclass
class Arguments:
    """Those of `fit`."""

    likelihoods: OwnLikelihood | Iterable[OwnLikelihood] = ()
    prior: str | os.PathLike[str] | Mapping[str, Any] | StoredPrior | None = None
    engine: str | os.PathLike[str] = "compact"
    samples: int = _core.DEFAULT_SAMPLES
    seed: int = 0
    own: Mapping[str, Any] | StoredPrior | None = None
    model: OwnModel | None = None
    omega_at: ArrayLike = ()
    binaries: bool = False
    threads: int | None = None
    progress: bool | None = None
    w_table: Table = None
    primordial: Table = None
    neutrino_damping: bool = False
    saturation: str = "cut"
    potential: str | None = None
    shape: Mapping[str, float] | None = None
    phi_start: float | None = None
    sources: Sources = None
    scalar: AnyScalar = None
    reheating: str = "sudden"
    backreaction: bool | str = True
    fixed: dict[str, Any] = field(default_factory=dict)

    def _prior(self) -> tuple[str | None, str | None]:
        """Its name or path, and its text unless that is still to be read."""
        if isinstance(self.prior, StoredPrior):
            return self.prior.name, self.prior.text
        if isinstance(self.prior, Mapping):
            return "from a dict", as_toml(self.prior)
        return (os.fspath(self.prior) if self.prior else None), None

    def _own(self) -> StoredPrior:
        if isinstance(self.own, StoredPrior):
            return self.own
        return StoredPrior("own", as_toml(self.own or {}), tuple(self.own or {}))

    def extensions(self) -> _core.Extensions | None:
        return extensions_of(
            self.w_table,
            self.primordial,
            self.neutrino_damping,
            self.saturation,
            self.potential,
            self.phi_start,
            parts_of(self.sources, self.scalar) or None,
            None,
            switches_of(self.reheating, self.backreaction, dict(self.fixed)),
        )

    def native(self) -> NativeFit:
        check_threads(self.threads)
        for name, count in (("samples", self.samples), ("seed", self.seed)):
            if not (isinstance(count, int | np.integer) and 0 <= count < 2**63):
                raise ParameterError(f"{name} = {count!r} is not allowed: give a whole number, not below 0")
        # An iterator can be read only once, and a file is read once.
        self.likelihoods = listed = listed_likelihoods(self.likelihoods)
        parts = parts_of(self.sources, self.scalar)
        self.scalar, self.sources = (
            (None, parts) if self.scalar is None else (cast(Scalar, parts[0]), parts[1:])
        )
        ours, functions = (
            [one for one in listed if is_native(one)],
            [one for one in listed if not is_native(one)],
        )
        files_want_binaries = any(one._wants_binaries for one in parts) and all(
            one.name != "binaries" for one in parts
        )

        fixed, own, (prior, prior_text) = dict(self.fixed), self._own(), self._prior()
        switches_of(self.reheating, self.backreaction, fixed)
        models = [] if self.model is None else [self.model]
        settings = {
            "prior": prior,
            "prior_text": prior_text,
            "shape": list(as_numbers(shape_arrays(self.shape)).items()),
            "own_names": own.names,
            "own_text": own.text,
            "model": None if self.model is None else native_model(self.model, list(own.names)),
            "functions": [_in_words("likelihood", one) for one in functions]
            + [_in_words("model", one) for one in models],
            "data": [one._entry for one in ours],
            "omega_at": as_floats("f", self.omega_at).ravel().tolist(),
            "engine_name": os.fspath(self.engine),
            "binaries": bool(self.binaries)
            or (files_want_binaries and any(isinstance(one, PTA) for one in ours)),
            "samples": self.samples,
            "seed": self.seed,
            "threads": self.threads,
        }
        term = native_likelihood(functions, list(own.names)) if functions else None
        engine = named_engine(self.engine)
        return NativeFit(
            [one._native for one in ours], engine, as_numbers(fixed), self.extensions(), settings, term
        )

    def run(self) -> tuple[_core.Posterior, _core.Extensions | None]:
        native, shows = self.native(), sys.stderr.isatty() if self.progress is None else self.progress
        try:
            return _core.fit(*native, _show if shows else None), native.extensions
        finally:
            if shows:
                print("\r" + " " * 60, end="\r", file=sys.stderr)
