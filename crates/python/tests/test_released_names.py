"""The Python names and arguments of release 0.1.0, on which users' scripts rely."""

import inspect

import pytest

import sagenet_rs
from sagenet_rs import LCDM_SG, Batch, GWPredictor, Spectrum, cobaya, likelihoods

RESULT = """params delta_neff_gw delta_neff log10_f_max log10_f_re kappa_s kappa_r log10_f log10_omega_gw
    omega_gw h2_omega_gw characteristic_strain status"""
NAMES = {
    sagenet_rs: """LCDM_SG Batch FileError GWPredictor InvalidError NoSpectrumError OutOfRangeError
        ParameterError RejectedError Spectrum likelihoods predict solve __version__""",
    likelihoods: "LVK PTA Neff",
    cobaya: "LVK PTA Neff SageNet",
    Spectrum: RESULT + " unresolved",
    Batch: RESULT + " shape ok reason __len__ __getitem__",
    LCDM_SG: "SGWB_iter reset SGWB_converge f log10OmegaGW kappa_r derived_param N sigma f_hor hubble DN_gw",
    cobaya.SageNet: "engine",
    cobaya.PTA: "folder bins",
    cobaya.LVK: "file reference_H0",
    cobaya.Neff: "mean sigma standard",
}
# Those that may be given by position, in their order, and then the keywords.
ARGUMENTS = {
    sagenet_rs.solve: ("", "method tolerance max_points threads"),
    sagenet_rs.predict: ("model", "fallback threads"),
    likelihoods.PTA: ("folder bins", ""),
    likelihoods.PTA.__call__: ("self spectrum log10_A_bhb gamma_bhb", ""),
    likelihoods.LVK: ("path reference_H0", ""),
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
