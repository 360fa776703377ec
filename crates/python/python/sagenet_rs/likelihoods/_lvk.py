"""The LIGO-Virgo-KAGRA cross-correlation spectrum."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._errors import ParameterError
from .._units import as_floats, as_numbers
from ._native import NativeLikelihood

File = str | os.PathLike[str]


def _columns(arrays: Any) -> list[Any]:
    """f, C and sigma from three or four columns, or from an array with such rows."""
    if isinstance(arrays, np.ndarray) and arrays.ndim == 2 and arrays.shape[1] in (3, 4):
        arrays = arrays.T
    if len(arrays) not in (3, 4):
        raise ParameterError("give an LVK file, a list of files, or the arrays (f, C, sigma), with any mask")
    named = zip(("f", "C", "sigma", "mask"), arrays, strict=False)
    f, estimate, sigma, *masks = (
        as_floats(name, values if name == "f" else np.real(values)) for name, values in named
    )
    if f.ndim != 1 or any(other.shape != f.shape for other in (estimate, sigma, *masks)):
        raise ParameterError("f, C, sigma and any mask must be 1-D arrays of one length")
    for mask in masks:
        if not np.isin(mask, (0, 1)).all():
            raise ParameterError("the mask must hold 1 to keep a row, and 0 to drop it")
        sigma = np.where(mask == 1, sigma, np.inf)
    return [np.array(column) for column in (f, estimate, sigma)]


class LVK(NativeLikelihood):
    """ln L = -1/2 Sum (C - Omega)^2 / sigma^2.

    `path` is a table of f (Hz), C, sigma and any mask, or pygwb's `.npz`; a list of such files, which add;
    or the arrays `(f, C, sigma)`. Rows with sigma = inf or a mask of 0 do not count. The data are taken
    as normalised to `reference_H0` km/s/Mpc, so Omega = Omega_GW (H0 / reference_H0)^2.
    """

    _build = staticmethod(_core.Likelihood.lvk)

    def __init__(self, path: File | Sequence[File] | ArrayLike, reference_H0: float = 67.9) -> None:
        given: Any = [path] if isinstance(path, str | os.PathLike) else path
        is_files = all(isinstance(one, str | os.PathLike) for one in given)
        data = _core.read_lvk(list(given)) if is_files else (_columns(given), [])
        self._load(data, *as_numbers({"reference_H0": reference_H0}).values())
