"""sagenetgw's `GWPredictor`, on our emulators."""

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._engines import emulator, predict, solve
from ._errors import InvalidError, ParameterError, RejectedError
from ._stiffgwpy import as_numbers

POINTS = 256
# Our model for each of sagenetgw's. None is the solver.
MODELS = {"Transformer": "compact", "CosmicNet2": "compact", "RNN": "compact", "GRU": "compact"} | {
    "LSTM": "lstm",
    "Numerical": None,
    "compact": "compact",
    "lstm": "lstm",
}


class GWPredictor:
    """A predictor in the manner of sagenetgw. The solver answers where the model is out of range.

    "LSTM" is the paper's network, "Numerical" the solver, and the other types the compact model.
    `model_path` is a file that `cargo xtask train` wrote. Everything runs on the CPU, whatever `device`.
    """

    def __init__(
        self,
        model_path: str | os.PathLike[str] | None = None,
        model_type: str = "Transformer",
        device: Any = "cpu",
    ) -> None:
        if model_type not in MODELS:
            raise ParameterError(f"unknown model_type {model_type!r}: use one of {', '.join(MODELS)}")
        self._model = MODELS[model_type] if model_path is None else model_path
        if self._model is not None:
            emulator(self._model, True)

    def predict(self, params_dict: Mapping[str, Any]) -> dict[str, Any]:
        """Gives lists `f` (log10 Hz, ascending) and `log10OmegaGW`, and `delta_N_eff` of the waves.

        For a point without a spectrum these are NaN, and `delta_N_eff_rejected` is True.
        """
        params: dict[str, Any] = as_numbers(params_dict)
        reason = None
        try:
            spectrum = (
                solve(**params) if self._model is None else predict(self._model, fallback=True, **params)
            )
        except (RejectedError, InvalidError) as error:
            log10_f = log10_omega_gw = np.full(POINTS, math.nan)
            delta_neff_gw, reason = math.nan, str(error)
        else:
            # Even steps in the points' numbers keep their density.
            count = len(spectrum.log10_f)
            log10_f = np.interp(np.linspace(0, count - 1, POINTS), np.arange(count), spectrum.log10_f)
            log10_omega_gw, delta_neff_gw = spectrum._at(log10_f), spectrum.delta_neff_gw
        return {
            "f": log10_f.tolist(),
            "log10OmegaGW": log10_omega_gw.tolist(),
            "delta_N_eff": delta_neff_gw,
            "delta_N_eff_raw": delta_neff_gw,
            "delta_N_eff_g2": delta_neff_gw * _core.OMEGA_NEUTRINO_H2,
            "delta_N_eff_rejected": reason is not None,
            "delta_N_eff_rejected_reason": reason,
        }
