"""Data that planned detectors would take."""

from collections.abc import Iterable
from typing import Any

from .. import _core
from .._errors import ParameterError
from .._results import Spectrum
from ..detectors import OneDetector, _is_one, _network
from ._native import NativeLikelihood


def _inject(truth: Spectrum, detectors: list[OneDetector], years: float | None) -> _core.Likelihood:
    return _core.Likelihood.mock(truth._rows, _network(detectors, years)[1])


class Mock(NativeLikelihood):
    """Noise-free data of the spectrum `truth` in these detectors, with the foregrounds known.

    Make `truth` with the engine that the fit will use: `predict` for "compact", and `solve` for "solver".
    """

    _build = staticmethod(_inject)

    def __init__(
        self, truth: Spectrum, detectors: OneDetector | Iterable[OneDetector], years: float | None = None
    ) -> None:
        if not isinstance(truth, Spectrum):
            raise ParameterError(
                "the truth must be one spectrum, as `predict(r=...)` or `solve(r=...)` gives"
            )
        given: Any = detectors
        self._load(truth, [given] if _is_one(given) else list(given), years)
