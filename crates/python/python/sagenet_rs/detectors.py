"""Planned detectors, each as one noise curve in h^2 Omega. `NAMES` lists those that are built in.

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

__all__ = ["NAMES", "Detector"]

NAMES: tuple[str, ...] = tuple(_core.detector_names())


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


def _request(source: Any, name: str, choices: list[str]) -> Request:
    if request := request_for(name, source, choices):
        return request
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[1] == 2:
        source = source.T
    if not isinstance(source, Iterable) or len(columns := list(source)) != 2:
        raise ParameterError("give a detector's name, a file, named columns, or the arrays (f, noise)")
    return Request(name, named_arrays(name, zip(("f", "noise"), columns, strict=True)), tuple(choices))


class Detector:
    """A built-in detector, or a table of frequency against noise: a file, named columns or `(f, noise)`.

    A table's `kind` is "psd", "asd", "hc", "h2omega" or "omega", unless a column's name says. `column` picks
    the noise by its name or its number from 1, and `band` is (lowest, highest) in Hz. A strain's `geometry`
    is "averaged", "l" for one L-shaped interferometer, or "hl" for two at Hanford and Livingston, as `pair`
    says too. `years` is 20 for ska, 4 in space and 1 otherwise. `name` is what to call arrays.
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
    ) -> None:
        choices = _choices(kind or None, column, geometry, band) + ["hl"] * (pair and geometry != "hl")
        self._open(_request(name_or_path, name, choices), years)
        tell(self._native.remarks())

    def _open(self, request: Request, years: float | None) -> None:
        self._request = request
        self._native = _core.Detector(
            request, None if years is None else as_numbers({"years": years})["years"]
        )
        self.name, self.years, self.band, self.threshold = self._native.facts()

    def _observing(self, years: float | None) -> "Detector":
        other = Detector.__new__(Detector)
        other._open(self._request, years)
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

    def __getstate__(self) -> tuple[Request, float]:
        return self._request, self.years

    def __setstate__(self, state: tuple[Request | str, float]) -> None:
        request, years = state
        self._open(Request(request) if isinstance(request, str) else request, years)

    def __repr__(self) -> str:
        return f"<Detector {self.name}, {self.years:g} yr>"


OneDetector = str | os.PathLike[str] | Detector


@lru_cache(maxsize=64)
def _built_in(name: str, years: float | None) -> Detector:
    return Detector(name, years=years)


@lru_cache(maxsize=16)
def _prepared(detectors: tuple[Detector, ...]) -> _core.Network:
    return _core.Network([one._native for one in detectors])


def _is_one(detectors: Any) -> bool:
    return isinstance(detectors, str | os.PathLike | Detector)


def _network(
    detectors: OneDetector | Iterable[OneDetector], years: float | None
) -> tuple[list[str], _core.Network]:
    """The names and the integrals of these detectors, which are kept for the next call."""
    years = None if years is None else as_numbers({"years": years})["years"]

    def opened(one: OneDetector) -> Detector:
        if isinstance(one, Detector):
            return one if years in (None, one.years) else one._observing(years)
        # A file may have changed since it was last read.
        return _built_in(one, years) if one in NAMES else Detector(one, years=years)

    listed: Any = [detectors] if _is_one(detectors) else detectors
    found = tuple(map(opened, listed))
    return [one.name for one in found], _prepared(found)
