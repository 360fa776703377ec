"""What the example fits share: the paper's prior, and data files, either real or made with a known signal."""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np

import sagenet_rs

PRIOR = {
    "log10r": (-25.0, 0.0),
    "n_t": (-1.0, 6.0),
    "log10kappa10": (-7.0, 3.0),
    "log10T_re": (-3.0, 7.0),
    "DN_re": (0.0, 40.0),
}
# A signal like NANOGrav's. The chains start near it too.
INJECTED = {"log10r": -9.0, "n_t": 1.8, "log10kappa10": -4.0, "log10T_re": 0.3, "DN_re": 20.0}
PTA_HZ, PIVOT_HZ = 1e-8, 7.73e-17


def log10_omega_per_r(n_t: Any, log10kappa10: Any, log10T_re: Any) -> Any:
    """log10(Omega_GW / r) at 10 nHz, without cutoffs or backreaction. Pulsars measure this plus log10 r."""
    faint = 1e-30
    flat = sagenet_rs.predict(r=faint, log10kappa10=log10kappa10, log10T_re=log10T_re, DN_re=40)
    return np.log10(flat.omega_gw(PTA_HZ) / faint) + n_t * math.log10(PTA_HZ / PIVOT_HZ)


def log10_omega_at(point: dict[str, Any]) -> Any:
    return point["log10r"] + log10_omega_per_r(point["n_t"], point["log10kappa10"], point["log10T_re"])


def write_mock_data(folder: Path) -> tuple[Path, Path]:
    """Writes a Ceffyl folder and an LVK file that hold the injected signal without noise."""
    signal = sagenet_rs.solve(**INJECTED)  # type: ignore[call-overload]
    pta, lvk = folder / "mock_pta", folder / "mock_lvk.dat"
    pta.mkdir(parents=True, exist_ok=True)

    hertz, grid, width = 1.9768e-9 * np.arange(1, 15), np.linspace(-12, -4, 4001), 0.15
    # rho^2 = h_c^2 / (12 pi^2 f^3 T).
    log10_rho = 0.5 * np.log10(
        signal.characteristic_strain(hertz) ** 2 * hertz[0] / (12 * math.pi**2 * hertz**3)
    )
    np.save(pta / "freqs.npy", hertz)
    np.save(pta / "log10rhogrid.npy", grid)
    np.save(pta / "density.npy", -0.5 * ((grid - log10_rho[None, :, None]) / width) ** 2)

    hertz = np.arange(20, 200, 0.25)
    omega = signal.h2_omega_gw(hertz) / 0.679**2
    np.savetxt(lvk, np.column_stack([hertz, omega, 1e-7 * (hertz / 25) ** 2]), header="f (Hz), C, sigma")
    return pta, lvk


def arguments(description: str | None, name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--pta", type=Path, metavar="FOLDER", help="a Ceffyl folder [default: mock data]")
    parser.add_argument("--lvk", type=Path, metavar="FILE", help="an LVK spectrum [default: mock data]")
    parser.add_argument("--out", type=Path, default=Path("runs", name), help="[default: %(default)s]")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def data_files(options: argparse.Namespace) -> tuple[Path, Path]:
    if options.pta and options.lvk:
        return options.pta, options.lvk
    if options.pta or options.lvk:
        raise SystemExit("error: give both --pta and --lvk, or neither for mock data")
    return write_mock_data(options.out)
