"""stiffGWpy's `LCDM_SG`, on our solver."""

import math
import os
import warnings
from collections.abc import Mapping
from typing import Any

from . import _core
from ._engines import solve
from ._errors import InvalidError, ParameterError, RejectedError
from ._results import DEFAULTS, Floats, Spectrum


def as_numbers(values: Mapping[str, Any]) -> dict[str, float]:
    """Takes text too, since that is what PyYAML makes of 1e-2."""
    numbers = {}
    for name, value in values.items():
        try:
            numbers[name] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise ParameterError(f"{name} = {value!r} is not allowed: it must be one number") from None
    return numbers


class LCDM_SG:
    """A model in the manner of stiffGWpy: from keywords, a dict or the path of a YAML file.

    Keywords override the dict or the file. Call `SGWB_iter()`, and read the results if `SGWB_converge`.
    """

    def __init__(
        self, source: Mapping[str, Any] | str | os.PathLike[str] | None = None, /, **params: Any
    ) -> None:
        path = None if isinstance(source, Mapping) else source
        given = as_numbers({**source, **params} if isinstance(source, Mapping) else params)
        # r has no default, but a script may set it in cosmo_param later.
        without_r = path is None and not given.keys() & {"r", "log10r"}
        values = _core.read_point(path, {"r": 1e-9, **given} if without_r else given)
        self.cosmo_param: dict[str, float] = dict(zip(DEFAULTS, values, strict=True))
        if without_r:
            del self.cosmo_param["r"]
        self._spectrum: Spectrum | None = None
        # What SGWB_iter() wrote into cosmo_param, and what was there before.
        self._written: dict[str, tuple[float, float]] = {}
        self._arrays: dict[str, Floats] = {}

    def SGWB_iter(self) -> "LCDM_SG | None":
        """Solves the spectrum with its backreaction. Returns None, with a warning, if there is none.

        As in stiffGWpy, `cosmo_param["DN_eff"]` then includes the waves, until `reset()`.
        """
        self.reset()
        try:
            spectrum = solve(**as_numbers(self.cosmo_param))  # type: ignore[call-overload]
        except (RejectedError, InvalidError) as reason:
            warnings.warn(f"this point has no spectrum: {reason}", stacklevel=2)
            return None
        self._spectrum = spectrum
        for name, source in (("DN_eff", "delta_neff"), ("DN_re", "DN_re_in_force")):
            self._written[name] = (spectrum._number(source), spectrum._number(name))
            self.cosmo_param[name] = spectrum._number(source)
        return self

    def reset(self) -> None:
        """Forgets the results, and takes the waves out of `cosmo_param` again."""
        for name, (written, before) in self._written.items():
            if self.cosmo_param.get(name) == written:
                self.cosmo_param[name] = before
        self._spectrum, self._written, self._arrays = None, {}, {}

    @property
    def SGWB_converge(self) -> bool:
        """Whether there are results."""
        return self._spectrum is not None

    @property
    def f(self) -> Floats:
        """log10(f / Hz), from f_max down."""
        return self._curve("f")

    @property
    def log10OmegaGW(self) -> Floats:
        """log10 Omega_GW at `f`."""
        return self._curve("log10OmegaGW")

    @property
    def kappa_r(self) -> float:
        """The extra radiation's density over the photons' at 27e9 K."""
        return self._solved().kappa_r

    @property
    def derived_param(self) -> dict[str, float]:
        """h, H_0 in 1/s, the tilt nt and amplitude A_t of the tensor power, and kappa_s."""
        spectrum = self._solved()
        params = spectrum.params
        return {
            "h": params["H0"] / 100,
            "H_0": params["H0"] / 100 * _core.H100_PER_SECOND,
            "nt": spectrum._number("n_t_in_force"),
            "A_t": params["r"] * params["A_s"],
            "kappa_s": spectrum.kappa_s,
        }

    @property
    def N(self) -> Floats:
        """ln a, from the end of inflation to 0 today."""
        return self._history("N")

    @property
    def sigma(self) -> Floats:
        """1 + w at `N`."""
        return self._history("sigma")

    @property
    def f_hor(self) -> Floats:
        """log10(aH / 2 pi / Hz) at `N`."""
        return self._history("f_hor")

    @property
    def hubble(self) -> Floats:
        """log10(H in 1/s) at `N`."""
        return self.f_hor + math.log10(math.tau) - self.N / math.log(10)

    @property
    def DN_gw(self) -> Floats:
        """Delta N_eff,GW at `N`."""
        return self._history("DN_gw")

    def _solved(self) -> Spectrum:
        if self._spectrum is None:
            raise AttributeError("there are no results: call SGWB_iter(), and check SGWB_converge")
        return self._spectrum

    def _curve(self, name: str) -> Floats:
        if name not in self._arrays:
            self._arrays["f"], self._arrays["log10OmegaGW"] = self._solved()._descending()
        return self._arrays[name]

    def _history(self, name: str) -> Floats:
        if name not in self._arrays:
            columns = _core.history(self._solved().params)
            self._arrays.update(zip(("N", "sigma", "f_hor", "DN_gw"), columns, strict=True))
        return self._arrays[name]
