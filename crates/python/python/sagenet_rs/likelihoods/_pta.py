"""The free spectrum of a pulsar-timing array, from a Ceffyl folder or from its arrays."""

import os
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._errors import ParameterError
from .._results import Number, Result
from .._tables import Request, tell
from .._units import Floats, as_floats
from ._native import NativeLikelihood, for_each_point, show_download, table_entry

ARRAYS = ("f", "log10_rho", "ln_density")


def _flattened(given: object) -> list[tuple[tuple[int, ...], Floats]]:
    if not isinstance(given, tuple | list) or len(given) != len(ARRAYS):
        raise ParameterError(f"give a Ceffyl folder, or the three arrays ({', '.join(ARRAYS)})")
    arrays = [as_floats(name, values) for name, values in zip(ARRAYS, given, strict=True)]
    return [(array.shape, array.flatten()) for array in arrays]


class PTA(NativeLikelihood):
    """The sum over the lowest `bins` frequencies, and over any pulsars, of the log density of log10 rho.

    `folder` is a Ceffyl folder, or "ng15", "ng15-2023" or "ipta2", which are fetched on first use. Or it
    is a folder's arrays `(f, log10_rho, ln_density)`: f in Hz, the grid, and ln of the density by any pulsar,
    frequency and grid point. `bins` is 14 unless you say otherwise, or 13 for "ipta2".

    rho^2 = H0^2 Omega_GW / (8 pi^4 f^5 T), with T = 1 / f_1. The density is interpolated. Above its grid
    ln L is minus infinity, and below `floor` in log10 rho it keeps its value. That is the start of the
    grid, unless the densities are found to stop at their chain's prior edge, which gives a warning.
    """

    _build = staticmethod(_core.Likelihood.pta)

    def __init__(
        self,
        folder: str | os.PathLike[str] | Sequence[ArrayLike],
        bins: int | None = None,
        floor: float | None = None,
    ) -> None:
        if isinstance(folder, str | os.PathLike):
            name, (data, usual_bins, remarks) = os.fspath(folder), _core.read_pta(folder, show_download)
        else:
            name, (data, usual_bins, remarks) = "the PTA", _core.pta_of_arrays(_flattened(folder))
        arrays = None if isinstance(folder, str | os.PathLike) else list(zip(ARRAYS, data[0], strict=True))
        bins = usual_bins if bins is None else bins
        tell(remarks)
        if not (isinstance(bins, int | np.integer) and 1 <= bins <= len(data[0][0])):
            raise ParameterError(f"bins = {bins} is not allowed: {name} has 1 to {len(data[0][0])}")
        self._load(data, bins, floor)
        self._specify("pta", table=table_entry(Request(name, arrays)), bins=int(bins), floor=floor)
        if note := self._native.warning:
            warnings.warn(f"{name}: {note}; `floor` sets another", stacklevel=2)

    def __call__(
        self,
        spectrum: Result[Number],
        log10_A_bhb: ArrayLike | None = None,
        gamma_bhb: ArrayLike | None = None,
    ) -> Number:
        """`log10_A_bhb` adds binaries with that strain at 1/yr, and the index `gamma_bhb` or 13/3."""
        if log10_A_bhb is None:
            if gamma_bhb is not None:
                warnings.warn("gamma_bhb has no effect without log10_A_bhb", stacklevel=2)
            return super().__call__(spectrum)
        given = {
            "log10_A_bhb": log10_A_bhb,
            "gamma_bhb": _core.CIRCULAR_GAMMA if gamma_bhb is None else gamma_bhb,
        }
        inputs = [for_each_point(name, value, spectrum._shape) for name, value in given.items()]
        return spectrum._as_ln_likelihood(self._native.with_astrophysics()(spectrum._rows, inputs))
