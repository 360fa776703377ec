import pickle

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs import ParameterError, likelihoods, predict, solve


def test_gradual_reheating_follows_the_published_fit():
    spectrum = solve(r=0.01, T_re=1e7, DN_re=20, reheating="gradual")
    # The fit's x is f over aH / 2 pi of a radiation era at 3H = Gamma, which is f_re.
    x = np.array([0.01, 0.1, 0.3, 0.5, 1, 2, 3, 10, 30])
    f = x * 10**spectrum.log10_f_re
    ratio = spectrum.omega_gw(f) / solve(r=0.01, T_re=1e15).omega_gw(f) * (1 - 0.22 * x**1.5 + 0.65 * x**2)
    assert ratio[:5] == pytest.approx(1, abs=0.02) and ratio[5:] == pytest.approx(0.92, abs=0.06)


def test_the_switches_reach_batches_pickles_and_the_emulators_fallback():
    point = {"T_re": 1e7, "cr": 1, "reheating": "gradual", "backreaction": False}
    one = solve(r=0.01, **point)
    assert one.omega_gw(100.0) / solve(r=0.01, T_re=1e7, cr=1).omega_gw(100.0) == pytest.approx(2.6, abs=0.05)
    for other in (
        solve(r=[0.01], **point)[0],
        predict(r=0.01, fallback=True, **point),
        pickle.loads(pickle.dumps(one)),
    ):
        assert other.omega_gw(100.0) == pytest.approx(one.omega_gw(100.0), rel=5e-3, abs=0)
    with pytest.raises(ParameterError, match="sudden or gradual"):
        solve(r=0.01, reheating="slow")


def test_w_follows_each_shapes_power():
    batch = solve(potential="t-model", shape={"p": [2, 4, 6]}, T_re=1e9, w_re="potential")
    assert batch.params["w_re"] == pytest.approx([0, 1 / 3, 0.5])
    posterior = sagenet_rs.fit(
        likelihoods.Planck(), potential="t-model", shape={"p": 6}, w_re="potential", samples=300
    )
    assert "w_re" not in posterior.samples and posterior.spectra().params["w_re"] == pytest.approx(0.5)
