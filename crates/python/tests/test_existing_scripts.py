import pickle

import numpy as np
import pytest
from scipy.integrate import trapezoid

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
    assert (
        GWPredictor().predict({"r": 0.1, "n_t": -2, "kappa10": 0})["delta_N_eff"]
        == solve(r=0.1, n_t=-2).delta_neff_gw
    )


def test_a_model_has_its_parameters_before_solving_and_after_a_change(example):
    assert LCDM_SG().cosmo_param["r"] == 0 and LCDM_SG().derived_param["A_t"] == 0
    model = LCDM_SG(example, DN_eff=0.25)
    assert model.derived_param["kappa_s"] == solve(**example).kappa_s and model.DN_eff_orig is None
    model.SGWB_iter()
    assert model.DN_eff_orig == 0.25 and model.f_re == solve(**example, DN_eff=0.25).log10_f_re
    model.cosmo_param["H0"] = 70
    assert model.derived_param["h"] == 0.7


def test_a_models_file_with_an_unknown_unit_is_refused(tmp_path):
    (tmp_path / "point.csv").write_text("r,T_re_K\n0.01,100\n")
    with pytest.raises(ValueError, match="T_re"):
        LCDM_SG(tmp_path / "point.csv")


def test_the_predictor_has_sagenetgws_keys_and_manners():
    point = {"r": 1e-6, "n_t": 0.1, "kappa10": 1.0, "T_re": 10.0, "DN_re": 20.0, "H0": 60}
    predictor, loud = GWPredictor(), point | {"r": 1, "T_re": 1e5}
    found = predictor.predict(point | {"label": "mine"})
    integral = trapezoid(10 ** np.array(found["log10OmegaGW"]), np.log(10) * np.array(found["f"]))
    assert found["delta_N_eff_g2"] == pytest.approx(integral, rel=0.02)
    assert predictor.predict_value(point) == {key: found[key] for key in ("f", "log10OmegaGW")}
    both = predictor.predict_batch_with_delta_N_eff([point, loud])
    assert both["delta_N_eff_rejected"].tolist() == [False, True] and both["f"].shape == (2, 256)
    assert np.isfinite(both["f"]).all() and both["delta_N_eff_raw"][1] > 5
    assert np.isfinite(predictor.predict_value(loud)["log10OmegaGW"]).all()
    with pytest.warns(UserWarning, match="kappa10"):
        predictor.predict({"r": 0.01})
    with pytest.raises(ParameterError, match="T_re"):
        predictor.predict({"r": 0.01, "kappa10": 0, "T_reh": 10})
