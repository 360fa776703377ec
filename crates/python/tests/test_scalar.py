"""Induced waves from Python and Cobaya."""

import math
import pickle

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs import ParameterError, Scalar, solve
from sagenet_rs.likelihoods import PBH

SHAPE = {"A_zeta": 0.008, "f_peak": 1e-7, "width": 0.5}
F = np.geomspace(1e-10, 4e-7, 40)


def lognormal(f, A_zeta, f_peak, width):
    return A_zeta / (np.sqrt(2 * np.pi) * width) * np.exp(-0.5 * (np.log(f / f_peak) / width) ** 2)


def of_numbers(f, A_zeta=0.008):
    return A_zeta / math.sqrt(math.pi / 2) * math.exp(-2 * math.log(f / 1e-7) ** 2)


ROWS = np.geomspace(1e-9, 1e-5, 600)


@pytest.mark.parametrize(
    "given",
    [
        {"scalar": lognormal, "shape": SHAPE},
        {"scalar": of_numbers},
        {"scalar": Scalar(lognormal, band=(1e-10, 1e-4), breaks=[1e-7]), "shape": SHAPE},
        {"scalar": (ROWS, lognormal(ROWS, **SHAPE))},
        {"scalar": {"k": ROWS / 1.546375e-15, "P": lognormal(ROWS, **SHAPE)}},
    ],
)
def test_functions_and_tables_give_what_the_name_does(given):
    found, expected = solve(**given), solve(scalar="lognormal", shape=SHAPE)
    assert found.omega_gw(F) == pytest.approx(expected.omega_gw(F), rel=3e-3, abs=0)
    assert found.p_zeta(2e-7) == pytest.approx(lognormal(2e-7, **SHAPE), rel=1e-3)
    assert found.derived["f_pbh"] == pytest.approx(2.556, rel=0.01)


def test_the_parts_add_in_a_batch_and_after_a_pickle():
    shape = SHAPE | {"A_zeta": np.array([0.008, 0.016, 100.0])}
    batch = pickle.loads(pickle.dumps(solve(scalar="lognormal", shape=shape, r=1e-3, n_t=0.6, T_re=1e7)))
    assert batch.status.tolist() == ["ok", "ok", "rejected"]
    induced, vacuum = (batch.omega_gw(F, part=part)[:2] for part in ("induced", "vacuum"))
    assert batch.omega_gw(F)[:2] == pytest.approx(induced + vacuum, rel=1e-9, abs=0)
    assert induced[1] == pytest.approx(4 * induced[0], rel=1e-6, abs=0)
    assert batch.h2_omega_gw(F, "induced")[0] == pytest.approx(induced[0] * 0.6732117**2, rel=1e-9, abs=0)
    assert PBH()(batch).tolist() == [-np.inf] * 3
    assert PBH()(solve(scalar="lognormal", shape=SHAPE | {"A_zeta": 0.005})) == 0


def test_an_snr_is_the_sum_over_the_curve():
    spectrum = solve(scalar="lognormal", shape={"A_zeta": 1e-3, "f_peak": 3e-3, "width": 0.06})
    f = np.geomspace(1e-6, 1, 40_000)
    table = sagenet_rs.Source.from_table((f, spectrum.omega_gw(f)), "omega")
    assert spectrum.snr("lisa") == pytest.approx(solve(sources=table).snr("lisa"), rel=1e-3)


def test_what_has_no_answer_is_never_taken_for_ruled_out():
    with pytest.raises(sagenet_rs.OutOfRangeError, match="T_re"):
        solve(scalar="lognormal", shape=SHAPE, T_re=1)
    with pytest.raises(sagenet_rs.OutOfRangeError, match="T_re"):
        PBH()(solve(scalar="lognormal", shape=SHAPE, T_re=[1, 1e6]))
    stiff = solve(scalar="lognormal", shape=SHAPE, kappa10=1e-3)
    assert math.isnan(stiff.derived["f_pbh"])
    with pytest.raises(ParameterError, match="no value"):
        PBH()(stiff)
    with pytest.raises(ParameterError, match="takes f in Hz"):
        solve(scalar=lambda k: k)
    with pytest.raises(ParameterError, match="no scalar power"):
        solve(r=0.01).p_zeta(1e-9)
    with pytest.raises(ParameterError, match="cannot vary w_stiff"):
        sagenet_rs.fit(PBH(), scalar="lognormal", prior={"w_stiff": {"uniform": [0.5, 1]}}, kappa10=0.1)


def test_a_map_shades_too_many_black_holes():
    axes = ("A_zeta", 0.004, 0.012), ("f_peak", 1e-7, 1e-6, "log")
    found = sagenet_rs.map(
        *axes, [], PBH(), points=(5, 2), plot=False, scalar="lognormal", shape={"width": 0.5}
    )
    assert found.allowed[0].tolist() == [True, True, False, False, False]


def test_both_figures_of_p_zeta_are_drawn():
    ax = solve(scalar="lognormal", shape=SHAPE).plot_p_zeta()
    assert max(ax.lines[0].get_ydata()) == pytest.approx(lognormal(1e-7, **SHAPE), rel=1e-3)
    posterior = sagenet_rs.fit(PBH(), scalar="lognormal", shape={"f_peak": 1e-7, "width": 1.0}, samples=300)
    assert posterior.derived["f_pbh"].max() <= 1
    assert posterior.scalar_shares == {"f_pbh_above_one": 0, "f_pbh_unknown": 0, "p_zeta_above_one": 0}
    assert 1e-4 < max(posterior.plot_p_zeta().lines[0].get_ydata()) < 1e-2


def test_cobaya_samples_the_shape_and_derives_f_pbh():
    from cobaya.model import get_model

    model = get_model(
        {
            "theory": {"sagenet_rs.cobaya.SageNet": {"scalar": "lognormal"}},
            "likelihood": {"sagenet_rs.cobaya.PBH": None},
            "params": SHAPE | {"A_zeta": {"prior": {"min": 0, "max": 1}}, "f_pbh": None},
        }
    )
    assert model.logposterior({"A_zeta": 0.008}).logpost == -np.inf
    found = model.logposterior({"A_zeta": 0.007}, as_dict=True)
    expected = solve(scalar="lognormal", shape=SHAPE | {"A_zeta": 0.007}).derived["f_pbh"]
    assert (found["logpost"], found["derived"]["f_pbh"]) == (0, pytest.approx(expected))
