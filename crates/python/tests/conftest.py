import functools
import http.server
import json
import os
import sys
import threading
import zipfile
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


@pytest.fixture
def mirror(mock_data, tmp_path, monkeypatch):
    """ng15, ng15-2023 and o4a on the loopback address, with the mock data in their files."""
    archives = {
        "records/10495907/files/ng15_30f_fs{hd}_ceffyl.zip": "ng15_30f_fs{hd}_ceffyl",
        "records/21844115/files/ceffyl_data.zip": "30f_fs{hd}_ceffyl",
    }
    for name, folder in archives.items():
        (tmp_path / "mirror" / name).parent.mkdir(parents=True)
        with zipfile.ZipFile(tmp_path / "mirror" / name, "w") as archive:
            for path in mock_data[0].iterdir():
                archive.write(path, f"{folder}/{path.name}")
    o4a = tmp_path / "mirror/public/0204/G2502630/001"
    o4a.mkdir(parents=True)
    for index, run in enumerate(["O1", "O2", "O3_HL", "O3_HV", "O3_LV", "O4a_HL"]):
        # Files with the same numbers would be refused.
        np.savetxt(o4a / f"C_{run}.txt", np.loadtxt(mock_data[1]) * [1, 1, 6 - index])
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        settings = {
            "SAGENET_MIRROR": address,
            "SAGENET_DATA": str(tmp_path / "cache"),
            "NO_PROXY": "127.0.0.1",
        }
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        yield address
        server.shutdown()
