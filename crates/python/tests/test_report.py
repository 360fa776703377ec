"""Reports, comparisons and tables for a paper."""

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs.likelihoods import BBN, Gaussian, Neff

QUIET = {"r": 1e-30, "T_re": 1}


def test_a_banana_has_its_known_profile_and_a_changed_function_is_noticed(tmp_path):
    def banana(batch, offset=0.0):
        x, y = batch.own["x"], batch.own["y"]
        return offset - 0.5 * (x / 0.3) ** 2 - 0.5 * ((y - x**2) / (0.02 * np.exp(2 * x))) ** 2

    own = {"x": {"uniform": [-1, 1]}, "y": {"uniform": [-2, 3]}}
    sagenet_rs.fit(banana, QUIET, samples=2000, own=own).save(tmp_path)
    posterior = sagenet_rs.load(tmp_path, likelihoods=banana)
    report = posterior.report("x")
    values, ln_l = report.profiles["x"]["values"], report.profiles["x"]["ln_likelihood"]
    assert len(values) >= 40 and ln_l == pytest.approx(-0.5 * (values / 0.3) ** 2, abs=0.03)
    # The ridge widens with x, which moves the posterior by 2 x 0.3^2 and leaves the profile alone.
    assert posterior.samples["x"].mean() == pytest.approx(0.18, abs=0.02)
    assert report.best["parameters"]["x"] == pytest.approx(0, abs=0.01)
    assert report.best["by_data"]["your own likelihood"]["p_value"] is None
    assert report.plot("x").get_xlabel() == "x" and "profile" in report.latex()
    with pytest.warns(UserWarning, match="different likelihoods"):
        sagenet_rs.load(tmp_path, likelihoods=lambda batch: banana(batch, 1.0)).report()


def test_a_prior_that_cannot_be_doubled_says_why():
    prior = QUIET | {"Omega_bh2": {"uniform": [0.016, 0.03]}}
    report = sagenet_rs.fit(BBN(), prior, samples=1000).report(priors=True)
    assert report.priors["Omega_bh2"]["halved"]["ln_z_change"] == pytest.approx(np.log(2), abs=0.01)
    assert "outside the BBN table" in report.priors["Omega_bh2"]["doubled"]["why_not"]


def test_posteriors_and_folders_are_compared_and_tabled(tmp_path):
    wide = sagenet_rs.fit([Neff(3.044, 0.1)], QUIET | {"DN_eff": {"uniform": [-1, 1]}}, samples=3000)
    wide.repeat(prior=QUIET | {"DN_eff": {"uniform": [-0.5, 0.5]}}).save(tmp_path / "narrow")
    comparison = sagenet_rs.compare([wide, tmp_path / "narrow"])
    first, second = comparison.summary()["fits"]
    assert (first["folder"], first["label"]) == ("narrow", "DN_eff uniform [-0.5, 0.5]")
    assert second["ln_bayes_factor"] == pytest.approx(-np.log(2), abs=0.06)
    comparison.save_figure(tmp_path / "both.pdf")
    with pytest.raises(sagenet_rs.FileError, match="force=True"):
        comparison.save_figure(tmp_path / "both.pdf")

    other = wide.repeat(likelihoods=[Gaussian("DN_eff", 0.2, 0.1)])
    with pytest.raises(sagenet_rs.ParameterError, match="different data"):
        sagenet_rs.compare([wide, other])
    assert r"& 50\% & other" in sagenet_rs.latex_table({"50%": wide, "other": other})
    assert sagenet_rs.bibtex([wide, other]).count("@article{Zhang2025") == 1
