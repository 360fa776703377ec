"""A theory and likelihoods for Cobaya. Install them with `pip install "sagenet-rs[cobaya]"`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from cobaya.likelihood import Likelihood
from cobaya.log import LoggedError
from cobaya.theory import Theory

from . import _core, likelihoods
from ._engines import emulator, predict, solve
from ._errors import FileError, InvalidError, NoSpectrumError, ParameterError, RejectedError
from ._results import DEFAULTS, Spectrum
from .likelihoods._pta import YEAR_SECONDS

__all__ = ["LVK", "PTA", "Neff", "SageNet"]


@contextmanager
def _stopping(component: Any) -> Iterator[None]:
    """Cobaya takes any other exception for a zero likelihood, and goes on."""
    try:
        yield
    except (ParameterError, FileError, NoSpectrumError) as error:
        raise LoggedError(component.log, "%s", error) from None


class SageNet(Theory):
    """Provides what stiffGWpy's theory does, and the `Spectrum` itself as `gw_spectrum`.

    `engine` is solver, compact, lstm or a model file. The solver answers where a model is out of range.
    """

    engine: str = "solver"

    def initialize(self) -> None:
        self._has_fallen_back = False
        if self.engine != "solver":
            try:
                emulator(self.engine, True)
            except FileError as error:
                raise LoggedError(
                    self.log, "engine is solver, compact, lstm or a model file: %s", error
                ) from None

    def get_version(self) -> str:
        return _core.VERSION

    def get_can_support_params(self) -> list[str]:
        return [*DEFAULTS, "log10r", "log10T_re", "log10kappa10"]

    def get_can_provide(self) -> list[str]:
        return ["f", "omGW_stiff", "hubble", "kappa_s", "kappa_r", "gw_spectrum"]

    def get_can_provide_params(self) -> list[str]:
        return ["Delta_Neff_GW", "Delta_Neff", "log10hc_prim_fyr", "f_end"]

    def calculate(self, state: dict[str, Any], want_derived: bool = True, **params: Any) -> bool:
        with _stopping(self):
            try:
                spectrum = self._spectrum(params)
            except (RejectedError, InvalidError):
                return False
        hubble = spectrum._number("H0") / 100 * _core.H100_PER_SECOND
        state["f"], state["omGW_stiff"] = spectrum._descending()
        state.update(hubble=hubble, kappa_s=spectrum.kappa_s, kappa_r=spectrum.kappa_r, gw_spectrum=spectrum)
        if want_derived:
            # A chain needs a finite number, so without waves at 1/yr this stands on Omega_GW = 1e-100.
            log10_omega = max(float(spectrum._at(np.array([-math.log10(YEAR_SECONDS)]))[0]), -100.0)
            state["derived"] = {
                "Delta_Neff_GW": spectrum.delta_neff_gw,
                "Delta_Neff": spectrum.delta_neff,
                "log10hc_prim_fyr": 0.5 * log10_omega
                + math.log10(math.sqrt(1.5) * hubble * YEAR_SECONDS / math.pi),
                "f_end": 10**spectrum.log10_f_max,
            }
        return True

    def _spectrum(self, params: dict[str, Any]) -> Spectrum:
        spectrum: Spectrum = (
            solve(**params) if self.engine == "solver" else predict(self.engine, fallback=True, **params)
        )
        if self.engine != "solver" and not self._has_fallen_back and spectrum._rows.is_solved():
            self._has_fallen_back = True
            self.log.info("Some points are outside the range of %s. The solver takes those.", self.engine)
        return spectrum


class _OnSpectrum(Likelihood):
    """One of `sagenet_rs.likelihoods`, on the theory's spectrum."""

    def _open(self) -> Any:
        raise NotImplementedError

    def _required(self, option: str) -> Any:
        if getattr(self, option) is None:
            raise ParameterError(f"the option `{option}` has no default: say where the data are")
        return getattr(self, option)

    def initialize(self) -> None:
        with _stopping(self):
            self._likelihood = self._open()

    def get_requirements(self) -> dict[str, None]:
        return {"gw_spectrum": None}

    def logp(self, _derived: Any = None, **params: float) -> float:
        with _stopping(self):
            return float(self._likelihood(self.provider.get_result("gw_spectrum"), **params))


class PTA(_OnSpectrum):
    """`likelihoods.PTA`. Black-hole binaries are added if `log10_A_bhb` is among the parameters."""

    folder: str | None = None
    bins: int = 14

    def _open(self) -> likelihoods.PTA:
        return likelihoods.PTA(self._required("folder"), self.bins)

    def get_can_support_params(self) -> list[str]:
        return ["log10_A_bhb", "gamma_bhb"]


class LVK(_OnSpectrum):
    """`likelihoods.LVK`."""

    file: str | None = None
    reference_H0: float = 67.9

    def _open(self) -> likelihoods.LVK:
        return likelihoods.LVK(self._required("file"), self.reference_H0)


class Neff(_OnSpectrum):
    """`likelihoods.Neff`."""

    mean: float = 2.99
    sigma: float = 0.17
    standard: float = 3.044

    def _open(self) -> likelihoods.Neff:
        return likelihoods.Neff(self.mean, self.sigma, standard=self.standard)
