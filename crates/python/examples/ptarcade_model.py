"""A model file for PTArcade: `ptarcade -m ptarcade_model.py`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from ptarcade.models_utils import prior

import sagenet_rs

name = "stiff_amplified_inflation"
smbhb = False

parameters = {
    "log10_r": prior("Uniform", -25, 0),
    "n_t": prior("Uniform", -1, 6),
    "log10_kappa10": prior("Uniform", -7, 3),
    "log10_T_re": prior("Uniform", -3, 7),
    "DN_re": prior("Uniform", 0, 40),
}


def spectrum(
    f: ArrayLike,
    log10_r: ArrayLike,
    n_t: ArrayLike,
    log10_kappa10: ArrayLike,
    log10_T_re: ArrayLike,
    DN_re: ArrayLike,
) -> NDArray[np.float64]:
    """h^2 Omega_GW in the shape of `f`. Each parameter is a number, or an array that holds one."""
    given = {
        "log10r": log10_r,
        "n_t": n_t,
        "log10kappa10": log10_kappa10,
        "log10T_re": log10_T_re,
        "DN_re": DN_re,
    }
    params: dict[str, Any] = {key: np.asarray(value).item() for key, value in given.items()}
    try:
        values: NDArray[np.float64] = sagenet_rs.predict(fallback=True, **params).h2_omega_gw(f)
    except sagenet_rs.RejectedError:
        # A model file cannot refuse a point. Waves this strong are ruled out by any PTA, which does the same.
        return np.ones(np.shape(f))
    # PTArcade takes the logarithm, so "no waves" is a number far below its reach.
    return np.maximum(values, 1e-100)
