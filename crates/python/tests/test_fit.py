import json
import pickle
import threading

import getdist
import numpy as np
import pytest

from sagenet_rs import FileError, NoFitError, ParameterError, fit, solve
from sagenet_rs.likelihoods import BBN, LVK, PTA, Mock, Neff

PRIOR = {"r": {"log_uniform": [1e-10, 1e-2]}, "n_t": {"uniform": [-1, 0]}}


def test_an_injected_signal_is_recovered_saved_and_loaded_by_getdist(mock_data, injected, tmp_path):
    posterior = fit([PTA(mock_data[0]), LVK(mock_data[1]), Neff()], samples=2000)
    assert posterior.converged and posterior.effective_samples >= 2000 and "Bayes factor" in str(posterior)
    for name, value in injected.items():
        assert abs(posterior.samples[name].mean() - value) < 3 * posterior.samples[name].std()
    # Fourteen bins, each with 0.15 in log10 rho, give 0.08 in log10 Omega_GW.
    log10_omega = np.log10(solve(**posterior.samples).omega_gw(1.3e-8) / solve(**injected).omega_gw(1.3e-8))
    assert abs(log10_omega.mean()) < 0.05 and 0.06 < log10_omega.std() < 0.11

    posterior.save(tmp_path / "fit")
    with pytest.raises(FileError, match="force"):
        posterior.save(tmp_path / "fit")
    summary = json.loads((tmp_path / "fit/summary.json").read_text())
    assert summary == posterior.summary() and len(summary["data"][0]["files"][0]["sha256"]) == 64
    for chain in (getdist.loadMCSamples(str(tmp_path / "fit/chain")), posterior.to_getdist()):
        assert chain.mean("n_t") == pytest.approx(posterior.samples["n_t"].mean(), abs=1e-5)
        assert chain.getUpper("DN_re") == 40 and chain.paramNames.parWithName("delta_neff_gw").isDerived
    assert len(posterior.plot().patches) >= 2


def test_binaries_alone_lose_to_a_signal_of_another_slope_and_explain_their_own(mock_data):
    pta = PTA(mock_data[0])
    assert fit(pta, samples=1000).ln_bayes_factor > 0
    # With no waves to speak of, the fit is the binaries alone.
    alone = fit(pta, {"r": {"log_uniform": [1e-30, 1e-29]}}, binaries=True)
    assert alone.ln_bayes_factor == pytest.approx(0, abs=0.05) and "gamma_bhb" in alone.samples


def test_a_users_function_joins_ours():
    posterior = fit([Neff(3.044), lambda batch: -0.5 * ((batch.params["n_t"] + 0.5) / 0.01) ** 2], PRIOR)
    assert posterior.ln_z == pytest.approx(np.log(0.01 * np.sqrt(2 * np.pi)), abs=0.03)
    assert posterior.samples["n_t"].std() == pytest.approx(0.01, rel=0.04)


def test_its_exceptions_and_faults_come_through():
    with pytest.raises(ZeroDivisionError):
        fit(lambda batch: 1 / 0, PRIOR)
    with pytest.raises(ParameterError, match="NaN"):
        fit(lambda batch: np.nan * batch.delta_neff, PRIOR)
    with pytest.raises(ParameterError, match="shape"):
        fit(lambda batch: 0.0, PRIOR)
    with pytest.raises(NoFitError):
        fit(Neff(), PRIOR, DN_eff=5.5)


def test_other_threads_run_during_a_fit():
    worker, turns = threading.Thread(target=fit, args=(Neff(), PRIOR, "solver")), 0
    worker.start()
    while worker.is_alive():
        worker.join(0.001)
        turns += 1
    assert turns > 20


def test_a_posterior_pickles_and_gives_its_spectra_with_all_that_was_fixed(tmp_path):
    fixed = {"T_re": 2e3, "kappa10": 0.01, "w_table": [[0, 0.5], [3, 1]]}
    first = fit(Neff(), PRIOR, "solver", 1000, **fixed)
    posterior = pickle.loads(pickle.dumps(first))
    assert posterior.summary() == first.summary() and str(posterior) == str(first)
    spectra, expected = posterior.spectra(), solve(**posterior.samples, **fixed)
    assert np.array_equal(spectra.snr("lisa"), expected.snr("lisa"))
    assert spectra.delta_neff_gw == pytest.approx(posterior.derived["delta_neff_gw"], rel=1e-6)
    posterior.save(tmp_path)
    assert (tmp_path / "chain.w_table.csv").exists() and len(posterior.plot().patches) >= 2


def test_no_data_count_twice(mock_data, example):
    (pta, lvk), truth = mock_data, solve(**example)
    for likelihoods in [
        lambda: [LVK(lvk), LVK(lvk)],
        lambda: [LVK(lvk), LVK(np.loadtxt(lvk))],
        lambda: [PTA(pta), PTA(pta, bins=5)],
        lambda: [BBN(), BBN()],
        lambda: [Mock(truth, ["lisa", "lisa"])],
        lambda: [Mock(truth, "lisa"), Mock(truth, ["et", "lisa"])],
    ]:
        with pytest.raises(ParameterError, match="would count twice"):
            fit(likelihoods(), PRIOR)


def test_a_users_function_costs_no_second_spectrum():
    summary = fit(lambda batch: -batch.delta_neff, PRIOR, samples=1000, w_re=0.5).summary()
    assert summary["handed_to_solver"] == summary["evaluations"]
