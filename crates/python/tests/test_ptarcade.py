import pickle
import sys

import h5py
import numpy as np
import pytest

from sagenet_rs import FileError, Source, fit, solve
from sagenet_rs.likelihoods import PTA

HEADER = "import numpy as np\nimport ptarcade.models_utils as aux\nfrom ptarcade.models_utils import prior\n"
POWER_LAW = """
name = "power law"
smbhb = {smbhb}
parameters = {{
    "log10_A": prior("Uniform", -12, -5), "n_t": prior("Normal", mu=2, sigma=0.5), "s": prior("Constant", 2)
}}

def spectrum(f, log10_A, n_t, s):
    return s * 10**log10_A * (f / 1e-8) ** n_t
"""


def source_of(folder, text):
    (folder / "model.py").write_text(HEADER + text)
    return Source.from_ptarcade(folder / "model.py")


@pytest.mark.parametrize("smbhb", [False, True])
def test_a_model_file_brings_its_priors(tmp_path, mock_data, smbhb):
    source, pta = source_of(tmp_path, POWER_LAW.format(smbhb=smbhb)), PTA(mock_data[0])
    assert source.parameters == ("log10_A", "power_law_n_t", "s") and "ptarcade" not in sys.modules
    found = fit(pta, sources=pickle.loads(pickle.dumps(source)), samples=2000)
    prior = {"a": {"uniform": [-12, -5]}, "n": {"normal": [2, 0.5]}}
    same = fit(pta, prior, sources="h2omega=2*10^a*(f/1e-8)^n", binaries=smbhb, samples=2000)
    assert found.ln_z == pytest.approx(same.ln_z, abs=0.06) and ("log10_A_bhb" in found.samples) == smbhb


def test_the_degrees_of_freedom_are_the_standard_models(tmp_path):
    text = "parameters = {}\ndef spectrum(f):\n    return aux.g_rho(f, is_freq=True) / aux.g_s_0"
    found = solve(sources=source_of(tmp_path, text)).h2_omega_gw([1e-14, 1e-10, 1e3])
    assert found * 3.931 == pytest.approx([3.383, 10.73, 105.2], rel=0.01)


def test_a_stored_table_is_interpolated(tmp_path):
    with h5py.File(tmp_path / "table.h5", "w") as file:
        file["parameter_names"], file["a"], file["f"] = ["a", "f"], [0.0, 1.0], [-10.0, 1.0]
        file["spectrum"] = np.arange(3.0)[:, None] + 2 * np.arange(-10.0, -5.0)
    text = f"""
parameters = {{"a": prior("Uniform", 0, 2)}}
table = aux.spec_importer({str(tmp_path / "table.h5")!r})
def spectrum(f, a):
    return 10 ** table(np.log10(f), a=a)
"""
    found = solve(sources=source_of(tmp_path, text), shape={"a": [0.5, 1.7]})
    assert found.h2_omega_gw(3e-9) == pytest.approx(10 ** np.array([0.5, 1.7]) * 9e-18, rel=1e-9, abs=0)
    with pytest.raises(ValueError, match=r"NaN at 0\.001 Hz"):
        found.h2_omega_gw(1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def signal(toas): pass", "timing residuals"),
        ("parameters = {'a': 1}\ndef spectrum(f, a): pass", "a has no prior"),
        ("parameters = {'b': prior('Uniform', 0, 1)}\ndef spectrum(f, a): pass", "must name the arguments"),
        ("parameters = {'a': prior('Uniform', 0, 1, common=False)}", "all pulsars share"),
    ],
)
def test_what_is_no_background_is_refused(tmp_path, text, message):
    with pytest.raises(FileError, match=message):
        source_of(tmp_path, text)
