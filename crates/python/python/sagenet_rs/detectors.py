"""Planned detectors, each as one noise curve in h^2 Omega. `NAMES` and `CMB_NAMES` list those built in.

>>> from sagenet_rs.detectors import Detector
>>> f"{Detector('lisa', years=1).threshold:.2e}"
'2.36e-14'
"""

import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import ParameterError
from ._tables import Request, named_arrays, request_for, tell
from ._units import Floats, as_floats, as_numbers

__all__ = ["CMB_NAMES", "NAMES", "Detector"]

NAMES: tuple[str, ...] = tuple(_core.detector_names())
CMB_NAMES = ("litebird", "so")


def _choices(kind: str | None, column: str | int | None, geometry: str | None, band: Any) -> list[str]:
    if column is not None and kind is None:
        raise ParameterError(f"column = {column!r} needs a kind: say what it holds, such as kind='asd'")
    choices = [] if kind is None else [kind if column is None else f"{kind}={column}"]
    if geometry is not None:
        choices.append(geometry)
    if band is not None:
        if np.shape(band) != (2,):
            raise ParameterError(f"band = {band!r} is not allowed: give the lowest and the highest frequency")
        ends = zip(("fmin", "fmax"), band, strict=True)
        choices += [f"{name}={float(as_floats('f', end))!r}" for name, end in ends if end is not None]
    return choices


Factors = tuple[tuple[str, float], ...]


def _factors(foregrounds: Mapping[str, float] | None) -> Factors:
    if not isinstance(foregrounds, Mapping | None):
        raise ParameterError(
            f'foregrounds = {foregrounds!r} is not allowed: give a dict like {{"galactic": 0}}'
        )
    return tuple(as_numbers(dict(foregrounds or {})).items())


def _request(source: Any, name: str, choices: list[str]) -> Request:
    if request := request_for(name, source, choices):
        return request
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[1] == 2:
        source = source.T
    if not isinstance(source, Iterable) or len(columns := list(source)) != 2:
        raise ParameterError("give a detector's name, a file, named columns, or the arrays (f, noise)")
    return Request(name, named_arrays(name, zip(("f", "curve"), columns, strict=True)), tuple(choices))


