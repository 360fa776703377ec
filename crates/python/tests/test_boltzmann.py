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


CAMB = {"H0": 70, "ombh2": 0.0224, "omch2": 0.12, "As": 2e-9, "r": {"prior": [0, 1]}}
CLASS = {"h": 0.7, "omega_b": 0.0224, "omega_cdm": 0.12, "r": {"prior": [0, 1]}}
BB = {"Cl": {"bb": 100}}


@pytest.mark.parametrize(("params", "extra_args"), [({}, {"nt": 0.5, "ntrun": -0.1}), ({"ns": 0.9}, {})])
def test_our_power_is_the_one_that_camb_uses(params, extra_args):
    model = model_beside("camb", CAMB | params, BB | {"CAMBdata": None}, **extra_args)
    found, theirs = used(model, 0.1)[0], model.provider.get_CAMBdata().Params
    assert found["n_t"] == theirs.InitPower.nt != 0
    ours = model.provider.get_result("gw_spectrum")._rows.primordial_power(0.01)
    assert ours == pytest.approx(theirs.tensor_power(0.01), rel=2e-3)


@pytest.mark.parametrize(
    ("params", "extra_args", "message"),
    [
        ({}, {"pivot_tensor": 0.002, "nt": 0.5}, "pivot_tensor"),
        ({"pivot_scalar": 0.002}, {}, "pivot_scalar"),
        ({"cr": 1, "nt": 0.5}, {}, "another slope"),
        ({"cr": 1}, {"nt": 0}, "another slope"),
        ({"n_t_run": 0.1}, {}, "another slope"),
        ({"n_t": 0.5}, {}, "as nt"),
    ],
)
def test_another_power_than_cambs_stops_the_run(params, extra_args, message):
    with pytest.raises(LoggedError, match=message):
        model_beside("camb", CAMB | params, **extra_args).logpost([0.1])


def test_the_consistency_relation_agrees_with_cambs(caplog):
    assert used(model_beside("camb", CAMB | {"cr": 1}), 0.5)[0]["cr"] == 1
    assert "does not follow" not in caplog.text


@needs_class
def test_class_is_followed_under_cobayas_own_names(caplog):
    model = model_beside("classy", CLASS | {"As": 3e-9, "nt": 0.5}, BB, modes="s,t", non_linear="none")
    found = used(model, 0.01)[0]
    assert (found["A_s"], found["n_t"]) == pytest.approx((3e-9, 0.5)) and "does not follow" not in caplog.text
    with pytest.raises(LoggedError, match="k_pivot"):
        model_beside("classy", CLASS, BB, modes="s,t", non_linear="none", k_pivot=0.002).logpost([0.01])


@pytest.mark.parametrize(
    ("code", "params", "extra_args"),
    [
        ("camb", CAMB | {"omk": 0.01, "w": -0.9}, {"TCMB": 2.8, "mnu": 0.3}),
        pytest.param(
            "classy",
            CLASS | {"omegak": 0.01, "w": -0.9},
            {"T_cmb": 2.8, "Omega_Lambda": 0, "N_ncdm": 1, "m_ncdm": 0.3},
            marks=needs_class,
        ),
    ],
)
def test_another_background_is_pointed_out_once(code, params, extra_args, caplog):
    model = model_beside(code, params, **extra_args)
    for r in (0.01, 0.02):
        model.logpost([r])
    for what in ("temperature of 2.8", "Omega_k = 0.01", "dark energy", "mass of 0.3"):
        assert caplog.text.count(what) == 1
