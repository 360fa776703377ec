"""The free spectrum of a pulsar-timing array, from a Ceffyl folder."""

import math
import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._core import H100_PER_SECOND
from .._errors import FileError, ParameterError
from .._results import Floats, Number, Result

YEAR_SECONDS = 365.25 * 86400


def _read(path: Path, dimensions: int) -> Floats:
    try:
        # Mapping checks the header against the file's size, where loading would allocate what it claims.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mapped = np.lib.format.open_memmap(path, mode="r")
    except OSError as error:
        advice = "give a Ceffyl folder, with freqs.npy, log10rhogrid.npy and density.npy"
        raise FileError(f"cannot read {path}: {error.strerror}; {advice}") from None
    except Exception:  # NumPy's header parser raises many kinds.
        raise FileError(f"{path} is cut short, or is not a NumPy array: download it again") from None
    if mapped.dtype.kind not in "fiu" or mapped.ndim != dimensions or mapped.size == 0:
        raise FileError(
            f"{path} holds {mapped.dtype} of shape {mapped.shape}, not a {dimensions}-D array of numbers"
        )
    return np.array(mapped, dtype=np.float64)


def _read_ascending(path: Path, least: float, most: float) -> Floats:
    values = _read(path, 1)
    if not (least < values[0] and values[-1] < most and (values[1:] > values[:-1]).all()):
        raise FileError(f"{path} must hold ascending numbers between {least} and {most}")
    return values


class PTA:
    """The sum over the lowest `bins` frequencies of the log density of log10 rho.

    rho^2 = H0^2 Omega_GW / (8 pi^4 f^5 T), with T = 1 / f_1. The density is interpolated. Below its
    grid it keeps its lowest value, and above it ln L is minus infinity.
    """

    def __init__(self, folder: str | os.PathLike[str], bins: int = 14) -> None:
        folder = Path(folder)
        hertz = _read_ascending(folder / "freqs.npy", 1e-15, 1)
        self._grid = _read_ascending(folder / "log10rhogrid.npy", -100, 100)
        density = _read(folder / "density.npy", 3)
        expected = (1, len(hertz), len(self._grid))
        if density.shape != expected or len(self._grid) < 2:
            raise FileError(
                f"{folder / 'density.npy'} has the shape {density.shape}, and its grids call for {expected}"
            )
        if not (density < math.inf).all():
            raise FileError(f"{folder / 'density.npy'} holds NaN or +inf, which is no log density")
        if not (isinstance(bins, int | np.integer) and 1 <= bins <= len(hertz)):
            raise ParameterError(f"bins = {bins} is not allowed: {folder} has 1 to {len(hertz)}")
        self._hertz, self._density = hertz[:bins], density[0, :bins].copy()
        self._rho2_per_h2_omega = H100_PER_SECOND**2 * hertz[0] / (8 * math.pi**4 * self._hertz**5)

    def __call__(
        self, spectrum: Result[Number], log10_A_bhb: ArrayLike | None = None, gamma_bhb: ArrayLike = 13 / 3
    ) -> Number:
        """With `log10_A_bhb`, adds black-hole binaries with that strain at 1/yr and the index `gamma_bhb`."""
        rho2 = spectrum.h2_omega_gw(self._hertz) * self._rho2_per_h2_omega
        if log10_A_bhb is not None:
            rho2 = rho2 + self._binaries(log10_A_bhb, gamma_bhb, spectrum._shape)
        # A row without a spectrum is NaN, which fmax turns into a place on the grid.
        log10_rho = np.fmax(0.5 * np.log10(rho2 + 1e-300), self._grid[0])
        above = np.minimum(self._grid.searchsorted(log10_rho, side="right"), len(self._grid) - 1)
        share = (log10_rho - self._grid[above - 1]) / (self._grid[above] - self._grid[above - 1])
        bins = np.arange(len(self._hertz))
        low, high = self._density[bins, above - 1], self._density[bins, above]
        # On a grid point, a neighbour of minus infinity must not count.
        between = np.where(share < 1, low, 0) * (1 - share) + np.where(share > 0, high, 0) * share
        return spectrum._as_ln_likelihood(np.where(share > 1, -np.inf, between).sum(axis=-1))

    def _binaries(self, log10_amplitude: ArrayLike, gamma: ArrayLike, shape: tuple[int, ...]) -> Floats:
        """rho^2 = A^2 (f yr)^-gamma yr^3 / (12 pi^2 T)."""
        log10_amplitude, gamma = np.asarray(log10_amplitude, np.float64), np.asarray(gamma, np.float64)
        for name, values in (("log10_A_bhb", log10_amplitude), ("gamma_bhb", gamma)):
            if values.shape not in ((), shape) or not (np.abs(values) < 100).all():
                raise ParameterError(
                    f"{name} = {values} is not allowed: give -100 to 100, for all points or for each"
                )
        power = 100.0 ** log10_amplitude[..., None] * (self._hertz * YEAR_SECONDS) ** -gamma[..., None]
        rho2: Floats = power * (YEAR_SECONDS**3 * self._hertz[0] / (12 * math.pi**2))
        return rho2
