"""Public data by name, from a mirror on the loopback address."""

import functools
import http.server
import pickle
import threading
import zipfile

import pytest

from sagenet_rs import FileError, fit, predict
from sagenet_rs.likelihoods import LVK, PTA


@pytest.fixture
def mirror(mock_data, tmp_path, monkeypatch):
    files = tmp_path / "mirror/records/10495907/files"
    files.mkdir(parents=True)
    with zipfile.ZipFile(files / "ng15_30f_fs{hd}_ceffyl.zip", "w") as archive:
        for path in mock_data[0].iterdir():
            archive.write(path, f"ng15_30f_fs{{hd}}_ceffyl/{path.name}")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        settings = {
            "SAGENET_MIRROR": address,
            "SAGENET_DATA": str(tmp_path / "cache"),
            "NO_PROXY": "127.0.0.1",
        }
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        yield address
        server.shutdown()


def test_a_name_is_fetched_and_its_address_survives_a_pickle(mirror, mock_data, injected):
    pta, spectrum = pickle.loads(pickle.dumps(PTA("ng15-2023"))), predict(**injected)
    assert pta(spectrum) == PTA(mock_data[0])(spectrum)
    summary = fit(pta, {"r": {"log_uniform": [1e-3, 1]}}, samples=1000).summary()
    assert summary["data"][0]["files"][0]["address"].startswith(mirror) and "Agazie" in str(summary["cite"])
    with pytest.raises(FileError, match="answers 404"):
        LVK("o3")
