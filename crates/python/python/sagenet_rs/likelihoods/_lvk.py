"""The LIGO-Virgo-KAGRA cross-correlation spectrum."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._errors import ParameterError
from .._results import Number, Result
from .._tables import Request, request_for, tell
from .._units import Floats, as_floats, as_numbers
from ._native import NativeLikelihood, for_each_point, show_download, table_entry

File = str | os.PathLike[str]
ARRAYS = "the LVK arrays"
NAMES = ("f", "C", "sigma", "mask")


def _columns(arrays: Any) -> list[tuple[str, Floats]]:
    """f, C and sigma from three or four columns, or from an array with such rows."""
    if isinstance(arrays, np.ndarray) and arrays.ndim == 2 and arrays.shape[1] in (3, 4):
        arrays = arrays.T
    if len(arrays) not in (3, 4):
        raise ParameterError("give an LVK file, a list of files, or the arrays (f, C, sigma), with any mask")
    named = zip(NAMES, arrays, strict=False)
    f, estimate, sigma, *masks = (
        as_floats(name, values if name == "f" else np.real(values)) for name, values in named
    )
    if f.ndim != 1 or any(other.shape != f.shape for other in (estimate, sigma, *masks)):
        raise ParameterError("f, C, sigma and any mask must be 1-D arrays of one length")
    return [
        (name, np.array(column)) for name, column in zip(NAMES, (f, estimate, sigma, *masks), strict=False)
    ]


def _requests(given: Any, choices: list[str]) -> list[Request]:
    if request := request_for(ARRAYS, given, choices):
        return [request]
    if all(isinstance(one, str | os.PathLike) for one in given):
        return [Request(os.fspath(one), None, tuple(choices)) for one in given]
    return [Request(ARRAYS, _columns(given), tuple(choices))]


class LVK(NativeLikelihood):
    """ln L = -1/2 Sum (C - Omega)^2 / sigma^2.

    `path` is "o3" or "o4a", which are fetched on first use. Or it
    is a table of f (Hz), C, sigma and any mask, or pygwb's `.npz`; a list of such files, which add;
    named columns; or the arrays `(f, C, sigma)`. Rows with a sigma of inf or NaN, or a mask of 0, do not
    count. The data are taken as normalised to `reference_H0` km/s/Mpc, so Omega = Omega_GW (H0 /
    reference_H0)^2. Give `alpha` and `fref` in Hz if pygwb has divided the spectra by (f / fref)^alpha.
    `columns` picks columns by name or by number from 1, as {"C": 2, "sigma": 4} does. `cbc` adds compact
    binaries, whose `Omega_cbc` at 25 Hz a fit then samples.
    """

    _build = staticmethod(_core.Likelihood.lvk)

    def __init__(
        self,
        path: File | Sequence[File] | Mapping[str, ArrayLike] | ArrayLike,
        reference_H0: float = _core.DEFAULT_REFERENCE_H0,
        *,
        cbc: bool = False,
        alpha: float | None = None,
        fref: float | None = None,
        columns: Mapping[str, str | int] | None = None,
    ) -> None:
        chosen = {**(columns or {}), "alpha": alpha, "fref": fref}
        choices = [f"{name}={value}" for name, value in chosen.items() if value is not None]
        requests = _requests(path, choices)
        data, remarks = _core.read_lvk(requests, show_download)
        tell(remarks)
        self._load(data, *as_numbers({"reference_H0": reference_H0}).values(), bool(cbc))
        tables = [table_entry(request) for request in requests]
        self._specify("lvk", tables=tables, reference_h0=self._state[1], cbc=bool(cbc))

    def __call__(self, spectrum: Result[Number], Omega_cbc: ArrayLike | None = None) -> Number:
        """With `cbc`, compact binaries add `Omega_cbc` (f / 25 Hz)^(2/3)."""
        names = self._native.input_names()
        if Omega_cbc is not None and not names:
            raise ParameterError("these data have no compact binaries: make them with LVK(..., cbc=True)")
        inputs = [
            for_each_point(name, 0 if Omega_cbc is None else Omega_cbc, spectrum._shape) for name in names
        ]
        return spectrum._as_ln_likelihood(self._native(spectrum._rows, inputs))
