import importlib
import json
import subprocess
import sys
import types

import numpy as np
import pytest
from cobaya.model import get_model
from cobaya.yaml import yaml_load_file

from sagenet_rs import solve


def printed_by(root, script, *arguments):
    command = [sys.executable, root / "crates/python/examples" / script, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def test_pulsars_alone_leave_the_equations_of_state_open(root, mock_data):
    *summary, last = printed_by(root, "free_equations_of_state.py", *mock_data)
    assert abs(float(last.split()[-3])) < 2 and any(line.startswith("w_re*") for line in summary)


def test_the_cobaya_file_makes_a_model(root, mock_data, injected):
    info = yaml_load_file(str(root / "crates/python/examples/with_camb.yaml"))
    info["likelihood"]["sagenet_rs.cobaya.PTA"]["folder"] = str(mock_data[0])
    info["likelihood"]["sagenet_rs.cobaya.LVK"]["file"] = str(mock_data[1])
    model = get_model({key: info[key] for key in ("theory", "likelihood", "params")})
    found = model.loglikes(injected | {"ombh2": 0.0224}, as_dict=True, return_derived=False)
    assert found["sagenet_rs.cobaya.PTA"] == pytest.approx(0, abs=0.01) and len(found) == 4


def test_the_tutorial_runs_and_finds_figueroa_and_tanins_island(root):
    names = {}
    for cell in json.loads((root / "docs/tutorial.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert [names["w"].min(), names["w"].max()] == pytest.approx([0.46, 0.56], abs=0.03)
    assert names["posterior"].converged


def test_the_ptarcade_model_keeps_the_shape_of_f(monkeypatch, injected):
    # PTArcade needs a pulsar-timing stack, and the model file takes only `prior` from it.
    monkeypatch.setitem(sys.modules, "ptarcade", types.ModuleType("ptarcade"))
    monkeypatch.setitem(sys.modules, "ptarcade.models_utils", types.SimpleNamespace(prior=lambda *args: args))
    model = importlib.import_module("ptarcade_model")
    f = 2e-9 * np.arange(1, 15)[:, None]
    found = model.spectrum(
        f,
        **{name: np.array([value]) for name, value in zip(model.parameters, injected.values(), strict=True)},
    )
    assert found.shape == (14, 1) and found == pytest.approx(
        solve(**injected).h2_omega_gw(f), rel=0.01, abs=0
    )
    assert (model.spectrum(f[:, 0], -1, 0.6, 0, 7, 10) == np.ones(14)).all()