class Detector:
    """A built-in detector, or a table of frequency against noise: a file, named columns or `(f, noise)`.

    A table's `kind` is "psd", "asd", "hc", "h2omega" or "omega", unless a column's name says. `column` picks
    the noise by its name or its number from 1, and `band` is (lowest, highest) in Hz. A strain's `geometry`
    is "averaged", "l" for one L-shaped interferometer, or "hl" for two at Hanford and Livingston, as `pair`
    says too. `years` is 20 for ska, 4 in space and 1 otherwise. `name` is what to call arrays.
    A curve of Omega gets a warning that it may be power-law-integrated, unless it `is_noise`.

    `foregrounds` multiplies "galactic", "extragalactic", "stellar" or "supermassive" binaries by a factor,
    as in {"extragalactic": 4}. 0 drops them. DECIGO and BBO subtract the stellar ones, unless they get
    {"stellar": 1}, or are named as "bbo:stellar=1".

    "litebird" and "so" search the CMB for B modes. In place of `years` they take `sigma_r`, the error on r.
    """

    def __init__(
        self,
        name_or_path: str | os.PathLike[str] | Mapping[str, ArrayLike] | ArrayLike,
        kind: str | None = None,
        *,
        pair: bool = False,
        years: float | None = None,
        column: str | int | None = None,
        geometry: str | None = None,
        band: tuple[float | None, float | None] | None = None,
        name: str = "detector",
        foregrounds: Mapping[str, float] | None = None,
        sigma_r: float | None = None,
        is_noise: bool = False,
    ) -> None:
        choices = _choices(kind or None, column, geometry, band) + ["hl"] * (pair and geometry != "hl")
        choices += ["noise"] * bool(is_noise)
        if sigma_r is not None:
            choices.append(f"sigma_r={as_numbers({'sigma_r': sigma_r})['sigma_r']!r}")
        self._open(_request(name_or_path, name, choices), years, _factors(foregrounds))
        tell(self._native.remarks())

    def _open(self, request: Request, years: float | None, factors: Factors = ()) -> None:
        years = None if years is None else as_numbers({"years": years})["years"]
        self._state = request, years, factors
        self._native = _core.Detector(*self._state)
        self.name, self.years, self.band, self.threshold = self._native.facts()

    def _changed(self, years: float | None, factors: Factors) -> "Detector":
        if years in (None, self.years) and not factors:
            return self
        other, (request, own_years, own_factors) = Detector.__new__(Detector), self._state
        other._open(request, own_years if years is None else years, own_factors + factors)
        return other

    name: str
    years: float
    band: tuple[float, float]
    """The frequencies that count, in Hz."""
    threshold: float
    """The h^2 Omega_GW of a flat spectrum with an SNR of 1."""

    def noise(self, f: ArrayLike) -> Floats:
        """Omega_n as h^2 Omega at frequencies in Hz. It is infinite outside the band."""
        return self._curve(f, False)

    def foregrounds(self, f: ArrayLike) -> Floats:
        """The astrophysical foregrounds as h^2 Omega."""
        return self._curve(f, True)

    def sensitivity(self, snr: float = 1.0) -> tuple[Floats, Floats]:
        """The power-law-integrated curve at this SNR: f in Hz, and h^2 Omega_GW."""
        f, h2_omega = 10 ** np.array(self._native.sensitivity(snr)).T
        return f, h2_omega

    def _curve(self, f: ArrayLike, foregrounds: bool) -> Floats:
        hertz = as_floats("f", f)
        return self._native.curve(hertz.flatten(), foregrounds).reshape(hertz.shape)[()]

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        request, *rest = state
        self._open(Request(request) if isinstance(request, str) else request, *rest)

    def __repr__(self) -> str:
        return f"<Detector {self.name}{'' if np.isnan(self.years) else f', {self.years:g} yr'}>"


OneDetector = str | os.PathLike[str] | Detector


@lru_cache(maxsize=64)
def _built_in(name: str, years: float | None, factors: Factors) -> Detector:
    return Detector(name)._changed(years, factors)


@lru_cache(maxsize=16)
def _prepared(detectors: tuple[Detector, ...]) -> _core.Network:
    return _core.Network([one._native for one in detectors])


def _is_one(detectors: Any) -> bool:
    return isinstance(detectors, str | os.PathLike | Detector)


def _is_of_the_cmb(one: OneDetector) -> bool:
    name = one.name if isinstance(one, Detector) else str(one).partition(":")[0]
    return name.lower() in CMB_NAMES


def _opened(
    detectors: OneDetector | Iterable[OneDetector],
    years: float | None,
    foregrounds: Mapping[str, float] | None = None,
) -> tuple[Detector, ...]:
    years = None if years is None else as_numbers({"years": years})["years"]
    factors = _factors(foregrounds)

    given: Any = detectors
    listed = [given] if _is_one(given) else list(given)

    def opened(one: OneDetector) -> Detector:
        # The years are for those that take them. If none does, that is an error.
        own_years = None if _is_of_the_cmb(one) and not all(map(_is_of_the_cmb, listed)) else years
        if isinstance(one, Detector):
            return one._changed(own_years, factors)
        if one in NAMES or _is_of_the_cmb(one):
            return _built_in(str(one), own_years, factors)
        # A file may have changed since it was last read.
        return Detector(one)._changed(own_years, factors)

    return tuple(map(opened, listed))


def _network(
    detectors: OneDetector | Iterable[OneDetector],
    years: float | None,
    foregrounds: Mapping[str, float] | None = None,
) -> tuple[list[str], _core.Network]:
    """The names and the integrals of these detectors, which are kept for the next call."""
    found = _opened(detectors, years, foregrounds)
    return [one.name for one in found], _prepared(found)
