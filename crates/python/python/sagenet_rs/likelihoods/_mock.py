"""Data that planned detectors would take."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from .. import _core
from .._errors import ParameterError
from .._results import Spectrum
from ..detectors import Detector, OneDetector, _is_one, _network, _opened
from ._native import NativeLikelihood, table_entry


def _inject(
    truth: Spectrum,
    detectors: list[OneDetector],
    years: float | None,
    marginalise: bool = False,
    foregrounds: Mapping[str, float] | None = None,
) -> _core.Likelihood:
    return _core.Likelihood.mock(truth._rows, _network(detectors, years, foregrounds)[1], marginalise)


def _detector_entry(detector: Detector) -> dict[str, Any]:
    request, years, factors = detector._state
    return {"detector": table_entry(request), "years": years, "foregrounds": factors}


class Mock(NativeLikelihood):
    """Noise-free data of the spectrum `truth` in these detectors.

    With `marginalise`, the amplitudes of the noise and of the foregrounds are unknown, and integrated out.
    `foregrounds` scales those, as in {"galactic": 0}.

    Make `truth` with the engine that the fit will use: `predict` for "compact", and `solve` for "solver".
    """

    _build = staticmethod(_inject)

    def __init__(
        self,
        truth: Spectrum,
        detectors: OneDetector | Iterable[OneDetector],
        years: float | None = None,
        *,
        marginalise: bool = False,
        foregrounds: Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(truth, Spectrum):
            raise ParameterError(
                "the truth must be one spectrum, as `predict(r=...)` or `solve(r=...)` gives"
            )
        given: Any = detectors
        self._load(truth, [given] if _is_one(given) else list(given), years, bool(marginalise), foregrounds)
        if injection := _core.injection_entry(truth._rows):
            entries = [_detector_entry(one) for one in _opened(self._state[1], years, foregrounds)]
            point, engine = json.loads(injection[0]), injection[1]
            self._specify(
                "mock", truth=point, engine=engine, detectors=entries, marginalise=bool(marginalise)
            )
