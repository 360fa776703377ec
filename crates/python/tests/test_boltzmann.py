"""Beside the real CAMB and CLASS, in Cobaya."""

import shutil

import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model

THEORY = "sagenet_rs.cobaya.SageNet"
needs_class = pytest.mark.skipif(not shutil.which("c++"), reason="building CLASS needs a C++ compiler")


def model_beside(code, params, needs=None, **extra_args):
    requires = {"gw_spectrum": None} | (needs or {"Hubble": {"z": [0]}})
    theories = {code: {"extra_args": extra_args}, THEORY: None}
    likelihood = {"users": {"external": lambda _self: 0, "requires": requires}}
    return get_model({"theory": theories, "likelihood": likelihood, "params": params, "stop_at_error": True})


def used(model, *values):
    derived = model.logposterior(values, as_dict=True)["derived"]
    return model.provider.get_result("gw_spectrum").params, derived


def test_cambs_cosmology_is_followed():
    params = {"cosmomc_theta": 0.0104, "ombh2": 0.0224, "omch2": 0.10, "As": 3e-9, "nt": 0.3, "nnu": 3.544}
    model = model_beside("camb", params | {"H0": {"derived": True}, "r": {"prior": [0, 1]}, "T_re": 1e3})
    found, derived = used(model, 0.01)
    expected = {
        "H0": derived["H0"],
        "Omega_bh2": 0.0224,
        "Omega_ch2": 0.1,
        "A_s": 3e-9,
        "n_t": 0.3,
        "DN_eff": 0.5,
    }
    assert derived["H0"] > 75 and {name: found[name] for name in expected} == pytest.approx(
        expected, rel=1e-6
    )


def test_a_value_that_differs_from_cambs_stops_the_run():
    model = model_beside(
        "camb", {"H0": 70, "ombh2": 0.0224, "omch2": 0.1, "Omega_ch2": 0.12, "r": {"prior": [0, 1]}}
    )
    with pytest.raises(LoggedError, match="omch2"):
        model.logpost([0.01])


@needs_class
def test_class_shares_the_primordial_parameters():
    params = {"A_s": {"prior": [1e-9, 5e-9]}, "r": {"prior": [0, 1]}, "n_t": 0.1, "T_re": 1e3}
    params |= {"h": 0.7, "omega_b": 0.023, "omega_cdm": 0.11, "N_ur": 3.544}
    model, spectra = (
        model_beside("classy", params, {"Cl": {"tt": 500, "bb": 500}}, modes="s,t", non_linear="none"),
        [],
    )
    for values in [(2e-9, 0.1), (4e-9, 0.1), (2e-9, 0.2)]:
        found = used(model, *values)[0]
        spectra.append(model.provider.get_Cl())
    assert spectra[1]["tt"][10] / spectra[0]["tt"][10] == pytest.approx(2, rel=0.01)
    assert spectra[2]["bb"][5] / spectra[0]["bb"][5] == pytest.approx(2, rel=0.05)
    expected = {"H0": 70, "Omega_bh2": 0.023, "Omega_ch2": 0.11, "A_s": 2e-9, "n_t": 0.1, "DN_eff": 0.5}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@needs_class
def test_class_gives_the_h0_that_it_derives():
    params = {"theta_s_100": 1.04, "omega_b": 0.0224, "omega_cdm": 0.1, "H0": {"derived": True}}
    found, derived = used(model_beside("classy", params | {"r": {"prior": [0, 1]}}), 0.01)
    assert derived["H0"] > 72 and found["H0"] == pytest.approx(derived["H0"])
