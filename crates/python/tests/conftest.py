import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import sagenet_rs

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "crates/python/examples"
os.environ["MPLBACKEND"] = "Agg"
sys.path.insert(0, str(EXAMPLES))


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def cases():
    """Tables in the layouts that other codes write."""
    return ROOT / "crates/cli/tests/cases"


@pytest.fixture
def example():
    """The first reference case."""
    return {"r": 0.01, "cr": 1, "T_re": 2e3, "kappa10": 0.01}


@pytest.fixture(scope="session")
def reference():
    lines = {name: (ROOT / f"data/reference/{name}.jsonl").read_text() for name in ("converged", "stiffgwpy")}
    return {name: [json.loads(line) for line in text.splitlines()] for name, text in lines.items()}


@pytest.fixture
def injected():
    """A signal like NANOGrav's."""
    return {"log10r": -9.0, "n_t": 1.8, "log10kappa10": -4.0, "log10T_re": 0.3, "DN_re": 20.0}


@pytest.fixture
def mock_data(tmp_path, injected):
    """A Ceffyl folder and an LVK file that hold that signal without noise."""
    signal, pta, lvk = sagenet_rs.solve(**injected), tmp_path / "mock_pta", tmp_path / "mock_lvk.dat"
    pta.mkdir()
    hertz, grid, width = 1.9768e-9 * np.arange(1, 15), np.linspace(-12, -4, 4001), 0.15
    # rho^2 = h_c^2 / (12 pi^2 f^3 T).
    log10_rho = 0.5 * np.log10(
        signal.characteristic_strain(hertz) ** 2 * hertz[0] / (12 * np.pi**2 * hertz**3)
    )
    np.save(pta / "freqs.npy", hertz)
    np.save(pta / "log10rhogrid.npy", grid)
    np.save(pta / "density.npy", -0.5 * ((grid - log10_rho[None, :, None]) / width) ** 2)

    hertz = np.arange(20, 200, 0.25)
    omega = signal.h2_omega_gw(hertz) / 0.679**2
    np.savetxt(lvk, np.column_stack([hertz, omega, 1e-7 * (hertz / 25) ** 2]), header="f (Hz), C, sigma")
    return pta, lvk
