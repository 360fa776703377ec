"""A potential in Cobaya, alone and ahead of the real CAMB and CLASS."""

import shutil

import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model

import sagenet_rs

needs_class = pytest.mark.skipif(not shutil.which("c++"), reason="building CLASS needs a C++ compiler")
CLASS = {"h": 0.7, "omega_b": 0.0224, "omega_cdm": 0.11, "A_s": 2.2e-9}
CAMB = {"H0": 70, "ombh2": 0.0224, "omch2": 0.11, "As": 2.2e-9}
OURS = {"H0": 70, "Omega_bh2": 0.0224, "Omega_ch2": 0.11, "A_s": 2.2e-9}


def model_with(theories, params, needs=None):
    theories = theories | {"sagenet_rs.cobaya.SageNet": {"potential": "t-model"}}
    likelihood = {"users": {"external": lambda _self: 0, "requires": {"gw_spectrum": None} | (needs or {})}}
    params = {"alpha": {"prior": [1, 10]}, "T_re": 1e9, "N_star": None} | params
    return get_model({"theory": theories, "likelihood": likelihood, "params": params, "stop_at_error": True})


def expected(alpha):
    return sagenet_rs.solve(potential="t-model", shape={"alpha": alpha}, T_re=1e9, **OURS).derived


def test_the_shape_is_sampled_and_n_star_derived():
    derived = model_with({}, OURS).logposterior([3], as_dict=True)["derived"]
    assert derived["N_star"] == expected(3)["N_star"]


def test_camb_gets_our_tilt_and_ratio():
    camb = {"requires": ["ns", "r"]}
    model = model_with({"camb": camb}, CAMB, {"CAMBdata": None})
    for alpha in (2, 8):
        model.logposterior([alpha])
        power, ours = model.provider.get_CAMBdata().Params.InitPower, expected(alpha)
        assert (power.ns, power.r) == pytest.approx((ours["n_s"], ours["r"]), rel=1e-9)


@needs_class
def test_class_gets_our_tilt_and_ratio():
    classy = {"requires": ["n_s", "r"], "extra_args": {"non_linear": "none"}}
    model = model_with({"classy": classy}, CLASS, {"Cl": {"tt": 100, "bb": 100}})
    model.logposterior([3])
    used, ours = model.theory["classy"].current_state["params"], expected(3)
    assert (used["n_s"], used["r"]) == pytest.approx((ours["n_s"], ours["r"]), rel=1e-9)


@pytest.mark.parametrize(
    ("camb", "params", "message"),
    [
        ({"requires": ["ns", "r"], "extra_args": {"WantTensors": False}}, CAMB, "makes tensor modes"),
        ({"requires": ["ns", "r"]}, CAMB | {"DN_eff": 0.5}, "give it once, as nnu"),
        ({}, CAMB, r"requires: \[ns, r\]"),
        ({"requires": ["r"]}, CAMB | {"ns": 0.96}, "the potential sets"),
        ({"requires": ["ns", "r"], "extra_args": {"pivot_tensor": 0.002}}, CAMB, "pivot_tensor"),
        (
            {"requires": ["ns", "r"]},
            {"thetastar": 0.0104, "ombh2": 0.0224, "omch2": 0.11, "As": 2e-9},
            "learn H0",
        ),
    ],
)
def test_a_camb_that_would_go_its_own_way_stops_the_run(camb, params, message):
    with pytest.raises(LoggedError, match=message):
        model_with({"camb": camb}, params, {"Hubble": {"z": [0]}}).logposterior([3])


@pytest.mark.parametrize(
    ("code", "tilt", "start", "needs"),
    [
        ("camb", "ns", CAMB | {"nnu": 3.2}, {"Hubble": {"z": [0]}}),
        pytest.param("classy", "n_s", CLASS | {"N_ur": 3.2}, {"Hubble": {"z": [0]}}, marks=needs_class),
        pytest.param("classy", "n_s", CLASS | {"N_ur": 3.2}, {"unlensed_Cl": {"bb": 20}}, marks=needs_class),
    ],
)
def test_a_step_in_each_parameter_alone_gives_the_same_with_the_cache_as_without(code, tilt, start, needs):
    start = start | {"alpha": 3, "T_re": 1e9}
    priors = {name: {"prior": [0.5 * value, 2 * value]} for name, value in start.items()}
    # The set-up of the manual.
    model = model_with({code: {"requires": [tilt, "r"]}}, priors, needs)

    def spectrum(point, cached):
        assert model.logposterior(point, cached=cached).logpost > -1e30
        found = model.provider.get_result("gw_spectrum")
        return found.params | found.derived

    for name, value in start.items():
        before, moved = spectrum(start, True), start | {name: 1.05 * value}
        assert before != spectrum(moved, True) == spectrum(moved, False), name
    assert before["DN_eff"] == pytest.approx(0.156)
