"""Times a log-normal's induced waves at 200 frequencies on one core, beside SIGWAY if that is installed.

SIGWAY has the closed form of radiation only, so the peak is in LISA's band. It runs on the fastest of a few
grids that is good to 2%, against its own finest, where the waves are within 1e-4 of their peak.

induced.py FOLDER, where the folder holds nanograv15/, also gives the manual's worked result.
"""

import importlib
import importlib.util
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sagenet_rs
from sagenet_rs import Source
from sagenet_rs.likelihoods import PBH, PTA

HERTZ = np.geomspace(1e-5, 1e-1, 200)
PEAK_HZ, TURNS = 3e-3, 7
GRIDS = [(s, t) for s in (4, 6, 10) for t in (100, 150, 200, 300, 400, 600, 800)]
FIRST = """import time, sagenet_rs
start = time.perf_counter()
sagenet_rs.solve(scalar="lognormal", shape=dict(A_zeta=0.01, f_peak=1e-7, width={}), kappa10={})
print(time.perf_counter() - start)"""

Spectrum = Callable[[float], Any]


def ours(width: float, peak_hz: float) -> Any:
    shape = {"A_zeta": 0.01, "f_peak": peak_hz, "width": width}
    return sagenet_rs.solve(scalar="lognormal", shape=shape).omega_gw(HERTZ)


def sigway(width: float, s_count: int, t_count: int) -> Spectrum:
    jnp = importlib.import_module("jax.numpy")

    def power(k: Any, peak_hz: float) -> Any:
        spread = jnp.log(k / (2 * np.pi * peak_hz)) / width
        return 0.01 / (np.sqrt(2 * np.pi) * width) * jnp.exp(-0.5 * spread**2)

    below = t_count // 2
    model = importlib.import_module("sigway.spectrum").OmegaGW(
        importlib.import_module("sigway.perturbations").AnalyticPerturbations(power, ("peak_hz",)),
        importlib.import_module("sigway.kernels").RadiationKernel(),
        s=jnp.linspace(0, 1, s_count),
        t=jnp.concatenate([jnp.linspace(1e-5, 0.999, below), jnp.geomspace(1, 3e3, t_count - below)]),
    )
    return lambda peak_hz: np.asarray(model(HERTZ, peak_hz))


def seconds(spectrum: Spectrum, calls: int) -> float:
    start = time.perf_counter()
    for call in range(calls):
        spectrum(PEAK_HZ * (1 + 1e-4 * call))
    return (time.perf_counter() - start) / calls


def beside_sigway(width: float) -> None:
    finest = sigway(width, 30, 4000)(PEAK_HZ)
    counted = finest > 1e-4 * finest.max()
    for grid in sorted(GRIDS, key=lambda grid: grid[0] * grid[1]):
        theirs = sigway(width, *grid)
        if (error := np.abs(theirs(PEAK_HZ)[counted] / finest[counted] - 1).max()) < 0.02:
            break
    # Its redshift is one number, so the two are compared in shape.
    ratio = ours(width, PEAK_HZ)[counted] / finest[counted]
    turns = [(seconds(partial(ours, width), 1000), seconds(theirs, 10)) for _ in range(TURNS)]
    own, other = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"width {width}: SIGWAY {other * 1e3:.1f} ms on a grid of {grid}, good to {error:.1%}.", end=" ")
    print(f"We are {other / own:.0f} times as fast. The shapes differ by {np.ptp(ratio) / ratio.mean():.1%}")


def usual_formula(f: Any, A_zeta: Any, f_peak: Any, width: Any) -> Any:
    """h^2 Omega_GW of pure radiation, times the redshift at the entry of each f. It does not act back."""
    _, g_rho, g_s, at_entry = np.transpose(sagenet_rs._core.thermal_table())
    redshift = np.interp(np.log(f), np.log(at_entry), g_rho * g_s ** (-4 / 3))
    # This far up, w is 1/3.
    shift, faint = 1e3 / f_peak, 1e-4
    shape = {"A_zeta": faint, "f_peak": 1e3, "width": float(width)}
    hot = sagenet_rs.solve(scalar="lognormal", shape=shape, T_re=1e19).h2_omega_gw(f * shift)
    return hot * (A_zeta / faint) ** 2 * redshift / (g_rho[-1] * g_s[-1] ** (-4 / 3))


def worked_result(folder: Path) -> None:
    pta = PTA(folder / "nanograv15")
    prior = {"A_zeta": {"log_uniform": [1e-3, 10]}, "f_peak": {"log_uniform": [1e-11, 1e-5]}}
    usual = {"sources": Source(usual_formula, "h2omega"), "prior": prior | {"width": {"uniform": [0.1, 3]}}}
    fits: dict[str, tuple[list[Any], dict[str, Any]]] = {
        "the stiff era": ([pta], {}),
        "a log-normal, by the usual formula": ([pta], usual),
        "a log-normal": ([pta], {"scalar": "lognormal"}),
        "a log-normal, with f_pbh < 1": ([pta, PBH()], {"scalar": "lognormal"}),
    }
    for name, (likelihoods, options) in fits.items():
        print(f"\n{name}\n{sagenet_rs.fit(likelihoods, progress=False, **options)}")


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("\nInduced waves of a log-normal, from Python on one core")
    for width in (0.05, 0.2, 0.5, 1.0, 3.0):
        ours(width, PEAK_HZ)
        each = statistics.median(seconds(partial(ours, width), 500) for _ in range(TURNS))
        standard, new = (
            float(subprocess.check_output([sys.executable, "-c", FIRST.format(width, kappa10)]))
            for kappa10 in (0, 3e-3)
        )
        print(
            f"width {width}: {each * 1e6:.0f} us for 200 frequencies. "
            f"The first takes {standard:.2f} s, or {new:.2f} s on a new history"
        )
    if importlib.util.find_spec("sigway"):
        for width in (0.5, 1.0):
            beside_sigway(width)
    for folder in sys.argv[1:]:
        worked_result(Path(folder))


if __name__ == "__main__":
    main()
