import pickle

import numpy as np
import pytest

from sagenet_rs import LCDM_SG, FileError, GWPredictor, ParameterError, solve


def test_keywords_a_dict_and_a_yaml_file_give_one_model(root, example):
    path = root / "data/examples/point.yml"
    models = [LCDM_SG(**example), LCDM_SG(example | {"r": "1e-2"}), LCDM_SG(path), LCDM_SG(str(path))]
    assert all(model.cosmo_param == solve(**example).params for model in models)
    assert LCDM_SG(path, r=0.02).cosmo_param["r"] == 0.02
    with pytest.raises(ParameterError, match="kappa10"):
        LCDM_SG(kapa10=1)
    with pytest.raises(FileError, match="several points"):
        LCDM_SG(root / "data/examples/scan.csv")


def test_results_are_stiffgwpys(reference):
    case = reference["stiffgwpy"][0]
    model = LCDM_SG(case["params"])
    assert not model.SGWB_converge and not hasattr(model, "f")
    model.SGWB_iter()
    assert model.SGWB_converge and (np.diff(model.f) < 0).all()
    log10_f, theirs = np.array(case["log10_f"]), np.array(case["log10_omega_gw"])
    ours = np.interp(log10_f, model.f[::-1], model.log10OmegaGW[::-1])
    assert ours[log10_f > -16] == pytest.approx(theirs[log10_f > -16], abs=0.034)
    assert model.kappa_r == pytest.approx(case["kappa_r"], rel=0.04)
    assert model.derived_param["kappa_s"] == pytest.approx(case["kappa_s"], rel=0.01)
    assert model.cosmo_param["DN_eff"] == pytest.approx(case["delta_neff_gw"], rel=0.04)
    assert np.array_equal(pickle.loads(pickle.dumps(model)).f, model.f)


def test_histories_run_from_the_end_of_inflation_to_today(example):
    model = LCDM_SG(example).SGWB_iter()
    assert "N" not in model._arrays
    assert (
        len({len(column) for column in (model.N, model.sigma, model.f_hor, model.hubble, model.DN_gw)}) == 1
    )
    assert model.N[-1] == 0 and model.sigma[0] == 1 and model.f_hor[0] == pytest.approx(model.f[0])
    assert 10 ** model.hubble[-1] / (67.32117 / 3.0856775815e19) == pytest.approx(1)
    assert model.DN_gw[-1] == pytest.approx(model.cosmo_param["DN_eff"], rel=1e-3)


def test_a_model_is_used_again_without_counting_the_waves_twice(example):
    model = LCDM_SG(example, DN_eff=0.5)
    total = model.SGWB_iter().cosmo_param["DN_eff"]
    assert total > 0.5 and model.SGWB_iter().cosmo_param["DN_eff"] == total
    model.reset()
    assert model.cosmo_param == LCDM_SG(example, DN_eff=0.5).cosmo_param and not model.SGWB_converge
    model.cosmo_param["T_re"] = 1e7
    with pytest.warns(UserWarning, match="above the limit"):
        assert model.SGWB_iter() is None and not model.SGWB_converge


@pytest.mark.parametrize(("model_type", "dex"), [("Transformer", 0.005), ("LSTM", 0.3), ("Numerical", 1e-4)])
def test_the_predictor_gives_256_ascending_points(model_type, dex):
    point = {"r": 1e-6, "n_t": 0.1, "kappa10": 1.0, "T_re": 10.0, "DN_re": 20.0}
    found, exact = GWPredictor(model_type=model_type, device="cpu").predict(point), solve(**point)
    assert len(found["f"]) == 256 and found["f"] == sorted(found["f"])
    f, values = np.array(found["f"]), np.array(found["log10OmegaGW"])
    inner = (f > -16) & (f < f[-1] - 0.5)
    assert values[inner] == pytest.approx(np.log10(exact.omega_gw(10 ** f[inner])), abs=dex)
    assert np.log10(found["delta_N_eff"]) == pytest.approx(np.log10(exact.delta_neff_gw), abs=dex + 0.01)


def test_the_predictor_flags_a_rejected_point_and_solves_one_out_of_range():
    rejected = GWPredictor().predict({"r": 0.1, "kappa10": 1})
    assert rejected["delta_N_eff_rejected"] and np.isnan(rejected["delta_N_eff"])
    assert GWPredictor().predict({"r": 0.1, "n_t": -2})["delta_N_eff"] == solve(r=0.1, n_t=-2).delta_neff_gw
