import json
import pickle

import numpy as np
import pytest

from sagenet_rs import OutOfRangeError, ParameterError, predict, solve


def test_the_extended_reference_cases(root):
    for case in map(json.loads, (root / "data/reference/extended.jsonl").read_text().splitlines()):
        extensions = {key: case[key] for key in ("w_table", "primordial", "neutrino_damping") if key in case}
        batch = solve(**{name: [value] for name, value in case["params"].items()}, **extensions)
        assert batch.status[0] == case["status"]
        if batch.ok[0]:
            found = np.log10(pickle.loads(pickle.dumps(batch[0])).omega_gw(10 ** np.array(case["log10_f"])))
            assert found == pytest.approx(
                case["log10_omega_gw"], abs=1.5e-3 if case.get("neutrino_damping") else 3e-5
            )


def test_a_table_is_rows_or_a_file_and_a_batch_shares_it(tmp_path):
    rows = np.array([[1e-18, 2e-11], [1e-3, 2e-11], [1, 1e-6]])
    np.savetxt(tmp_path / "power.dat", rows, header="f [Hz]  P")
    batch = solve(primordial=tmp_path / "power.dat", T_re=[1e3, 1e9])
    assert batch.omega_gw(0.1)[1] == solve(primordial=rows, T_re=1e9).omega_gw(0.1)
    assert batch.params["r"] == pytest.approx(2e-11 / 2.100549e-9) and batch.log10_f_max[1] == 0
    with pytest.raises(ParameterError, match="row 1: w = 2"):
        solve(r=0.01, w_table=[[0, 0], [1, 2]])


def test_an_emulator_refuses_or_hands_over():
    for new in ({"w_re": 0.5}, {"neutrino_damping": True}, {"w_table": [[0, 0], [1, 1]]}):
        with pytest.raises(OutOfRangeError):
            predict(r=0.01, **new)
        assert predict(r=0.01, **new, fallback=True).omega_gw(1e-12) == solve(r=0.01, **new).omega_gw(1e-12)


def test_a_batch_flags_curves_that_missed_their_tolerance(example):
    few, many = (solve(**example | {"r": [0.01]}, max_points=points) for points in (32, 2000))
    assert tuple(few.unresolved[0]) == few[0].unresolved and np.isnan(many.unresolved).all()


def test_a_saturated_spectrum_is_marked_rejected_or_continued():
    point = {"r": 1e-11, "n_t": np.array([0.5, 2.2]), "T_re": 10.0, "DN_re": 5.0}
    for engine in (solve, predict):
        cut = engine(**point)
        assert cut.saturated.tolist() == [False, True] and pickle.loads(pickle.dumps(cut[1])).saturated
        assert engine(**point, saturation="reject").status.tolist() == ["ok", "rejected"]
    with pytest.raises(ParameterError, match="cut, reject or ignore"):
        solve(r=0.01, saturation="drop")
