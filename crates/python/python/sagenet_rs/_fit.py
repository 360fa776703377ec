"""`fit`, the posterior that it gives, and `load`."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _plotting
from ._arguments import Arguments, listed_likelihoods
from ._engines import Table, named_engine, run, split_shape
from ._errors import FileError
from ._own import OwnLikelihood, OwnModel
from ._report import Report
from ._results import Batch
from ._scalar import AnyScalar, parts_of
from ._source import Sources
from ._stored import Functions, of_the_fit, of_the_model
from ._units import Floats
from .likelihoods._native import is_native


class Posterior:
    """The samples and the evidence of a fit. Printed, it is a summary that fits a screen."""

    samples: dict[str, Floats]
    """Samples of equal weight, by name. A log-uniform one is `log10<name>`, and fixed ones are left out."""
    derived: dict[str, Floats]
    """`delta_neff_gw` of each sample, `log10_f_max` of any vacuum waves, and what else the fit derives."""
    ln_likelihood: Floats
    ln_z: float
    ln_z_error: float
    ln_bayes_factor: float | None
    """Against binaries alone, if the data hold pulsars or compact binaries, and no function of yours."""
    saturated_share: float
    """The fraction of the posterior whose primordial power reaches 1."""
    scalar_shares: dict[str, float] | None
    """With a scalar power, the fractions `f_pbh_above_one`, `f_pbh_unknown` and `p_zeta_above_one`."""
    excluded: dict[str, float]
    """Each reason for which points have no spectrum, with its share of the prior."""
    effective_samples: int
    evaluations: int
    converged: bool
    lacks: list[str]
    """What an older folder did not keep."""

    _folder: str | None = None
    _functions = Functions([], None, [])

    def __init__(self, native: _core.Posterior, extensions: _core.Extensions | None = None) -> None:
        self._extensions, self.lacks = extensions, native.lacks()
        self._native, self._columns = native, native.columns()
        self.samples = {name: values for name, _, values, _, is_derived in self._columns if not is_derived}
        self.derived = {name: values for name, _, values, _, is_derived in self._columns if is_derived}
        self.ln_likelihood = native.ln_likelihoods()
        summary = self.summary()
        self.saturated_share, self.excluded = (
            np.nan if summary["saturated_share"] is None else summary["saturated_share"],
            summary["excluded"],
        )
        self.scalar_shares = summary["scalar_shares"]
        for key in ("ln_z", "ln_z_error", "ln_bayes_factor", "effective_samples", "evaluations", "converged"):
            setattr(self, key, summary[key])

    def summary(self) -> dict[str, Any]:
        """What `sagenet fit --format json` prints."""
        summary: dict[str, Any] = json.loads(self._native.json())
        return summary

    def spectra(self, engine: str | os.PathLike[str] | None = None, threads: int | None = None) -> Batch:
        """Each sample's spectrum, with the fit's fixed parameters and tables, by its engine or another."""
        source = named_engine(self.summary()["engine"] if engine is None else engine)
        if self._folder is not None and self._extensions is None:
            text = self._native.specification()
            model = json.loads(text)["model"] if text else json.loads(_core.Posterior.parts_in(self._folder))
            self._extensions = of_the_model(model, self._functions).extensions()
        inputs = {
            name: np.broadcast_to(values, self.ln_likelihood.shape) for name, values in self._native.inputs()
        }
        params, shape = split_shape(inputs, self._extensions)
        batch: Batch = run(source, params, self._extensions, threads, shape)
        return batch

    def save(self, folder: str | os.PathLike[str], force: bool = False, *, figures: str = "svg") -> None:
        """Writes what `sagenet fit --out` does. Nothing is replaced without `force`.

        `figures` may be "pdf" or "png", for the figures in that format too.
        """
        self._native.save(folder, force, figures)

    def _arguments(self, changes: dict[str, Any]) -> Arguments:
        spec = json.loads(self._native.specification() or "{}")
        if "data" not in spec:
            raise FileError(
                "this older folder lacks its specification, which a rerun and a report need: "
                "fit once more, with what `summary()` lists"
            )
        return of_the_fit(spec, self._folder, self._functions, changes)

    def repeat(self, **changes: Any) -> "Posterior":
        """Fits again, with the same result on the same machine. Any keyword of `fit` changes that one thing.

        `likelihoods` replaces all of them. `None` frees a fixed parameter, in `shape` too.
        """
        return posterior_of(self._arguments(changes))

    def report(
        self, profile: str | Iterable[str] = (), priors: bool = False, *, threads: int | None = None
    ) -> Report:
        """Finds the best fit, and the profile likelihood of the parameters in `profile`, or of "all".

        With `priors`, it fits again with each range halved and doubled.
        """
        names = [profile] if isinstance(profile, str) else list(profile)
        found = Report(
            _core.report(*self._arguments({"threads": threads}).native(), (self._native, names, bool(priors)))
        )
        for warning in found.summary()["warnings"]:
            warnings.warn(warning, stacklevel=2)
        return found

    def to_getdist(self) -> Any:
        """The samples as GetDist's `MCSamples`."""
        try:
            from getdist import MCSamples
        except ImportError:
            raise ImportError('to_getdist() needs GetDist: pip install "sagenet-rs[plot]"') from None
        names, labels, values, bounds, is_derived = zip(*self._columns, strict=True)
        rows, first, copies = np.unique(
            np.column_stack(values), axis=0, return_index=True, return_counts=True
        )
        # GetDist looks for correlations along the chain, so the rows go back to their random order.
        order = np.argsort(first)
        return MCSamples(
            samples=rows[order],
            weights=copies[order].astype(float),
            loglikes=-self._native.ln_posteriors()[first[order]],
            names=[name + "*" * derived for name, derived in zip(names, is_derived, strict=True)],
            labels=list(labels),
            ranges={
                name: [end if np.isfinite(end) else None for end in ends]
                for name, ends in zip(names, bounds, strict=True)
            },
            sampler="uncorrelated",
        )

    def plot(self, ax: Any = None, *, overview: bool = False, **style: Any) -> Any:
        """Draws the 68% and 95% bands of h^2 Omega_GW over the data, and returns matplotlib's axes.

        With `overview` it runs from the CMB to LIGO, with every bound.
        """
        return _plotting.draw(lambda size: self._native.drawing(size, bool(overview)), ax, **style)

    def plot_p_zeta(self, ax: Any = None, **style: Any) -> Any:
        """Draws the 68% and 95% bands of the scalar power, and returns matplotlib's axes."""
        return _plotting.draw(self._native.p_zeta_drawing, ax, **style)

    def __getstate__(self) -> dict[str, Any]:
        # A lambda cannot be pickled.
        return {name: value for name, value in vars(self).items() if name != "_functions"}

    def __repr__(self) -> str:
        return self._native.text()


