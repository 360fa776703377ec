import numpy as np
import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model

from sagenet_rs import likelihoods, solve

THEORY = "sagenet_rs.cobaya.SageNet"
DERIVED = ["Delta_Neff_GW", "Delta_Neff", "log10hc_prim_fyr", "f_end"]
FIXED = {"r": 1e-3, "kappa10": 0.01, "T_re": 1e3, "DN_re": 10}


def model_for(engine, likelihood=None, **params):
    needs = {
        "external": lambda _self: 0,
        "requires": dict.fromkeys(["f", "omGW_stiff", "hubble", "kappa_s", "kappa_r"]),
    }
    sampled = {"n_t": {"prior": {"min": -50, "max": 50}}}
    return get_model(
        {
            "theory": {THEORY: {"engine": engine}},
            "likelihood": likelihood or {"users": needs},
            "params": FIXED | sampled | params | dict.fromkeys(DERIVED),
        }
    )


@pytest.mark.parametrize(("engine", "dex"), [("solver", 1e-4), ("compact", 5e-3), ("lstm", 0.3)])
def test_the_theory_provides_what_stiffgwpys_does(engine, dex):
    model, exact = model_for(engine), solve(**FIXED)
    derived = model.logposterior([0.0], as_dict=True)["derived"]
    f, omega, hubble, kappa_s = map(model.provider.get_result, ["f", "omGW_stiff", "hubble", "kappa_s"])
    assert (np.diff(f) >= -0.5).all() and (np.diff(f) < 0).all()
    inner = (f > -16) & (f < f[0] - 0.5)
    assert omega[inner] == pytest.approx(np.log10(exact.omega_gw(10 ** f[inner])), abs=dex)
    assert hubble * 3.0856775815e19 == pytest.approx(67.32117) and kappa_s == pytest.approx(exact.kappa_s)
    assert derived["f_end"] == pytest.approx(10 ** f[0]) and derived["Delta_Neff"] == derived["Delta_Neff_GW"]
    assert derived["log10hc_prim_fyr"] == pytest.approx(
        np.log10(exact.characteristic_strain(1 / 31557600)), abs=dex
    )


def test_rejected_is_false_out_of_range_is_solved_and_bad_input_stops():
    model = model_for("compact")
    assert model.theory[THEORY].calculate({}, **FIXED, n_t=0.9) is False
    assert model.logpost([0.9]) == -np.inf
    assert (
        model.logposterior([-2.0], as_dict=True)["derived"]["Delta_Neff_GW"]
        == solve(**FIXED, n_t=-2).delta_neff_gw
    )
    with pytest.raises(LoggedError, match="n_t = 40"):
        model.logpost([40.0])
    with pytest.raises(LoggedError, match="solver, compact, lstm"):
        model_for("transformer")


def test_the_classes_give_the_callables_values(mock_data):
    pta, lvk = map(str, mock_data)
    classes = {
        "PTA": {"folder": pta, "bins": 5},
        "LVK": {"file": lvk, "reference_H0": 70},
        "Neff": {"sigma": 0.3},
    }
    model = model_for(
        "solver", {f"sagenet_rs.cobaya.{name}": options for name, options in classes.items()}, log10_A_bhb=-15
    )
    spectrum = solve(**FIXED, n_t=0.1)
    expected = [
        likelihoods.PTA(pta, 5)(spectrum, -15),
        likelihoods.LVK(lvk, 70)(spectrum),
        likelihoods.Neff(sigma=0.3)(spectrum),
    ]
    assert model.loglikes([0.1], return_derived=False) == pytest.approx(expected)
    with pytest.raises(LoggedError, match="`folder`"):
        model_for("solver", {"sagenet_rs.cobaya.PTA": None})
