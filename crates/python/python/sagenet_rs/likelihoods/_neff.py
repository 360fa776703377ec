"""A Gaussian on the effective number of neutrino species."""

import math

from .._errors import ParameterError
from .._results import Number, Result


class Neff:
    """ln L = -(N_eff - mean)^2 / 2 sigma^2, where N_eff = `standard` + DN_eff + Delta N_eff,GW.

    The defaults are Planck 2018 with BAO (A&A 641, A6), and the Standard Model's value.
    """

    def __init__(self, mean: float = 2.99, sigma: float = 0.17, *, standard: float = 3.044) -> None:
        for name, value in (("mean", mean), ("sigma", sigma), ("standard", standard)):
            if not 0 < value < math.inf:
                raise ParameterError(f"{name} = {value} is not allowed: it must be a finite number above 0")
        self._offset, self._sigma = standard - mean, sigma

    def __call__(self, spectrum: Result[Number]) -> Number:
        return spectrum._as_ln_likelihood(-0.5 * ((spectrum.delta_neff + self._offset) / self._sigma) ** 2)