def posterior_of(arguments: Arguments) -> Posterior:
    posterior = Posterior(*arguments.run())
    parts = parts_of(arguments.sources, arguments.scalar)
    posterior._functions = Functions(listed_likelihoods(arguments.likelihoods), arguments.model, parts)
    for warning in posterior.summary()["warnings"]:
        warnings.warn(warning, stacklevel=3)
    return posterior


def load(
    folder: str | os.PathLike[str],
    *,
    likelihoods: OwnLikelihood | Iterable[OwnLikelihood] = (),
    model: OwnModel | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
) -> Posterior:
    """The posterior in a fit's folder. An older folder gives what it has, and warns of what it lacks.

    A folder cannot hold a Python function. To repeat such a fit or report on it, give its functions again, in
    their order. `summary()["functions"]` lists them.
    """
    posterior = Posterior(_core.Posterior.open(folder))
    posterior._folder = os.path.abspath(folder)
    given = [
        one
        for one in listed_likelihoods(likelihoods)
        if getattr(one, "_entry", None) is None or not is_native(one)
    ]
    posterior._functions = Functions(given, model, parts_of(sources, scalar))
    if posterior.lacks:
        warnings.warn(
            f"{os.fspath(folder)} is an older folder. It lacks {'; '.join(posterior.lacks)}", stacklevel=2
        )
    return posterior


def fit(
    likelihoods: OwnLikelihood | Iterable[OwnLikelihood],
    prior: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    engine: str | os.PathLike[str] = "compact",
    samples: int = _core.DEFAULT_SAMPLES,
    seed: int = 0,
    *,
    own: Mapping[str, Any] | None = None,
    model: OwnModel | None = None,
    omega_at: ArrayLike = (),
    binaries: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    w_table: Table = None,
    primordial: Table = None,
    neutrino_damping: bool = False,
    saturation: str = "cut",
    potential: str | None = None,
    shape: Mapping[str, float] | None = None,
    phi_start: float | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
    reheating: str = "sudden",
    backreaction: bool | str = True,
    **fixed: float | str,
) -> Posterior:
    """Samples the posterior and finds its evidence, with at least `samples` effective samples.

    `likelihoods` are those of `sagenet_rs.likelihoods`, which run without the GIL, and any functions of
    your own from a `Batch` to an array of ln L. `prior` is "paper", "wide", a TOML or Cobaya file, or a
    dict like {"r": {"log_uniform": [1e-25, 1]}, "cr": 1}; other keywords fix a parameter. `engine` is
    "compact", "solver" or a model file. `binaries` adds black-hole binaries with NANOGrav's prior.
    Progress shows on a terminal, or as `progress` says. A fit that has not converged warns. `omega_at`
    lists frequencies in Hz at which Omega_GW becomes a derived number.

    Without a `prior` it is "paper", or the default of a `potential`. `shape` fixes numbers of that.

    `sources` are `Source` objects, whose parameters the prior gives by name. There are then no vacuum waves
    unless it gives r too, or there is a potential. The same holds for a `scalar` power, as `solve` takes it.

    `own` gives priors for numbers of your own, like {"A": {"uniform": [0, 1]}}. Your likelihood reads them
    as `batch.own["A"]`. `model` takes a dict of their arrays, and gives a dict of our parameters' arrays.
    Those take the place of the ranges in "paper" or "wide".
    """
    return posterior_of(
        Arguments(
            likelihoods=likelihoods,
            prior=prior,
            engine=engine,
            samples=samples,
            seed=seed,
            own=own,
            model=model,
            omega_at=omega_at,
            binaries=binaries,
            threads=threads,
            progress=progress,
            w_table=w_table,
            primordial=primordial,
            neutrino_damping=neutrino_damping,
            saturation=saturation,
            potential=potential,
            shape=shape,
            phi_start=phi_start,
            sources=sources,
            scalar=scalar,
            reheating=reheating,
            backreaction=backreaction,
            fixed=fixed,
        )
    )
