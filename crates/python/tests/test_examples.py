import importlib
import json
import subprocess
import sys
import types

import numpy as np
import pytest
from problem import INJECTED

from sagenet_rs import solve

LOG10_OMEGA = np.log10(solve(**INJECTED).omega_gw(1e-8))


def fit(root, script, *arguments):
    command = [sys.executable, root / "crates/python/examples" / script, *arguments]
    return json.loads(
        subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1]
    )


def assert_recovers_the_signal(summary):
    assert all(
        abs(summary["mean"][name] - value) < 3 * summary["sigma"][name] for name, value in INJECTED.items()
    )
    # The chains start with a width of 0.01, and the prior's is 2. Kination can stand in for part of the tilt.
    assert 0.1 < summary["sigma"]["n_t"] < 1
    # Fourteen bins, each with 0.15 in log10 rho, give 0.08 in log10 Omega_GW.
    assert summary["mean"]["log10_omega"] == pytest.approx(LOG10_OMEGA, abs=0.1)
    assert 0.05 < summary["sigma"]["log10_omega"] < 0.15


def test_cobaya_recovers_an_injected_signal_and_draws_the_corner_plot(root, tmp_path):
    assert_recovers_the_signal(fit(root, "cobaya_fit.py", "--out", tmp_path, "--stop", "0.1"))
    assert (tmp_path / "corner.png").read_bytes().startswith(b"\x89PNG")


def test_cobaya_fits_the_files_that_it_is_given(root, tmp_path, mock_data):
    pta, lvk = mock_data
    # Omega_GW goes as rho^2.
    np.save(pta / "log10rhogrid.npy", np.load(pta / "log10rhogrid.npy") + 0.5)
    files = ["--pta", pta, "--lvk", lvk, "--out", tmp_path / "fit"]
    mean = fit(root, "cobaya_fit.py", *files, "--engine", "solver", "--stop", "0.3")["mean"]
    assert mean["log10_omega"] == pytest.approx(LOG10_OMEGA + 1, abs=0.15)


def test_emcee_recovers_an_injected_signal(root, tmp_path):
    assert_recovers_the_signal(fit(root, "emcee_fit.py", "--out", tmp_path, "--steps", "400"))


def test_the_ptarcade_model_keeps_the_shape_of_f(monkeypatch):
    # PTArcade needs a pulsar-timing stack, and the model file takes only `prior` from it.
    monkeypatch.setitem(sys.modules, "ptarcade", types.ModuleType("ptarcade"))
    monkeypatch.setitem(sys.modules, "ptarcade.models_utils", types.SimpleNamespace(prior=lambda *args: args))
    model = importlib.import_module("ptarcade_model")
    f = 2e-9 * np.arange(1, 15)[:, None]
    found = model.spectrum(
        f,
        **{name: np.array([value]) for name, value in zip(model.parameters, INJECTED.values(), strict=True)},
    )
    assert found.shape == (14, 1) and found == pytest.approx(
        solve(**INJECTED).h2_omega_gw(f), rel=0.01, abs=0
    )
    assert (model.spectrum(f[:, 0], -1, 0.6, 0, 7, 10) == np.ones(14)).all()
