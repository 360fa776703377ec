"""The CMB's likelihoods, called and in fits."""

import json
import pickle

import numpy as np
import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model

from sagenet_rs import ParameterError, fit, predict
from sagenet_rs.likelihoods import BModes, Gaussian, Neff, Planck

CORRELATION = 0.9138


def test_b_modes_of_a_batch(root):
    batch, bmodes = (
        predict(r=[0.036, 0.1, 0.01], n_t=[0, 1, -1], T_re=0.01),
        pickle.loads(pickle.dumps(BModes())),
    )
    assert bmodes.r_eff(batch)[:2] == pytest.approx([0.036, 0.020047], rel=3e-4)
    assert bmodes(batch[0]) == pytest.approx(-1.5526, abs=1e-3)
    expected = json.loads((root / "data/reference/cmb.json").read_text())["bands"][1]["tensor_bands"]
    assert bmodes.tensor_bands(batch)[2] == pytest.approx(expected, rel=5e-3)


def test_a_gaussian_reads_any_number(example):
    spectrum = predict(**example)
    assert Gaussian("log10r", -3, 0.5)(spectrum) == pytest.approx(-2)
    assert Gaussian("N_eff", 2.99, 0.17)(spectrum) == pytest.approx(Neff()(spectrum)) == Planck()(spectrum)
    with pytest.raises(ParameterError, match="no number 'h0'"):
        Gaussian("h0", 70, 1)(spectrum)


def test_planck_keeps_the_rows_that_a_fit_or_its_model_varies():
    model = {"own": {"h": {"uniform": [0.6, 0.8]}}, "model": lambda own: {"H0": 100 * own["h"]}}
    h0 = fit(Planck(), {"r": 1e-20}, **model).derived["H0"]
    assert h0.std() == pytest.approx(1.1 * np.sqrt(1 - CORRELATION**2), rel=0.05)
    assert h0.mean() == pytest.approx(67.328 + CORRELATION * 1.1 * 0.054 / 0.17, abs=0.03)


def cobaya_model(*names):
    info = {"theory": {"sagenet_rs.cobaya.SageNet": None}, "params": {"r": 0.01, "H0": {"prior": [60, 80]}}}
    return get_model(info | {"likelihood": {f"sagenet_rs.cobaya.{name}": None for name in names}})


def test_cobaya_has_them_and_counts_nothing_twice():
    spectrum = predict(r=0.01, H0=70)
    found = cobaya_model("Planck", "BModes").loglikes([70], return_derived=False)
    assert found == pytest.approx([Planck(["H0"])(spectrum), BModes()(spectrum)])
    with pytest.raises(LoggedError, match="count twice"):
        cobaya_model("Planck", "Neff")
