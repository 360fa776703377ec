"""A measurement of any one number."""

from .. import _core
from .._units import as_numbers
from ._native import NativeLikelihood


class Gaussian(NativeLikelihood):
    """ln L = -(x - mean)^2 / 2 sigma^2, where x is the sampled or derived number of this name."""

    _build = staticmethod(_core.Likelihood.gaussian)

    def __init__(self, name: str, mean: float, sigma: float) -> None:
        self._load(name, *(as_numbers({name: value})[name] for value in (mean, sigma)))
        self._specify("gaussian", name=name, mean=self._state[1], sigma=self._state[2])
