"""A fit's folder: `load`, and a rerun."""

import pickle
from contextlib import nullcontext

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs.detectors import Detector
from sagenet_rs.likelihoods import BBN, LVK, PTA, Gaussian, Mock, Neff, Planck

PRIOR = {"r": {"log_uniform": [1e-10, 1]}, "n_t": {"uniform": [-1, 1]}, "T_re": 1e7}
TRUTH = {"r": 1e-3, "n_t": 0.45, "T_re": 1e7}


def saved(posterior, folder):
    posterior.save(folder)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_arrays_and_tables_are_repeated_to_the_byte(tmp_path, mock_data, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arrays = [np.load(mock_data[0] / f"{name}.npy") for name in ("freqs", "log10rhogrid", "density")]
    search = ([20.0, 21, 22], [1e-9, 0, -1e-9], [1e-7, np.inf, 1e-7])
    table = sagenet_rs.Source.from_table(([1e-9, 1e-8], [1e-12, 1e-11]), "h2omega", name="mine")
    fits = {
        "files": ([PTA("mock_pta", bins=5), LVK("mock_lvk.dat", cbc=True), BBN()], {"binaries": True}),
        "arrays": (
            [PTA(arrays, bins=3), LVK(search), Neff(3, 0.3, standard=3.046)],
            {"kappa10": 0, "DN_re": 5},
        ),
        "parts": (
            [Planck(), Gaussian("n_t", 0, 0.1)],
            {"prior": PRIOR, "sources": table, "w_table": [[0, 0.2], [1, 0.9]]},
        ),
    }
    for name, (likelihoods, options) in fits.items():
        with pytest.warns(UserWarning, match="does not count") if name == "parts" else nullcontext():
            posterior = sagenet_rs.fit(likelihoods, samples=1000, seed=3, **options)
            files = saved(posterior, tmp_path / name)
            monkeypatch.chdir("/")
            loaded = sagenet_rs.load(tmp_path / name)
            assert saved(loaded.repeat(), tmp_path / f"{name}-again") == files
        assert repr(loaded) == repr(posterior) and loaded.lacks == []
        assert np.array_equal(loaded.ln_likelihood, posterior.ln_likelihood)
    assert np.array_equal(loaded.spectra().omega_gw(3e-9), posterior.spectra().omega_gw(3e-9))
    assert len(loaded.plot().lines) == len(posterior.plot().lines)

    mock_data[1].write_text(mock_data[1].read_text() + "\n")
    with pytest.raises(sagenet_rs.FileError, match=r"mock_lvk\.dat has changed"):
        sagenet_rs.load(tmp_path / "files").repeat()


@pytest.mark.filterwarnings("ignore:the injected point is outside")
@pytest.mark.parametrize("engine", [sagenet_rs.predict, sagenet_rs.solve])
def test_an_injection_is_stored_and_a_keyword_changes_one_thing(tmp_path, engine):
    own = Detector(([1e-3, 1e-2, 1e-1], [1e-38, 1e-40, 1e-38]), "psd")
    data = [Mock(engine(**TRUTH), [own, "et"], years=2, foregrounds={"galactic": 0})]
    files = saved(sagenet_rs.fit(data, PRIOR, samples=1000, H0=70), tmp_path / "fit")
    loaded = pickle.loads(pickle.dumps(sagenet_rs.load(tmp_path / "fit")))
    assert saved(loaded.repeat(), tmp_path / "again") == files
    assert (
        loaded.repeat(seed=1, H0=None).summary()
        == sagenet_rs.fit(data, PRIOR, samples=1000, seed=1).summary()
    )


def test_a_fit_with_functions_says_so_and_is_repeated_once_they_are_given(tmp_path):
    def measured(batch):
        return -0.5 * ((np.log10(batch.omega_gw(1.0)) + 12) / 0.1) ** 2

    def tilt(own):
        return {"n_t": own["x"]}

    source = sagenet_rs.Source(lambda f, A: A + 0 * f, "omega")
    prior, own = {"r": 1e-3, "T_re": 1e7, "A": {"log_uniform": [1e-14, 1e-10]}}, {"x": {"uniform": [-1, 0]}}
    posterior = sagenet_rs.fit(measured, prior, samples=1000, own=own, model=tilt, sources=source)
    files = saved(posterior, tmp_path / "fit")
    assert "the likelihood `measured`, the model `tilt`, the source" in repr(
        sagenet_rs.load(tmp_path / "fit")
    )
    given = {"likelihoods": measured, "model": tilt, "sources": source}
    for missing in given:
        with pytest.raises(sagenet_rs.ParameterError, match=f"give that again.*{missing}="):
            sagenet_rs.load(
                tmp_path / "fit", **{name: one for name, one in given.items() if name != missing}
            ).repeat()
    assert saved(sagenet_rs.load(tmp_path / "fit", **given).repeat(), tmp_path / "again") == files
    assert posterior.repeat().ln_z == posterior.ln_z


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_folder_loads_as_far_as_it_can(root, version):
    folder = root / f"crates/cli/tests/stored/fit-v{version}"
    with pytest.warns(UserWarning, match="older folder. It lacks .*the bands"):
        loaded = sagenet_rs.load(folder)
    chain = np.loadtxt(folder / "chain.txt")
    assert np.array_equal(loaded.ln_likelihood, -np.repeat(chain[:, 1], chain[:, 0].astype(int)))
    assert loaded.spectra().delta_neff_gw == pytest.approx(loaded.derived["delta_neff_gw"], rel=1e-3)
    for action in (loaded.plot, loaded.repeat):
        with pytest.raises(sagenet_rs.FileError, match="lacks"):
            action()
