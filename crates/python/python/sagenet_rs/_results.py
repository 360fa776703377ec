"""A spectrum, and a batch of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _plotting
from ._errors import ParameterError, for_status
from ._units import Floats, without_unit
from .detectors import NAMES, OneDetector, _is_one, _network

Number = TypeVar("Number", float, Floats)
Foregrounds = bool | Mapping[str, float] | None

DEFAULTS = dict(_core.parameter_defaults(False))
EXTENDED_DEFAULTS = dict(_core.parameter_defaults(True))
SET_BY_A_POTENTIAL = tuple(_core.set_by_a_potential())

# In decades: the widest gap of a curve for other people's splines, and the even gap of the LSTM's.
WIDEST_GAP, EVEN_GAP = 0.25, 0.05


class Result(ABC, Generic[Number]):
    """What one spectrum and a batch have in common. A batch has an array where a spectrum has a number."""

    _rows: _core.Rows
    _shape: tuple[int, ...] = ()

    @abstractmethod
    def _number(self, name: str) -> Number: ...

    @abstractmethod
    def _shaped(self, values: Floats) -> Number:
        """Gives a value for each row its final form."""

    def _as_ln_likelihood(self, values: Floats) -> Number:
        return self._shaped(values)

    @property
    def params(self) -> dict[str, Number]:
        """The paper's eleven parameters, and those beyond them that are not at their defaults.

        Those that a potential sets are in `derived`. Without vacuum waves, r and its tilt are left out.
        """
        omitted = self._rows.omitted()
        return {
            name: self._number(name) for name in (*DEFAULTS, *self._rows.extended()) if name not in omitted
        }

    @property
    def derived(self) -> dict[str, Number]:
        """What a potential gives: n_s, n_s_run, r, n_t, N_star, DN_re, and H_end in GeV.

        And what a scalar power or a potential's peak gives: f_pbh, log10_f_pbh, p_zeta_max and
        log10_f_zeta_max, where that is. f_pbh is NaN if the peak enters in a stiff era.
        """
        names: list[str] = list(_core.DERIVED_BY_A_POTENTIAL) if self._rows.potential() else []
        names += _core.DERIVED_BY_A_SCALAR if "induced" in self._rows.parts()[0] else []
        return {name: self._number(f"in_force.{name}") for name in names}

    @property
    def potential_shape(self) -> dict[str, Number]:
        """The numbers of a potential's shape."""
        _, names = self._rows.potential() or ("", [])
        return {name: self._number(f"shape.{name}") for name in names}

    @property
    def source_shape(self) -> dict[str, Number]:
        """The parameters of its scalar power and its sources."""
        return {name: self._number(f"shape.{name}") for name in self._rows.parts()[1]}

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

    def omega_gw(self, f: ArrayLike, part: str | None = None) -> Floats:
        """Omega_GW at frequencies in Hz, in the shape of the batch followed by that of `f`.

        It is the sum of all parts, or one `part`: "vacuum", "induced" or a source's name. The vacuum's is
        zero above f_max and below f_min. The solver solves each of its frequencies, and an emulator's curve
        is interpolated.
        """
        return self._quantity("omega", f, part)

    def h2_omega_gw(self, f: ArrayLike, part: str | None = None) -> Floats:
        """h^2 Omega_GW, with h = H0 / (100 km/s/Mpc)."""
        return self._quantity("h2_omega", f, part)

    def characteristic_strain(self, f: ArrayLike, part: str | None = None) -> Floats:
        """h_c = (H0 / pi f) sqrt(3 Omega_GW / 2)."""
        return self._quantity("strain", f, part)

    def p_zeta(self, f: ArrayLike) -> Floats:
        """The scalar power P_zeta at frequencies in Hz. For a potential, each is a mode that is solved."""
        if "induced" not in self._rows.parts()[0] and not self._rows.potential():
            raise ParameterError("the spectrum has no scalar power: give `scalar` or `potential`")
        return self._quantity("p_zeta", f, None)

    @overload
    def snr(
        self,
        detector: OneDetector,
        years: float | None = ...,
        foregrounds: Foregrounds = ...,
        *,
        marginalise: bool = ...,
    ) -> Number: ...
    @overload
    def snr(
        self,
        detector: list[Any] | tuple[Any, ...] = ...,
        years: float | None = ...,
        foregrounds: Foregrounds = ...,
        *,
        marginalise: bool = ...,
    ) -> dict[str, Number]: ...
    def snr(
        self,
        detector: Any = NAMES,
        years: float | None = None,
        foregrounds: Foregrounds = None,
        *,
        marginalise: bool = False,
    ) -> Number | dict[str, Number]:
        """The signal-to-noise ratio in a detector, or by name in each of several, or of all nine.

        A detector is a name, a `detectors.Detector`, or a file as "noise.txt:asd". With `foregrounds`,
        the astrophysical backgrounds add to its noise. A dict, such as {"galactic": 0}, scales them too.
        With `marginalise` they are there unless dropped, and their amplitudes and the noise's are unknown.
        That is the SNR to quote.
        """
        factors = foregrounds if isinstance(foregrounds, Mapping) else None
        if marginalise and foregrounds is False:
            factors = dict.fromkeys(_core.foreground_names(), 0.0)
        names, network = _network(detector, years, factors)
        if len(set(names)) < len(names):
            raise ParameterError(
                f"two detectors have one name, among {', '.join(names)}: ask for each in turn"
            )
        values = network.snr(self._rows, factors is not None or bool(foregrounds), bool(marginalise))
        values = values.reshape(math.prod(self._shape), len(names))
        found = {name: self._shaped(column) for name, column in zip(names, values.T, strict=True)}
        return found[names[0]] if _is_one(detector) else found

    def _named(self, name: str) -> Any:
        """A number by its name in a chain."""
        own: dict[str, Any] = getattr(self, "own", {})
        ours: tuple[str, ...] = (*DEFAULTS, *EXTENDED_DEFAULTS, "delta_neff_gw", "log10_f_max", "N_eff")
        known = dict.fromkeys((*ours, *own, *self.derived, *self.potential_shape, *self.source_shape))
        if name in known:
            return own[name] if name in own else self._number(f"in_force.{name}")
        if (stem := name.removeprefix("log10").lstrip("_")) in known:
            return np.log10(self._named(stem))
        raise ParameterError(f"a spectrum has no number {name!r}: it has {', '.join(known)}")

    def _quantity(self, name: str, f: ArrayLike, part: str | None) -> Floats:
        parts = [] if part is None else self._rows.parts()[0]
        if part is not None and part not in parts:
            raise ParameterError(f"the spectrum has no part {part!r}: it has {', '.join(parts)}")
        hertz = np.asarray(without_unit("f", f), dtype=np.float64)
        return self._rows.omega_gw(hertz.flatten(), name, part).reshape(self._shape + hertz.shape)[()]

    def _curves(self, axis: int) -> Floats:
        if not self._shape:
            return self._rows.curve(axis)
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
    def saturated(self) -> bool:
        """Whether the spectrum ends because the primordial power reaches 1."""
        return self._number("saturated") == 1

    @property
    def parts(self) -> dict[str, Floats]:
        """log10 Omega_GW of each part at `log10_f`, by its name. Minus infinity means no waves."""
        return dict(self._rows.curves_of_parts())

    @property
    def unresolved(self) -> tuple[float, float] | None:
        """The band of log10 f, if any, where the solver's curve ran out of points before its tolerance."""
        return self._rows.unresolved()

    def plot(
        self,
        ax: Any = None,
        detectors: OneDetector | Iterable[OneDetector] = NAMES,
        *,
        snr: float = 10.0,
        years: float | None = None,
        **style: Any,
    ) -> Any:
        """Draws h^2 Omega_GW over the detectors' power-law-integrated curves, and returns matplotlib's axes.

        With `detectors=[]` it draws the whole spectrum alone. `style` is for its line.
        """
        if not 0 < snr < math.inf:
            raise ParameterError(f"snr = {snr} is not allowed: give a number above 0")
        network = _network(detectors, years)[1]
        return _plotting.draw(lambda size: network.drawing(self._rows, snr, size), ax, **style)

    def plot_p_zeta(self, ax: Any = None, **style: Any) -> Any:
        """Draws the scalar power, and returns matplotlib's axes. `style` is for its line."""
        return _plotting.draw(self._rows.p_zeta_drawing, ax, **style)

    def _number(self, name: str) -> float:
        return self._rows.first(name)

    def _shaped(self, values: Floats) -> float:
        return float(values.item())

    def _at(self, log10_f: Floats) -> Floats:
        """log10 Omega_GW at log10(f / Hz)."""
        return self._rows.omega_gw(10.0**log10_f, "log10_omega")

    def _for_splines(self) -> Floats:
        """Ascending log10 f from f_min to f_max, at which any part of the curve can take a cubic spline."""
        nodes = self.log10_f
        if not self._rows.is_smooth():
            # The LSTM's own points may lie 1e-4 dex apart, with its noise between them.
            return np.linspace(nodes[0], nodes[-1], math.ceil((nodes[-1] - nodes[0]) / EVEN_GAP) + 1)
        parts = np.ceil(np.diff(nodes) / WIDEST_GAP)
        while True:
            places = np.concatenate(([0], np.cumsum(parts, dtype=np.intp)))
            nodes = np.interp(np.arange(places[-1] + 1), places, nodes)
            # A spline would carry the slope of a narrow gap, such as a table's, across a wide one beside it.
            gaps = np.diff(nodes)
            beside = np.minimum(np.append(gaps[1:], np.inf), np.append(np.inf, gaps[:-1]))
            parts = 1.0 + (gaps > 4 * beside)
            if parts.max() == 1:
                return nodes

    def _descending(self) -> tuple[Floats, Floats]:
        """The curve at those frequencies, from f_max down."""
        log10_f = self._for_splines()
        return log10_f[::-1].copy(), self._at(log10_f)[::-1].copy()

    def __repr__(self) -> str:
        values = self.potential_shape | self.source_shape | self.params
        given = [f"{name}={value:g}" for name, value in values.items() if value != DEFAULTS.get(name)]
        if potential := self._rows.potential():
            given.insert(0, potential[0])
        if (parts := self._rows.parts()[0]) != ["vacuum"]:
            given.insert(0, " + ".join(parts))
        return f"<Spectrum of {', '.join(given)}: Delta N_eff,GW = {self.delta_neff_gw:.4g}>"


