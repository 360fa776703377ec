import numpy as np
import pytest
from astropy import table, units

from sagenet_rs import LCDM_SG, GWPredictor, ParameterError, predict, solve
from sagenet_rs.detectors import Detector
from sagenet_rs.likelihoods import LVK


def test_frequencies_are_converted_or_refused(example):
    spectrum = solve(**example)
    for f in (3 * units.mHz, [3 * units.mHz], table.Column([3.0], unit="mHz"), 0.18 / units.min):
        for quantity in (spectrum.omega_gw, spectrum.characteristic_strain, Detector("lisa").noise):
            assert np.ravel(quantity(f)) == pytest.approx(quantity(3e-3), rel=1e-12, abs=0)
    with pytest.raises(ParameterError, match="Hz"):
        spectrum.omega_gw(0.05 / units.Mpc)
    in_hertz, in_kilohertz = (LVK((f, [0, 0], [1e-9, 1e-9])) for f in ([20, 30], [0.02, 0.03] * units.kHz))
    assert in_kilohertz(spectrum) == in_hertz(spectrum)


def test_parameters_are_converted_or_refused():
    given = {"r": 0.01, "kappa10": 0, "T_re": 2 * units.TeV, "H0": 7e4 * units.m / units.s / units.Mpc}
    for found in (solve(**given).params, predict(**given).params, LCDM_SG(given).cosmo_param):
        assert (found["T_re"], found["H0"]) == pytest.approx((2000, 70))
    assert GWPredictor().predict(given)["f"][-1] == pytest.approx(solve(**given).log10_f_max)
    assert solve(r=0.01, T_re=[1, 2] * units.MeV).params["T_re"] == pytest.approx([1e-3, 2e-3])
    assert solve(r=1 * units.percent).params["r"] == 0.01
    for wrong in ({"T_re": 1e15 * units.K}, {"n_t": 1 * units.Hz}, {"log10T_re": 3 * units.MeV}):
        with pytest.raises(ParameterError, match=next(iter(wrong))):
            solve(r=0.01, **wrong)


def test_years_are_converted(example):
    assert solve(**example).snr("lisa", 730.5 * units.day) == solve(**example).snr("lisa", 2)
