"""stiffGWpy's `LCDM_SG`, on our solver."""

import math
import os
import warnings
from collections.abc import Mapping
from typing import Any

from . import _core
from ._engines import named_engine, run
from ._errors import InvalidError, RejectedError
from ._results import Spectrum
from ._units import Floats, as_numbers

# Stands in for stiffGWpy's default of r = 0, which has no spectrum.
FAINT_R = 1e-30


class LCDM_SG:
    """A model in the manner of stiffGWpy: from keywords, a dict or the path of a YAML file.

    Keywords override the dict or the file. Call `SGWB_iter()`, and read the results if `SGWB_converge`.
    """

    _extensions: _core.Extensions | None = None

    def __init__(
        self, source: Mapping[str, Any] | str | os.PathLike[str] | None = None, /, **params: Any
    ) -> None:
        path = None if isinstance(source, Mapping) else source
        given = as_numbers({**source, **params} if isinstance(source, Mapping) else params)
        # r has no default, but a script may set it in cosmo_param later.
        without_r = path is None and not given.keys() & {"r", "log10r"}
        values, self._extensions, notes = _core.read_point(
            path, {"r": FAINT_R, **given} if without_r else given
        )
        self.cosmo_param: dict[str, float] = dict(values) | ({"r": 0.0} if without_r else {})
        for note in notes:
            warnings.warn(note, stacklevel=2)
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
            spectrum = run(named_engine("solver"), as_numbers(self.cosmo_param), self._extensions)
        except (RejectedError, InvalidError) as reason:
            warnings.warn(f"this point has no spectrum: {reason}", stacklevel=2)
            return None
        self._spectrum = spectrum
        for name, source in (("DN_eff", "delta_neff"), ("DN_re", "in_force.DN_re")):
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
    def f_re(self) -> float:
        """log10(f / Hz) of the horizon at the end of reheating."""
        return self._solved().log10_f_re

    @property
    def DN_eff_orig(self) -> float | None:
        """`DN_eff` without the waves, or None if there are no results."""
        return self._spectrum.params["DN_eff"] if self._spectrum else None

    @property
    def derived_param(self) -> dict[str, float | None]:
        """What follows from `cosmo_param` as it is now, solved or not.

        h, H_0 in 1/s, Omega_mh2, Omega_sh2, the tensor power's A_t and nt, kappa_s, and the e-folds N_re
        and N_inf since reheating and inflation ended. N_inf is None if the point is invalid.
        """
        params = as_numbers(self.cosmo_param)
        point = params | {"r": params["r"] or FAINT_R}
        *_, n_inf = _core.background(point, self._extensions)
        # The rest does not depend on how long reheating lasts.
        kappa_s, stiff, n_re, _ = _core.background(point | {"cr": 0}, self._extensions)
        return {
            "h": params["H0"] / 100,
            "H_0": params["H0"] / 100 * _core.H100_PER_SECOND,
            "Omega_mh2": params["Omega_bh2"] + params["Omega_ch2"],
            "Omega_sh2": stiff,
            "A_t": params["r"] * params["A_s"],
            "nt": -params["r"] / 8 if params["cr"] > 0 else params["n_t"],
            "kappa_s": kappa_s,
            "N_re": n_re,
            "N_inf": None if math.isnan(n_inf) else n_inf,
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
            columns = _core.history(self._solved().params, self._extensions)
            self._arrays.update(zip(("N", "sigma", "f_hor", "DN_gw"), columns, strict=True))
        return self._arrays[name]