class Batch(Result[Floats]):
    """The outcomes of many points. Where there is no spectrum the values are NaN, and `status` says why."""

    def __init__(
        self, rows: _core.Rows, shape: tuple[int, ...], own: dict[str, Floats] | None = None
    ) -> None:
        self._rows, self._shape = rows, shape
        self.own = own or {}
        """In a fit, each point's values of the numbers in its `own`."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to."""
        return self._shape

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Whether each point has a spectrum."""
        return ~np.isnan(self.delta_neff_gw)

    @property
    def saturated(self) -> NDArray[np.bool_]:
        """Whether each point's spectrum ends because the primordial power reaches 1."""
        return np.equal(self._number("saturated"), 1)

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

    @cached_property
    def unresolved(self) -> Floats:
        """For each point, the ends in log10 f of any band where its curve missed the tolerance, or NaN."""
        return np.stack([self._number("unresolved_from"), self._number("unresolved_to")], axis=-1)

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

    def _shaped(self, values: Floats) -> Floats:
        return values.reshape(self._shape)

    def _as_ln_likelihood(self, values: Floats) -> Floats:
        for index, status, reason in self._failures():
            # Such a point may fit the data well, so it must not pass for one that is ruled out.
            if status not in ("rejected", "invalid"):
                raise for_status(status, f"row {index}: {reason}")
        return np.where(self.ok, np.reshape(values, self._shape), -np.inf)

    def __repr__(self) -> str:
        return f"<Batch of shape {self._shape}: {np.count_nonzero(self.ok)} with a spectrum>"
