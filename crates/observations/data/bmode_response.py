"""Prints bmode_response.csv. It needs CAMB, and takes a quarter of a minute."""

from itertools import pairwise

import camb
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

BAND_EDGES = [2, 4, 7, 12, 20, 30, 45, 60, 91, 123, 155, 190, 225, 260, 295, 331]
BANDS = [np.arange(low, high) for low, high in pairwise(BAND_EDGES)]
LOG10_K = np.linspace(-4.4, -0.7, 149)
A_S = 2.100549e-9
COSMOLOGY = {
    "H0": 67.32117,
    "ombh2": 0.0223828,
    "omch2": 0.1201075,
    "tau": 0.0543,
    "As": A_S,
    "ns": 0.9660499,
}


def in_bands(by_multipole: Floats) -> Floats:
    """Means over 2l + 1, from rows that start at l = 0."""
    return np.array([np.average(by_multipole[band], axis=0, weights=2 * band + 1) for band in BANDS])


def lensing() -> Floats:
    results = camb.get_results(camb.set_params(lmax=2500, lens_potential_accuracy=1, **COSMOLOGY))
    return in_bands(results.get_lensed_scalar_cls(CMB_unit="muK")[:, 2])


def weights() -> Floats:
    """Of P at each row in each band, with P straight between the rows."""
    # Every multipole is worked out, since interpolating in l gives negative weights.
    accuracy = {"lSampleBoost": 50, "AccuracyBoost": 2, "max_l_tensor": 600, "max_eta_k_tensor": 6000}
    settings = camb.set_params(r=1, nt=0, WantScalars=False, WantTensors=True, **accuracy, **COSMOLOGY)
    settings.DoLensing = False
    results = camb.get_results(settings)
    transfer, flat = results.get_cmb_transfer_data("tensor"), results.get_tensor_cls(CMB_unit="muK")[:, 2]

    # C_l goes as Int dln k P Delta_B^2. CAMB's own flat spectrum gives the constant.
    log10_k = np.log10(transfer.q)
    kernels = transfer.delta_p_l_k[2] ** 2 * np.gradient(transfer.q) / transfer.q
    hats = np.array([np.interp(log10_k, LOG10_K, row, right=0) for row in np.eye(len(LOG10_K))])
    by_multipole = np.zeros((BAND_EDGES[-1], len(LOG10_K)))
    for multipole, kernel in zip(transfer.L, kernels, strict=True):
        if multipole < BAND_EDGES[-1]:
            by_multipole[multipole] = hats @ kernel * flat[multipole] / (A_S * kernel.sum())
    return in_bands(by_multipole).T


def main() -> None:
    print(f"# CAMB {camb.__version__} (Lewis, Challinor and Lasenby 2000), by bmode_response.py.")
    print("# A band's D_l^BB in muK^2 is its lensing plus the sum over rows of weight x P(k).")
    print("# lensing:", *(f"{value:.5g}" for value in lensing()))
    print("log10_k", *(f"l{band[0]}_{band[-1]}" for band in BANDS), sep=",")
    table = weights()
    table[table < 1e-12 * table.max(axis=0)] = 0
    for log10_k, row in zip(LOG10_K, table, strict=True):
        print(f"{log10_k:.3f}", *(f"{value:.5g}" for value in row), sep=",")


if __name__ == "__main__":
    main()
