"""Fits with numbers, a model and a likelihood of the user's own."""

import numpy as np
import pytest

from sagenet_rs import ParameterError, fit
from sagenet_rs.likelihoods import Neff

OWN = {"epsilon": {"log_uniform": [1e-7, 1e-1]}, "offset": {"normal": [0, 0.4]}}


def slow_roll(own):
    return {"r": 16 * own["epsilon"], "n_t": 0, "T_re": 1e12, "kappa10": 0, "DN_re": 0}


def millihertz(batch):
    return -0.5 * ((np.log10(batch.omega_gw(1e-3)) + batch.own["offset"] + 17) / 0.3) ** 2


def test_own_numbers_are_sampled_mapped_and_read(tmp_path):
    posterior = fit(millihertz, own=OWN, model=slow_roll)
    assert list(posterior.samples) == ["log10epsilon", "offset"]
    assert posterior.samples["log10epsilon"].std() == pytest.approx(0.5, abs=0.02)
    assert posterior.ln_z == pytest.approx(np.log(0.3 * np.sqrt(2 * np.pi) / 6), abs=0.04)
    assert posterior.spectra().params["r"] == pytest.approx(16 * 10 ** posterior.samples["log10epsilon"])
    posterior.save(tmp_path)
    assert "r*\t" in (tmp_path / "chain.paramnames").read_text()


def test_twenty_five_own_numbers_work():
    own = {f"x{index}": {"uniform": [-5, 5]} for index in range(25)}
    posterior = fit(
        lambda batch: -0.5 * sum(x**2 for x in batch.own.values()), {"r": 0.01}, samples=1000, own=own
    )
    assert posterior.ln_z == pytest.approx(25 * np.log(np.sqrt(2 * np.pi) / 10), abs=0.15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": lambda own: {"kapa10": own["epsilon"]}}, "did you mean `kappa10`"),
        ({"model": lambda own: {"r": -own["epsilon"]}}, "your model, at epsilon="),
        ({"model": lambda own: {"r": [0.1, 0.2]}}, "shape"),
        ({"model": slow_roll, "r": 0.1}, "the model sets r"),
        ({"prior": {"r": 0.1, "ofset": 1}}, "unknown parameter `ofset`"),
        ({"own": {"w_re": {"uniform": [0, 1]}}, "DN_re": 5}, "w_re is taken"),
    ],
)
def test_mistakes_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fit(Neff(), **{"own": OWN} | options)


def test_a_models_exception_comes_through():
    with pytest.raises(KeyError):
        fit(Neff(), own=OWN, model=lambda own: {"r": own["A"]})
    with pytest.raises(ParameterError, match="takes up to 40"):
        fit(Neff(), own={f"x{index}": {"uniform": [0, 1]} for index in range(40)})
