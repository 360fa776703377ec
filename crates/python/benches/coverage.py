"""Whether a fit's intervals hold the truth as often as they say, and whether it keeps a narrow mode."""

import warnings
from typing import Any

import numpy as np

import sagenet_rs
from sagenet_rs.likelihoods import LVK, Neff

INJECTIONS, SEEDS = 200, 20
RANGES = {"log10r": (-4, -1), "n_t": (0, 0.15), "log10kappa10": (-7, -1), "log10T_re": (0, 4)}
# A search from the pulsars' band to LIGO's.
HERTZ = np.logspace(-8, 2, 21)
SIGMA = 1e-14 + 1e-9 * HERTZ**0.8
SIGMA_N_EFF = 0.1


def ranks_of_the_truth(seed: int) -> tuple[list[float], float, bool]:
    """Draws a truth from the prior and data with noise. Gives its ranks, its SNR, and convergence."""
    random = np.random.default_rng(seed)
    while True:
        truth: dict[str, Any] = {name: random.uniform(*ends) for name, ends in RANGES.items()}
        try:
            spectrum: Any = sagenet_rs.solve(**truth)
        except sagenet_rs.NoSpectrumError:
            continue
        measured = random.normal(spectrum.h2_omega_gw(HERTZ) / 0.679**2, SIGMA)
        # Any interval covers where the data say nothing. A choice by the data alone biases no posterior.
        if 8 < (snr := float(np.linalg.norm(measured / SIGMA))) < 3000:
            break
    n_eff = random.normal(3.044 + spectrum.delta_neff_gw, SIGMA_N_EFF)
    data = [LVK((HERTZ, measured, SIGMA)), Neff(n_eff, SIGMA_N_EFF)]
    prior = {name: {"uniform": ends} for name, ends in RANGES.items()}
    found = sagenet_rs.fit(data, prior, samples=1000, seed=seed, progress=False)
    ranks = [float(np.mean(found.samples[name] < value)) for name, value in truth.items()]
    return ranks, snr, found.converged


def coverage() -> None:
    ranks, snr, converged = map(np.array, zip(*map(ranks_of_the_truth, range(INJECTIONS)), strict=True))
    low, median, high = np.quantile(snr, [0.1, 0.5, 0.9])
    print(
        f"\n{INJECTIONS} injections with noise, of SNR {median:.2g} ({low:.2g} to {high:.2g} for 80% of them)"
    )
    print(f"  {converged.sum()} fits converged")
    for level in (0.68, 0.95):
        shares, error = (
            np.mean(abs(ranks - 0.5) < level / 2, axis=0),
            np.sqrt(level * (1 - level) / INJECTIONS),
        )
        each = ", ".join(f"{name} {share:.1%}" for name, share in zip(RANGES, shares, strict=True))
        print(f"  {level:.0%} +- {error:.1%} intervals hold the truth: {each}")
        if np.any(abs(shares - level) > 3.5 * error):
            raise SystemExit("the intervals do not cover as they should")


def two_modes(wide: float, narrow: float) -> None:
    """Equal Gaussians of widths 0.04 and 0.02 in ten dimensions, whose Z is 2."""
    own = {f"x{axis}": {"uniform": [0, 1]} for axis in range(10)}

    def ln_likelihood(batch: Any) -> Any:
        x = np.column_stack(list(batch.own.values()))
        modes = [
            -0.5 * np.sum(((x - mean) / width) ** 2, axis=1) - 10 * np.log(width * np.sqrt(2 * np.pi))
            for mean, width in ((wide, 0.04), (narrow, 0.02))
        ]
        return np.logaddexp(*modes)

    fits = [
        sagenet_rs.fit(ln_likelihood, {"r": 1e-20}, samples=1000, seed=seed, own=own, progress=False)
        for seed in range(SEEDS)
    ]
    lost = [fit.converged for fit in fits if abs(fit.ln_z - np.log(2)) > 0.1]
    print(
        f"  centres at {wide} and {narrow} on every axis: {len(lost)} of {SEEDS} seeds lose the narrow mode,"
        f" {sum(lost)} of them in silence;"
        f" {sum(not fit.converged for fit in fits)} say that they have not converged"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    coverage()
    print("\nTwo modes in ten dimensions")
    two_modes(0.3, 0.7)
    two_modes(0.4, 0.6)
