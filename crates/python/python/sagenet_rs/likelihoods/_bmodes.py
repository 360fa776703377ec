"""The B modes of BICEP/Keck 2018."""

import math

from .. import _core
from .._results import Number, Result
from .._units import Floats
from ._built_in import BuiltIn


def _columns(spectrum: Result[Number]) -> Floats:
    return _core.Likelihood.tensor_bands(spectrum._rows).reshape(math.prod(spectrum._shape), -1)


class BModes(BuiltIn):
    """BICEP/Keck 2018, compressed to one number: the r of the flat spectrum with the same B modes."""

    _name = "BModes"

    def r_eff(self, spectrum: Result[Number]) -> Number:
        """That number, which is close to r at k = 0.01/Mpc."""
        return spectrum._shaped(_columns(spectrum)[:, 0])

    def tensor_bands(self, spectrum: Result[Number]) -> Floats:
        """The tensor modes' D_l^BB in muK^2, in 15 bands from l = 2 to 330, along the last axis."""
        return _columns(spectrum)[:, 1:].reshape(*spectrum._shape, -1)
