import numpy as np
import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model
from scipy.interpolate import CubicSpline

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


def test_the_derived_parameters_are_declared_and_the_defaults_logged_once(caplog):
    info = {"theory": {THEORY: None}, "likelihood": {"sagenet_rs.cobaya.BBN": None}}
    with caplog.at_level("INFO"):
        model = get_model(info | {"params": {"r": {"prior": [0, 0.1]}, "T_re": 1e3, "w_re": 0.5}})
        found = model.logposterior([0.01], as_dict=True)
    assert list(found["derived"]) == DERIVED and "Delta" in model.parameterization.labels()["Delta_Neff"]
    assert found["logpost"] > -10 and model.logpost([0.0]) == -np.inf
    assert (
        caplog.text.count("take their defaults") == 1
        and "kappa10 = 0" in caplog.text
        and "T_re =" not in caplog.text
    )


def test_the_theory_takes_tables_and_damping():
    options = {"w_table": [[0, 0.5], [3, 1]], "neutrino_damping": True}
    info = {"theory": {THEORY: options}, "likelihood": {"sagenet_rs.cobaya.Neff": None}}
    model = get_model(info | {"params": FIXED | {"w_stiff": {"prior": [0.4, 1]}}})
    model.logpost([0.9])
    found, expected = model.provider.get_result("gw_spectrum"), solve(**FIXED, **options, w_stiff=0.9)
    assert np.array_equal(found.log10_omega_gw, expected.log10_omega_gw)
    assert found.omega_gw(1e-13) < 0.7 * solve(**FIXED).omega_gw(1e-13)


@pytest.mark.parametrize(("engine", "dex"), [("solver", 0.01), ("compact", 0.02), ("lstm", 0.3)])
def test_every_engines_curve_is_safe_to_spline(engine, dex):
    theory, random = model_for(engine).theory[THEORY], np.random.default_rng(3)
    points = [
        [-2.28, 0.159, 3.81, 6.16, -3.61],
        *random.uniform([-25, -1, -3, 0, -7], [0, 1, 7, 40, 3], (150, 5)),
    ]
    for values in points:
        point, state = (
            dict(zip(["log10r", "n_t", "log10T_re", "DN_re", "log10kappa10"], values, strict=True)),
            {},
        )
        if theory.calculate(state, **point):
            f, curve = state["f"][::-1], state["omGW_stiff"][::-1]
            # As stiffGWpy's likelihoods do: only the points near a band, and on to f_max.
            near, fine = f > f[-1] - 3, np.linspace(f[-1] - 2.5, f[-1], 500)
            spline = CubicSpline(f[near], curve[near])(fine)
            assert spline == pytest.approx(np.interp(fine, f, curve), abs=dex), point
