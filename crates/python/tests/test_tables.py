"""Python takes the same choices for tables as the program does, and arrays too."""

import logging
import pickle

import numpy as np
import pytest
from astropy.table import Table

import sagenet_rs
from sagenet_rs.detectors import Detector
from sagenet_rs.likelihoods import LVK


def test_a_detector_takes_files_and_arrays_with_the_same_choices(cases, example):
    spectrum, path = sagenet_rs.solve(**example), cases / "n_ground_from_0Hz.txt"
    rows, choices = np.loadtxt(path), {"geometry": "l", "band": (10, None)}
    for detector in [
        Detector(path, "asd", **choices),
        Detector(f"{path}:asd:l:fmin=10"),
        Detector(rows, "asd", **choices),
        Detector(tuple(rows.T), "asd", **choices),
        Detector({"f [mHz]": 1e3 * rows[:, 0], "psd": rows[:, 1] ** 2}, **choices),
    ]:
        again = pickle.loads(pickle.dumps(detector))
        assert spectrum.snr(again) == pytest.approx(0.0998, rel=3e-3)
        assert spectrum.snr(again, years=4) == pytest.approx(2 * 0.0998, rel=3e-3)
    lisa = Detector(cases / "n_lisa_4col.txt", "h2omega", column=3, years=4)
    assert spectrum.snr(lisa) == pytest.approx(3712, rel=3e-3)
    with pytest.warns(UserWarning, match="5 times lower"):
        Detector(rows[20:], "asd")
    with pytest.raises(sagenet_rs.ParameterError, match="say what it holds"):
        Detector(rows[20:])


def test_primordial_arrays_may_be_in_k(cases, caplog):
    k, scalar, tensor = np.loadtxt(cases / "p_ok.dat").T
    caplog.set_level(logging.INFO, "sagenet_rs")
    for table in [{"k": k, "P": tensor}, Table({"k": k, "P_s": scalar, "P_t": tensor}), cases / "p_ok.dat"]:
        assert sagenet_rs.solve(T_re=1e14, primordial=table).snr("lisa") == pytest.approx(0.00323, rel=3e-3)
    assert "k in 1/Mpc from column 1" in caplog.text
    for table in [{"k": k, "P_s": scalar}, {"x": k, "P": tensor}, Table({"k_h": k, "P": tensor})]:
        with pytest.raises(sagenet_rs.ParameterError, match="primordial"):
            sagenet_rs.solve(primordial=table)
    with pytest.warns(UserWarning, match="below every band"):
        sagenet_rs.solve(primordial=[[1e-18, 1e-11], [1e-15, 1e-11]])


def test_a_w_table_may_run_forward(cases):
    e_folds, w = np.loadtxt(cases / "w_forward_N.txt").T
    spectrum = sagenet_rs.solve(r=0.01, T_re=1e5, w_table={"N_forward": e_folds, "w": w})
    assert np.log10(spectrum.omega_gw(1)) == pytest.approx(-16.54, abs=6e-3)


def test_pygwbs_weighting_is_undone(cases):
    plain, weighted = sorted(cases.glob("point_estimate*.npz"))
    spectrum = sagenet_rs.solve(r=0.01, n_t=0.5, T_re=1e10)
    assert LVK(weighted, alpha=3, fref=25)(spectrum) == pytest.approx(LVK(plain)(spectrum))
    with pytest.raises(sagenet_rs.FileError, match="alpha"):
        LVK(weighted)
