"""A spectrum, and a batch of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import for_status

Floats = NDArray[np.float64]
Number = TypeVar("Number", float, Floats)

DEFAULTS = dict(_core.parameter_defaults())


class Result(ABC, Generic[Number]):
    """What one spectrum and a batch have in common. A batch has an array where a spectrum has a number."""

    _rows: _core.Rows
    _shape: tuple[int, ...] = ()

    @abstractmethod
    def _number(self, name: str) -> Number: ...

    @abstractmethod
    def _as_ln_likelihood(self, values: Any) -> Number:
        """Gives a value for each row its final form."""

    @property
    def params(self) -> dict[str, Number]:
        """All eleven parameters."""
        return {name: self._number(name) for name in DEFAULTS}

    @property
    def delta_neff_gw(self) -> Number:
        """The waves' energy, in neutrino species."""
        return self._number("delta_neff_gw")

    @property
    def delta_neff(self) -> Number:
        """All the extra radiation: DN_eff + Delta N_eff,GW."""
        return self._number("delta_neff")

    @property
    def log10_f_max(self) -> Number:
        """The ultraviolet cutoff, as log10(f / Hz)."""
        return self._number("log10_f_max")

    @property
    def log10_f_re(self) -> Number:
        """The horizon at the end of reheating, as log10(f / Hz)."""
        return self._number("log10_f_re")

    @property
    def kappa_s(self) -> Number:
        """For BBN codes: the stiff fluid's density over the photons' at 27e9 K."""
        return self._number("kappa_s")

    @property
    def kappa_r(self) -> Number:
        """For BBN codes: the extra radiation's density over the photons' at 27e9 K."""
        return self._number("kappa_r")

    @cached_property
    def log10_f(self) -> Floats:
        """log10(f / Hz) of the curve's points, from f_min up to f_max. A batch pads its rows with NaN."""
        return self._curves(0)

    @cached_property
    def log10_omega_gw(self) -> Floats:
        """log10 Omega_GW at those points."""
        return self._curves(1)

    def omega_gw(self, f: ArrayLike) -> Floats:
        """Omega_GW at frequencies in Hz, in the shape of the batch followed by that of `f`.

        It is zero above f_max and below f_min. The solver solves each frequency, and an emulator's
        curve is interpolated.
        """
        hertz = np.asarray(f, dtype=np.float64)
        return self._rows.omega_gw(hertz.flatten(), False).reshape(self._shape + hertz.shape)[()]

    def h2_omega_gw(self, f: ArrayLike) -> Floats:
        """h^2 Omega_GW, with h = H0 / (100 km/s/Mpc)."""
        h = np.reshape(self._number("H0") / 100, self._shape + (1,) * np.ndim(f))
        values: Floats = self.omega_gw(f) * h**2
        return values

    def characteristic_strain(self, f: ArrayLike) -> Floats:
        """h_c = (H0 / pi f) sqrt(3 Omega_GW / 2)."""
        strain: Floats = _core.H100_PER_SECOND / math.pi * np.sqrt(1.5 * self.h2_omega_gw(f)) / np.asarray(f)
        return strain

    def _curves(self, axis: int) -> Floats:
        values, width = self._rows.curves(axis)
        return values.reshape((*self._shape, width))


class Spectrum(Result[float]):
    """Omega_GW(f) of one point, as `solve` and `predict` return it."""

    status = "ok"

    def __init__(self, rows: _core.Rows) -> None:
        if failure := rows.failure(0):
            raise for_status(*failure)
        self._rows = rows

    @property
    def unresolved(self) -> tuple[float, float] | None:
        """The stretch of log10 f, if any, where the solver's curve ran out of points before its tolerance."""
        return self._rows.unresolved()

    def _number(self, name: str) -> float:
        return self._rows.first(name)

    def _as_ln_likelihood(self, values: Any) -> float:
        return float(values.item() if isinstance(values, np.ndarray) else values)

    def _at(self, log10_f: Floats) -> Floats:
        """log10 Omega_GW at log10(f / Hz)."""
        return self._rows.omega_gw(10.0**log10_f, True)

    def _descending(self) -> tuple[Floats, Floats]:
        """The curve from f_max down, with its gaps filled so that any part of it can take a spline."""
        widest_gap = 0.25
        gaps = np.diff(self.log10_f)
        places = np.concatenate(([0], np.cumsum(np.ceil(gaps / widest_gap), dtype=np.intp)))
        log10_f = np.interp(np.arange(places[-1] + 1), places, self.log10_f)
        return log10_f[::-1].copy(), self._at(log10_f)[::-1].copy()

    def __repr__(self) -> str:
        given = (f"{name}={value:g}" for name, value in self.params.items() if value != DEFAULTS[name])
        return f"<Spectrum of {', '.join(given)}: Delta N_eff,GW = {self.delta_neff_gw:.4g}>"


class Batch(Result[Floats]):
    """The outcomes of many points. Where there is no spectrum the values are NaN, and `status` says why."""

    def __init__(self, rows: _core.Rows, shape: tuple[int, ...]) -> None:
        self._rows, self._shape = rows, shape

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to."""
        return self._shape

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Whether each point has a spectrum."""
        return ~np.isnan(self.delta_neff_gw)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """For each point: ok, rejected, invalid or out_of_range."""
        statuses = np.full(self._shape, "ok", dtype="U12")
        for index, status, _ in self._failures():
            statuses.flat[index] = status
        return statuses

    @cached_property
    def reason(self) -> NDArray[np.object_]:
        """Why each point has no spectrum, or None."""
        reasons = np.full(self._shape, None)
        for index, _, reason in self._failures():
            reasons.flat[index] = reason
        return reasons

    def __len__(self) -> int:
        return self._shape[0]

    def __getitem__(self, index: int | tuple[int, ...]) -> Spectrum:
        """One point's spectrum. If it has none, this raises what `solve` would."""
        indices = index if isinstance(index, tuple) else (index,)
        if len(indices) != len(self._shape) or any(isinstance(one, slice) for one in indices):
            raise TypeError(f"a batch of shape {self._shape} takes one whole number for each dimension")
        place = 0
        for one, length in zip(indices, self._shape, strict=True):
            place = place * length + range(length)[one]
        return Spectrum(self._rows.only(place))

    def _failures(self) -> Iterator[tuple[int, str, str]]:
        for index in np.flatnonzero(~self.ok).tolist():
            if failure := self._rows.failure(index):
                yield index, failure[0], failure[1]

    def _number(self, name: str) -> Floats:
        return self._rows.column(name).reshape(self._shape)

    def _as_ln_likelihood(self, values: Any) -> Floats:
        for index, status, reason in self._failures():
            # Such a point may fit the data well, so it must not pass for one that is ruled out.
            if status not in ("rejected", "invalid"):
                raise for_status(status, f"row {index}: {reason}")
        return np.where(self.ok, np.reshape(values, self._shape), -np.inf)

    def __repr__(self) -> str:
        return f"<Batch of shape {self._shape}: {np.count_nonzero(self.ok)} with a spectrum>"
