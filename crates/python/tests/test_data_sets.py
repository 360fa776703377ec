import h5py
import numpy as np
import pytest

from sagenet_rs import solve


def test_a_data_set_opens_in_h5py(root):
    with h5py.File(root / "crates/dataset/tests/stored/data-v1.h5") as file:
        assert file.attrs["format_version"] == 1 and "log_uniform" in file.attrs["prior"]
        batch = solve(**{name: column[:] for name, column in file["params"].items()})
        assert file["log10_f"].shape == file["log10_omega_gw"].shape == (len(batch), 256)
        assert file["delta_neff_gw"][:] == pytest.approx(batch.delta_neff_gw, rel=2e-3, abs=1e-6)
        assert file["adaptive/log10_f"][:][file["adaptive/offsets"][1:] - 1] == pytest.approx(
            batch.log10_f_max
        )
        left_out = solve(**{name: column[:] for name, column in file["rejected/params"].items()})
        assert np.array_equal(file["rejected/status"].asstr()[:], left_out.status)
