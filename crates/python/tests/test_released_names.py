"""The released Python names and arguments, on which users' scripts rely."""

import inspect

import pytest

import sagenet_rs
from sagenet_rs import LCDM_SG, Batch, GWPredictor, Posterior, Spectrum, cobaya, detectors, likelihoods

RESULT = """params delta_neff_gw delta_neff log10_f_max log10_f_re kappa_s kappa_r log10_f log10_omega_gw
    omega_gw h2_omega_gw characteristic_strain status snr derived potential_shape saturated"""
NAMES = {
    sagenet_rs: """LCDM_SG Batch FileError GWPredictor InvalidError NoSpectrumError OutOfRangeError
        ParameterError RejectedError Spectrum likelihoods predict solve __version__
        NoFitError Posterior detectors fit Map map""",
    likelihoods: "LVK PTA Neff BBN Mock BModes Gaussian Planck",
    detectors: "NAMES Detector CMB_NAMES",
    detectors.Detector: "noise foregrounds sensitivity",
    Posterior: "summary save to_getdist plot spectra",
    cobaya: "LVK PTA Neff SageNet BBN BModes Planck",
    Spectrum: RESULT + " unresolved plot",
    Batch: RESULT + " shape ok reason unresolved __len__ __getitem__",
    LCDM_SG: """SGWB_iter reset SGWB_converge f log10OmegaGW kappa_r derived_param N sigma f_hor hubble DN_gw
        f_re DN_eff_orig""",
    GWPredictor: "predict predict_value predict_batch_with_delta_N_eff",
    cobaya.SageNet: "engine w_table primordial neutrino_damping saturation potential phi_start",
    cobaya.Planck: "free",
    cobaya.PTA: "folder bins floor",
    cobaya.LVK: "file reference_H0",
    cobaya.Neff: "mean sigma standard",
}
TABLES = " w_table primordial neutrino_damping saturation potential shape phi_start"
# Those that may be given by position, in their order, and then the keywords.
ARGUMENTS = {
    sagenet_rs.solve: ("", "method tolerance max_points threads" + TABLES),
    sagenet_rs.predict: ("model", "fallback threads" + TABLES),
    sagenet_rs.fit: (
        "likelihoods prior engine samples seed",
        "binaries threads progress own model omega_at" + TABLES,
    ),
    sagenet_rs.map: (
        "x y detectors likelihoods",
        "points snr snr_kind years foregrounds ax plot engine threads progress" + TABLES,
    ),
    sagenet_rs.Map.plot: ("self ax", ""),
    Posterior.spectra: ("self engine threads", ""),
    likelihoods.BModes.r_eff: ("self spectrum", ""),
    likelihoods.BModes.tensor_bands: ("self spectrum", ""),
    likelihoods.Gaussian: ("name mean sigma", ""),
    likelihoods.Planck: ("free", ""),
    likelihoods.LVK.__call__: ("self spectrum Omega_cbc", ""),
    Posterior.save: ("self folder force", "figures"),
    Posterior.plot: ("self ax", "overview"),
    Spectrum.snr: ("self detector years foregrounds", "marginalise"),
    Spectrum.plot: ("self ax detectors", "snr years"),
    detectors.Detector: ("name_or_path kind", "pair years column geometry band name foregrounds sigma_r"),
    detectors.Detector.sensitivity: ("self snr", ""),
    likelihoods.Mock: ("truth detectors years", "marginalise foregrounds"),
    likelihoods.BBN.abundances: ("self spectrum", ""),
    likelihoods.PTA: ("folder bins floor", ""),
    likelihoods.PTA.__call__: ("self spectrum log10_A_bhb gamma_bhb", ""),
    likelihoods.LVK: ("path reference_H0", "cbc"),
    likelihoods.Neff: ("mean sigma", "standard"),
    GWPredictor: ("model_path model_type device", ""),
    GWPredictor.predict: ("self params_dict", ""),
    Spectrum.omega_gw: ("self f", ""),
    Spectrum.h2_omega_gw: ("self f", ""),
    Spectrum.characteristic_strain: ("self f", ""),
}


@pytest.mark.parametrize("owner", NAMES)
def test_names_stay(owner):
    assert set(NAMES[owner].split()) <= set(dir(owner))


@pytest.mark.parametrize("function", ARGUMENTS)
def test_arguments_keep_their_names_and_places(function):
    (positional, keywords), found = (
        map(str.split, ARGUMENTS[function]),
        inspect.signature(function).parameters,
    )
    assert list(found)[: len(positional)] == positional and set(keywords) <= set(found)


def test_dictionaries_keep_their_keys(example):
    eleven = ["r", "n_t", "kappa10", "T_re", "DN_re", "cr", "DN_eff", "Omega_bh2", "Omega_ch2", "H0", "A_s"]
    assert list(sagenet_rs.solve(**example).params) == eleven == list(LCDM_SG(example).cosmo_param)
    assert {"h", "H_0", "nt", "A_t", "kappa_s"} <= set(LCDM_SG(example).SGWB_iter().derived_param)
    endings = ["", "_raw", "_g2", "_rejected", "_rejected_reason"]
    assert {"f", "log10OmegaGW", *(f"delta_N_eff{end}" for end in endings)} <= set(
        GWPredictor().predict(example)
    )


def test_detectors_and_posteriors_keep_their_attributes():
    assert detectors.NAMES == ("ska", "lisa", "taiji", "tianqin", "decigo", "bbo", "et", "ce", "aplus")
    assert {"name", "years", "band", "threshold"} <= set(dir(detectors.Detector("lisa")))
    posterior = sagenet_rs.fit(likelihoods.Neff(), {"r": {"log_uniform": [1e-3, 1]}}, samples=1000)
    names = """samples derived ln_likelihood ln_z ln_z_error ln_bayes_factor effective_samples evaluations
        converged saturated_share"""
    assert set(names.split()) <= set(dir(posterior))
    assert list(posterior.samples) == ["log10r"]
    assert list(posterior.derived) == ["delta_neff_gw", "log10_f_max"]


def test_maps_and_potentials_keep_their_attributes():
    found = sagenet_rs.map(("n_t", 0, 1), ("DN_re", 0, 9), "lisa", points=3, plot=False, r=0.01)
    names = "x y status delta_neff_gw saturated snr snr_with_foregrounds snr_marginalised excluded allowed ax"
    assert set(names.split()) <= set(dir(found)) and detectors.CMB_NAMES == ("litebird", "so")
    spectrum = sagenet_rs.solve(potential="t-model")
    assert list(spectrum.derived)[:7] == ["n_s", "n_s_run", "r", "n_t", "N_star", "DN_re", "H_end"]
    assert spectrum.potential_shape == {"alpha": 1, "p": 2}
