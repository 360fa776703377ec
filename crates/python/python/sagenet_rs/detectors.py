"""Planned detectors, each as one noise curve in h^2 Omega. `NAMES` lists those that are built in.

>>> from sagenet_rs.detectors import Detector
>>> f"{Detector('lisa', years=1).threshold:.2e}"
'2.36e-14'
"""

import os
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._units import Floats, as_floats, as_numbers

__all__ = ["NAMES", "Detector"]

NAMES: tuple[str, ...] = tuple(_core.detector_names())


class Detector:
    """A built-in detector, or a file of frequency against noise.

    A file's `kind` is "psd", "asd", "h2omega" or "omega", unless its header says. With `pair`, two such
    interferometers stand as Hanford and Livingston do. `years` is 20 for ska, 4 in space and 1 otherwise.
    """

    def __init__(
        self,
        name_or_path: str | os.PathLike[str],
        kind: str | None = None,
        *,
        pair: bool = False,
        years: float | None = None,
    ) -> None:
        self._text = os.fspath(name_or_path) + (f":{kind}" if kind else "") + (":hl" if pair else "")
        self._native = _core.Detector(
            self._text, None if years is None else as_numbers({"years": years})["years"]
        )
        self.name, self.years, self.band, self.threshold = self._native.facts()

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

    def __getstate__(self) -> tuple[str, float]:
        return self._text, self.years

    def __setstate__(self, state: tuple[str, float]) -> None:
        Detector.__init__(self, state[0], years=state[1])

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
            return one if years in (None, one.years) else Detector(one._text, years=years)
        # A file may have changed since it was last read.
        return _built_in(one, years) if one in NAMES else Detector(one, years=years)

    listed: Any = [detectors] if _is_one(detectors) else detectors
    found = tuple(map(opened, listed))
    return [one.name for one in found], _prepared(found)
