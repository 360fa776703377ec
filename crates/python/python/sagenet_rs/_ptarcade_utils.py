"""What PTArcade's model files import as `ptarcade.models_utils`. The names are its own, and the unit is GeV.

The constants are those of its version 1.1.5, so that a model gives here what it gives there.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import FileError
from ._units import Floats

gev_to_hz = 1 / 6.582119569e-25
G = 6.70883e-39
M_pl = (8 * math.pi * G) ** -0.5
T_0 = 2.7255 * 8.617333262e-14
z_eq = 3402
T_eq = T_0 * (1 + z_eq)
h = 0.674
H_0_Hz = h * _core.H100_PER_SECOND
H_0 = H_0_Hz / gev_to_hz
omega_v, omega_m, omega_r = 0.6847, 0.3153, 9.2188e-5
A_s = 1e-10 * math.exp(3.044)
f_cmb = 7.7314e-17

_T, _G_RHO, _G_S, _F = np.transpose(_core.thermal_table())
gs = np.column_stack([_T, _F, _G_S, _G_RHO])
g_rho_0, g_s_0 = _G_RHO[0], _G_S[0]


def g_rho(x: ArrayLike, is_freq: bool = False) -> Any:
    """At a temperature, or when a frequency in Hz entered the horizon."""
    return np.interp(np.asarray(x, dtype=float), _F if is_freq else _T, _G_RHO)


def g_s(x: ArrayLike, is_freq: bool = False) -> Any:
    return np.interp(np.asarray(x, dtype=float), _F if is_freq else _T, _G_S)


def freq_at_temp(T: ArrayLike) -> Any:
    """aH / 2 pi in Hz. As in PTArcade, radiation is omega_r times its change in g_rho T^4."""
    heating = np.asarray(T, dtype=float) / T_0
    a = np.cbrt(g_s_0 / g_s(T)) / heating
    density = omega_v + omega_m / a**3 + omega_r * g_rho(T) / g_rho_0 * heating**4
    return a * H_0_Hz * np.sqrt(density) / (2 * math.pi)


def temp_at_freq(f: ArrayLike) -> Any:
    return np.interp(np.asarray(f, dtype=float), _F, _T, left=np.nan, right=np.nan)


def _multilinear(table: Floats, places: list[Floats]) -> Any:
    """At fractional indices. Outside the table it is NaN, which stops a fit and names the point."""
    cells = [
        np.clip(np.nan_to_num(place), 0, size - 2).astype(int)
        for place, size in zip(places, table.shape, strict=True)
    ]
    total = 0.0
    for corner in np.ndindex((2,) * table.ndim):
        shares = [
            place - cell if step else 1 - (place - cell)
            for place, cell, step in zip(places, cells, corner, strict=True)
        ]
        total = (
            total
            + math.prod(shares) * table[tuple(cell + step for cell, step in zip(cells, corner, strict=True))]
        )
    is_inside = [
        (place > -1e-9) & (place < size - 1 + 1e-9) for place, size in zip(places, table.shape, strict=True)
    ]
    return np.where(functools.reduce(np.logical_and, is_inside), total, np.nan)


def spec_importer(path: str) -> Callable[..., Any]:
    """A function that interpolates an HDF5 table on an even grid, whose axes are `parameter_names`."""
    try:
        import h5py
    except ImportError:
        raise ImportError("this model reads an HDF5 table, which needs h5py: pip install h5py") from None
    with h5py.File(path) as file:
        axes = {name: file[name][:2] for name in file["parameter_names"].asstr()}
        table = np.array(file["spectrum"], dtype=float)

    def spectrum(f: ArrayLike, **values: ArrayLike) -> Any:
        given = {"f": f, **values}
        return _multilinear(
            table, [(np.asarray(given[name]) - start) / step for name, (start, step) in axes.items()]
        )

    return spectrum


def omega2cross(spectrum: Callable[..., Any], ceffyl: bool = False) -> Callable[..., Any]:
    """Older files wrap their spectrum in this. We take h^2 Omega itself."""
    return spectrum


PRIORS = {
    "Uniform": ("pmin", "pmax"),
    "Normal": ("mu", "sigma"),
    "TruncNormal": ("mu", "sigma", "pmin", "pmax"),
    "LinearExp": ("pmin", "pmax"),
    "Constant": ("val",),
    "Gamma": ("a", "loc", "scale"),
}


class Prior(NamedTuple):
    kind: str
    numbers: dict[str, float]

    def __call__(self, name: str) -> "Prior":
        """In enterprise this gives the parameter its name."""
        return self


def prior(name: str, *given: float, common: bool = True, size: int | None = None, **named: float) -> Prior:
    if name not in PRIORS:
        raise FileError(f"the prior {name!r} is not one of PTArcade's: give one of {', '.join(PRIORS)}")
    numbers = dict(zip(PRIORS[name], given, strict=False)) | named
    is_whole = set(numbers) == set(PRIORS[name]) and len(given) + len(named) == len(numbers)
    if not (is_whole and common and size is None and all(np.ndim(one) == 0 for one in numbers.values())):
        raise FileError(
            f"a {name} prior must be of one number that all pulsars share, given by {', '.join(PRIORS[name])}"
        )
    return Prior(name, {key: float(value) for key, value in numbers.items()})


def maker_of(kind: str) -> Callable[..., Prior]:
    return functools.partial(prior, kind)


ParamDict = dict
