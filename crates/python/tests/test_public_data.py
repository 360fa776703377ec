"""Public data by name, from a mirror on the loopback address."""

import pickle

import pytest

from sagenet_rs import FileError, fit, predict
from sagenet_rs.likelihoods import LVK, PTA


def test_a_name_is_fetched_and_its_address_survives_a_pickle(mirror, mock_data, injected):
    pta, spectrum = pickle.loads(pickle.dumps(PTA("ng15-2023"))), predict(**injected)
    assert pta(spectrum) == PTA(mock_data[0])(spectrum)
    summary = fit(pta, {"r": {"log_uniform": [1e-3, 1]}}, samples=1000).summary()
    assert summary["data"][0]["files"][0]["address"].startswith(mirror) and "Agazie" in str(summary["cite"])
    with pytest.raises(FileError, match="answers 404"):
        LVK("o3")
