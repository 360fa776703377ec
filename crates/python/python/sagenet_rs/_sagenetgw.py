"""sagenetgw's `GWPredictor`, on our emulators."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._engines import emulator, predict, solve
from ._errors import InvalidError, ParameterError, RejectedError
from ._results import DEFAULTS
from ._units import as_numbers

POINTS = 256
# Our model for each of sagenetgw's. None is the solver.
MODELS: dict[str, str | None] = dict.fromkeys(
    ("Transformer", "CosmicNet2", "RNN", "GRU", "CNN", "TCN"), "compact"
) | {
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

    def predict_value(self, params_dict: Mapping[str, Any]) -> dict[str, Any]:
        """Gives only the lists `f` (log10 Hz, ascending) and `log10OmegaGW`, for a rejected point too."""
        log10_f, log10_omega_gw, *_ = self._curve(_point(params_dict))
        return {"f": log10_f, "log10OmegaGW": log10_omega_gw}

    def predict(self, params_dict: Mapping[str, Any]) -> dict[str, Any]:
        """Gives those, and `delta_N_eff` of the waves. `delta_N_eff_g2` is Int Omega_GW dln f.

        For a rejected point `log10OmegaGW` and `delta_N_eff` are NaN, and `delta_N_eff_raw` is what its
        curve would hold.
        """
        params = _point(params_dict)
        log10_f, log10_omega_gw, raw, reason = self._curve(params)
        h2 = (params.get("H0", DEFAULTS["H0"]) / 100) ** 2
        return {
            "f": log10_f,
            "log10OmegaGW": [math.nan] * POINTS if reason else log10_omega_gw,
            "spectrum_sorted": True,
            "delta_N_eff": math.nan if reason else raw,
            "delta_N_eff_raw": raw,
            "delta_N_eff_g2": raw * _core.OMEGA_NEUTRINO_H2 / h2,
            "delta_N_eff_rejected": reason is not None,
            "delta_N_eff_rejected_reason": reason,
            "delta_N_eff_f_mode": "assume_log10f_nonpositive_seen",
            "delta_N_eff_diagnostics": {"model": str(self._model or "solver"), "points": POINTS},
        }

    def predict_batch_with_delta_N_eff(self, params_list: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
        """`predict` for each point: its results as arrays, and all of them under `predictions`."""
        predictions = [self.predict(params) for params in params_list]
        arrays = (
            "f",
            "log10OmegaGW",
            "delta_N_eff",
            "delta_N_eff_raw",
            "delta_N_eff_g2",
            "delta_N_eff_rejected",
        )
        lists = ("delta_N_eff_rejected_reason", "delta_N_eff_diagnostics")
        return {
            **{key: np.array([one[key] for one in predictions]) for key in arrays},
            **{key: [one[key] for one in predictions] for key in lists},
            "predictions": predictions,
        }

    def _curve(self, params: dict[str, Any]) -> tuple[list[float], list[float], float, str | None]:
        """The curve, its Delta N_eff,GW, and why the point is rejected, if it is."""
        try:
            spectrum = (
                solve(**params) if self._model is None else predict(self._model, fallback=True, **params)
            )
        except RejectedError:
            return *_core.rejected_curve(params, POINTS), "delta_N_eff_above_5"
        except InvalidError as error:
            return [math.nan] * POINTS, [math.nan] * POINTS, math.nan, str(error)
        # Even steps in the points' numbers keep their density.
        nodes = spectrum._for_splines()
        log10_f = np.interp(np.linspace(0, len(nodes) - 1, POINTS), np.arange(len(nodes)), nodes)
        return log10_f.tolist(), spectrum._at(log10_f).tolist(), spectrum.delta_neff_gw, None


def _point(params_dict: Mapping[str, Any]) -> dict[str, Any]:
    """Other keys are ignored, as in sagenetgw, unless one may be meant for a parameter that is not given."""
    if extensions := {"w_table", "primordial", "neutrino_damping"} & params_dict.keys():
        raise ParameterError(f"GWPredictor does not take {extensions.pop()}: use `solve`")
    names = [str(name) for name in params_dict]
    params = as_numbers(
        {name: value for name, value in params_dict.items() if _core.is_field(str(name), names)}
    )
    if not params.keys() & {"kappa10", "log10kappa10"}:
        warnings.warn("kappa10 is not given, so it is 0: there is no stiff era", stacklevel=3)
    return params
