"""Fits the ground detectors' design curves: fit_noise.py FILE:LOWEST_HZ:HIGHEST_HZ:DEGREE ...

Each file holds f (Hz) and a PSD. This prints the band and the Chebyshev coefficients of log10 PSD in
log10 f, as `src/detectors/ground.rs` has them. Narrow resonances are left out of the fit.
"""

import sys

import numpy as np

RESONANCE_DEX = 0.1


def main() -> None:
    for argument in sys.argv[1:]:
        path, lowest, highest, degree = argument.rsplit(":", 3)
        f, psd = np.loadtxt(path, unpack=True)
        x = np.linspace(np.log10(float(lowest)), np.log10(float(highest)), 4000)
        y, kept = np.interp(x, np.log10(f), np.log10(psd)), np.full(x.shape, True)
        for _ in range(5):
            fit = np.polynomial.Chebyshev.fit(x[kept], y[kept], int(degree), domain=[x[0], x[-1]])
            kept = y - fit(x) < RESONANCE_DEX
        print(f"{path}: {lowest} to {highest} Hz, median miss {np.median(np.abs(y - fit(x))):.4f} dex")
        print(np.round(fit.coef, 4).tolist())


if __name__ == "__main__":
    main()
