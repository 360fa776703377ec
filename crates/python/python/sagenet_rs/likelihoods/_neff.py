"""A Gaussian on the effective number of neutrino species."""

from .. import _core
from ._native import NativeLikelihood


class Neff(NativeLikelihood):
    """ln L = -(N_eff - mean)^2 / 2 sigma^2, where N_eff = `standard` + DN_eff + Delta N_eff,GW.

    The defaults are Planck 2018 with BAO (A&A 641, A6), and the Standard Model's value.
    """

    _build = staticmethod(_core.Likelihood.neff)

    def __init__(
        self,
        mean: float = _core.NEFF_MEAN,
        sigma: float = _core.NEFF_SIGMA,
        *,
        standard: float = _core.STANDARD_NEFF,
    ) -> None:
        self._load(mean, sigma, standard)
        self._specify("neff", mean=mean, sigma=sigma, standard=standard)
