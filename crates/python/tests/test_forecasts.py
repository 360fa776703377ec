import pickle

import numpy as np
import pytest
from scipy.integrate import trapezoid

from sagenet_rs import FileError, ParameterError, detectors, predict, solve
from sagenet_rs.detectors import Detector
from sagenet_rs.likelihoods import Mock


def test_the_snr_is_its_integral(example):
    spectrum, lisa, f = solve(**example), Detector("lisa"), np.geomspace(1.0001e-5, 0.9999, 5000)
    for foregrounds in (False, True):
        ratio = spectrum.h2_omega_gw(f) / (lisa.noise(f) + foregrounds * lisa.foregrounds(f) / 2**0.5)
        expected = np.sqrt(4 * 31557600 * trapezoid(ratio**2, f))
        assert spectrum.snr("lisa", foregrounds=foregrounds) == pytest.approx(expected, rel=1e-3)
    assert tuple(spectrum.snr()) == detectors.NAMES


def test_a_batch_has_its_shape_and_nan_without_a_spectrum(example):
    found = predict(**example | {"T_re": [[2e3, 1e7]]}).snr("lisa")
    assert found.shape == (1, 2) and np.isnan(found[0, 1])
    assert found[0, 0] == pytest.approx(solve(**example).snr("lisa"), rel=2e-3)


def test_a_users_detector_must_say_what_it_holds(tmp_path, example):
    f, path = np.geomspace(1.0001e-5, 0.9999, 500), tmp_path / "mine.txt"
    np.savetxt(path, np.column_stack([f, Detector("lisa").noise(f)]))
    spectrum = solve(**example)
    assert spectrum.snr(Detector(path, "h2omega", years=4)) == pytest.approx(spectrum.snr("lisa"), rel=2e-3)
    with pytest.raises(FileError, match="psd"):
        spectrum.snr(path)


def test_a_plot_holds_the_spectrum_and_names_the_detectors(example):
    spectrum = solve(**example)
    ax = spectrum.plot(detectors=["lisa", "et"], label="mine")
    f, h2_omega = next(line for line in ax.lines if line.get_label() == "mine").get_data()
    assert h2_omega[1:-3] == pytest.approx(spectrum.h2_omega_gw(f[1:-3]), rel=0.01, abs=0) and len(f) > 20
    assert len(ax.texts) == 2 and "SNR" in ax.get_title()


def test_unknown_noise_and_scaled_foregrounds_reach_snrs_and_mock_data(example):
    spectrum, louder = solve(**example), {"extragalactic": 4}
    assert spectrum.snr("lisa", marginalise=True) == pytest.approx(214.6, rel=2e-3)
    assert spectrum.snr("et", foregrounds=False, marginalise=True) == spectrum.snr("et")
    scaled = pickle.loads(pickle.dumps(Detector("lisa", foregrounds=louder)))
    assert spectrum.snr(scaled, foregrounds=True) == spectrum.snr("lisa", foregrounds=louder) < 2000
    with pytest.raises(ParameterError, match="unknown foreground `galaxy`"):
        spectrum.snr("lisa", foregrounds={"galaxy": 0})

    # A faint signal's data rule out no waves by its SNR.
    faint, none = solve(r=1e-4, n_t=0.35, T_re=1e10), solve(r=1e-30)
    mock = pickle.loads(pickle.dumps(Mock(faint, "lisa", marginalise=True, foregrounds=louder)))
    assert -2 * mock(none) == pytest.approx(faint.snr(scaled, marginalise=True) ** 2, rel=1e-3)


def test_searches_for_b_modes_are_detectors():
    spectrum = solve(r=0.004)
    found = spectrum.snr([*detectors.CMB_NAMES, "lisa"], years=10)
    assert [found["litebird"], found["so"]] == pytest.approx([2.814, 1.305], rel=5e-3)
    deaf = pickle.loads(pickle.dumps(Detector("litebird", sigma_r=0.4)))
    assert spectrum.snr(deaf) == pytest.approx(0.01, rel=0.01)
    assert Mock(spectrum, deaf)(solve(r=0.008)) == pytest.approx(-0.5e-4, rel=0.02)
    with pytest.raises(ParameterError, match="sigma_r"):
        Detector("so", years=3)
