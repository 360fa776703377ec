"""Potentials in single calls, batches, fits and pickles."""

import pickle

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs import likelihoods


def test_shapes_broadcast_and_each_row_is_its_single_call():
    alpha, t_re = np.array([[0.1], [1.0], [10.0]]), np.array([1e6, 1e10])
    batch = sagenet_rs.solve(potential="t-model", shape={"alpha": alpha}, T_re=t_re)
    one = sagenet_rs.solve(potential="t-model", shape={"log10alpha": 1}, T_re=1e6)
    assert batch.shape == (3, 2) and batch[2, 0].derived == one.derived and "r" not in one.params
    # First-order slow roll gives r = 12 alpha / (N (N + 3 alpha / 2)).
    e_folds = batch.derived["N_star"]
    assert np.allclose(batch.derived["r"] * e_folds * (e_folds + 1.5 * alpha) / (12 * alpha), 1, atol=0.05)
    copy = pickle.loads(pickle.dumps(batch))
    assert np.allclose(copy.derived["r"], batch.derived["r"], rtol=1e-6, atol=0)
    assert np.allclose(copy.omega_gw(1e-3), batch.omega_gw(1e-3), rtol=1e-6, atol=0)


def test_a_potential_looks_like_its_power_law_at_the_pivot():
    ours = sagenet_rs.solve(potential="phi^p", shape={"p": 1}, phi_start=20, T_re=1e12)
    plain = sagenet_rs.solve(r=ours.derived["r"], n_t=ours.derived["n_t"], T_re=1e12)
    assert ours.omega_gw(8e-17) / plain.omega_gw(8e-17) == pytest.approx(1, rel=1e-3)
    assert likelihoods.BModes()(ours) == pytest.approx(likelihoods.BModes()(plain), rel=0.01)


def test_faults_are_statuses_or_errors():
    batch = sagenet_rs.solve(potential="c+phi^2", shape={"c": [0, 1]}, phi_start=20)
    assert batch.status.tolist() == ["ok", "invalid"] and np.isnan(batch.derived["n_s"][1])
    with pytest.raises(sagenet_rs.OutOfRangeError):
        sagenet_rs.predict(potential="starobinsky")
    for keywords, message in [
        ({"potential": "starobinsky", "r": 0.01}, "sets r"),
        ({"potential": "t-model", "shape": {"alpha": [1, -1]}}, "row 1: alpha = -1"),
        ({"r": 0.01, "shape": {"alpha": 1}}, "needs a potential"),
    ]:
        with pytest.raises(sagenet_rs.ParameterError, match=message):
            sagenet_rs.solve(**keywords)


def test_a_fit_takes_a_function_of_n_s_and_solves_its_samples_again():
    def tilt(batch):
        return -0.5 * ((batch.derived["n_s"] - 0.965) / 0.004) ** 2

    ours, theirs = (
        sagenet_rs.fit(one, potential="t-model", shape={"p": 4}, w_re=0.2, samples=300)
        for one in (likelihoods.Gaussian("n_s", 0.965, 0.004), tilt)
    )
    assert set(ours.samples) == {"log10alpha", "log10T_re"} and ours.ln_z == pytest.approx(
        theirs.ln_z, abs=0.05
    )
    assert np.allclose(ours.spectra().derived["r"], ours.derived["r"], rtol=1e-6, atol=0)


def test_only_some_shapes_of_a_batch_induce_waves():
    bump = {"potential": "(1+A/cosh((phi-4.85)/0.02525)^2)*tanh(phi/sqrt(6))^2", "phi_start": 7.5}
    batch = sagenet_rs.solve(**bump, shape={"A": [0, 2.0448e-3]}, T_re=1e15)
    one = sagenet_rs.solve(**bump, shape={"A": 2.0448e-3}, T_re=1e15)
    peak = 10 ** one.derived["log10_f_zeta_max"]
    assert batch.omega_gw(peak, part="induced").tolist() == [0, one.omega_gw(peak, part="induced")]
    assert one.omega_gw(peak) > 1e4 * one.omega_gw(peak, part="vacuum")
    assert batch.p_zeta(peak)[0] < 2.1e-9 and batch.p_zeta(peak)[1] == pytest.approx(
        one.derived["p_zeta_max"]
    )
    assert batch.derived["f_pbh"][0] == 0 and "f_pbh" in one.derived
    assert pickle.loads(pickle.dumps(one)).omega_gw(peak) == pytest.approx(one.omega_gw(peak), abs=0)


def test_a_peak_whose_waves_are_left_out_warns():
    bump = "phi^2/(0.25+phi^2)*(1+0.001868*exp(-((phi-2.005)/0.01993)^2/2))"
    for temperature in (1e3, [1e15, 1e3]):
        with pytest.warns(UserWarning, match="induces are left out"):
            sagenet_rs.solve(potential=bump, phi_start=4.2, T_re=temperature)
