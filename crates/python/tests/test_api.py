import doctest
import multiprocessing
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from importlib import metadata

import numpy as np
import pytest

import sagenet_rs
from sagenet_rs import predict, solve

REJECTED = {"r": 0.1, "kappa10": 1}
IN_EVERY_RANGE = {"r": 1e-8, "kappa10": 0.01, "T_re": 100.0, "DN_re": 10.0}
HERTZ = np.array([1e-12, 1e-8, 1e-3, 1e15])


def test_the_packages_example_runs():
    assert doctest.testmod(sagenet_rs) == (0, 3)


def test_solve_gives_the_reference_cases(reference):
    for case in reference["converged"]:
        if case["status"] != "ok":
            with pytest.raises(
                {"rejected": sagenet_rs.RejectedError, "invalid": sagenet_rs.InvalidError}[case["status"]]
            ):
                solve(**case["params"])
            continue
        spectrum = solve(**case["params"])
        found = np.log10(spectrum.omega_gw(10 ** np.array(case["log10_f"])))
        assert found == pytest.approx(case["log10_omega_gw"], abs=2e-4)
        assert spectrum.delta_neff_gw == pytest.approx(case["delta_neff_gw"], rel=2e-3, abs=1e-6)
        assert spectrum.log10_f[-1] == spectrum.log10_f_max == pytest.approx(case["log10_f_max"], abs=1e-4)
        assert spectrum.log10_f_re == pytest.approx(case["log10_f_re"], abs=1e-4)


@pytest.mark.parametrize("engine", [solve, predict])
def test_units_shapes_and_the_cutoff(engine, example):
    spectrum = engine(**example, H0=50)
    omega = spectrum.omega_gw(HERTZ)
    assert omega[-1] == 0 and (omega[:-1] > 0).all()
    assert spectrum.h2_omega_gw(HERTZ) / 0.25 == pytest.approx(omega, rel=1e-12, abs=0)
    hubble = 50 / 3.0856775815e19
    from_strain = 2 * np.pi**2 / (3 * hubble**2) * (HERTZ * spectrum.characteristic_strain(HERTZ)) ** 2
    assert from_strain == pytest.approx(omega, rel=1e-9, abs=0)
    assert np.log10(spectrum.omega_gw(10**spectrum.log10_f)) == pytest.approx(
        spectrum.log10_omega_gw, abs=1e-4
    )
    assert spectrum.omega_gw(HERTZ[:, None]).shape == (4, 1) and spectrum.omega_gw([]).shape == (0,)
    assert isinstance(spectrum.omega_gw(25), float) and spectrum.params["H0"] == 50


def test_arrays_broadcast_with_a_status_for_each_row():
    batch = predict(r=[[0.1], [1e-30]], n_t=np.array([0, 0.6, 7]), H0=np.float32(70), DN_eff=4.9)
    assert batch.status.tolist() == [["ok", "rejected", "out_of_range"], ["ok", "ok", "out_of_range"]]
    assert batch.reason[0, 0] is None and "n_t = 7" in batch.reason[1, 2]
    values = batch.h2_omega_gw(HERTZ)
    assert values.shape == (2, 3, 4) and np.isnan(values[~batch.ok]).all()
    lone = predict(r=1e-30, n_t=0.6, H0=70, DN_eff=4.9)
    assert np.array_equal(values[1, 1], lone.h2_omega_gw(HERTZ))
    assert np.array_equal(batch.log10_f[1, 1, : len(lone.log10_f)], batch[-1, 1].log10_f)
    with pytest.raises(sagenet_rs.RejectedError):
        batch[0, 1]
    assert solve(r=[]).omega_gw(HERTZ).shape == (0, 4)
    assert isinstance(solve(r=np.array(0.1), cr=np.int64(0)), sagenet_rs.Spectrum)


def test_a_batch_is_the_same_on_any_number_of_threads():
    one, many = (solve(log10r=np.linspace(-20, -2, 1000), threads=threads) for threads in (1, 5))
    assert np.array_equal(one.omega_gw(HERTZ), many.omega_gw(HERTZ))
    assert (np.diff(many.delta_neff_gw) > 0).all()


def test_an_emulator_never_extrapolates_but_can_fall_back():
    with pytest.raises(sagenet_rs.OutOfRangeError, match="n_t = 7"):
        predict(r=0.01, n_t=7)
    assert np.array_equal(
        predict(r=0.01, n_t=7, fallback=True).log10_omega_gw, solve(r=0.01, n_t=7).log10_omega_gw
    )


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"r": 0.1, "kapa10": 1}, "`kapa10`: did you mean `kappa10`"),
        ({"r": [0.1], "log10kapa10": 1}, "did you mean `log10kappa10`"),
        ({"n_t": 1}, "r has no default"),
        ({"r": -1}, "r = -1 is not allowed"),
        ({"r": 10**400}, "r = inf is not allowed"),
        ({"r": [0.1, np.nan]}, "row 1: r = NaN"),
        ({"r": "0.1"}, "r = '0.1' is not allowed"),
        ({"r": 0.1, "H0": None}, "H0 = None"),
        ({"r": 0.1, "n_t": 1j}, "n_t = 1j"),
        ({"r": 0.1, "log10r": -2}, "r is given twice"),
        ({"r": [0.1, 0.2], "n_t": [0, 0, 0]}, r"r \(2,\), n_t \(3,\)"),
        ({"r": 0.1, "method": "rk4"}, "fast or diffsol"),
        ({"r": [0.1], "threads": 0}, "threads = 0"),
    ],
)
def test_bad_input_is_named(params, message):
    with pytest.raises(sagenet_rs.ParameterError, match=message):
        solve(**params)


def test_a_logarithm_is_no_frequency():
    with pytest.raises(ValueError, match="frequency -9"):
        solve(r=0.1).omega_gw([1, -9])


def test_a_model_file_is_read_again_when_it_changes(root, tmp_path):
    path = tmp_path / "model.safetensors"
    shutil.copy(root / "crates/emulator/weights/lstm.safetensors", path)
    assert np.array_equal(predict(path, **IN_EVERY_RANGE).log10_f, predict("lstm", **IN_EVERY_RANGE).log10_f)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(sagenet_rs.FileError, match="cut short"):
        predict(path, **IN_EVERY_RANGE)


def test_results_and_errors_pickle():
    for result in (
        solve(**IN_EVERY_RANGE),
        predict("lstm", **IN_EVERY_RANGE),
        predict(r=0.1, n_t=[0, 0.6, 7], DN_eff=4.9),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert np.array_equal(copy.omega_gw(HERTZ), result.omega_gw(HERTZ), equal_nan=True)
        assert np.array_equal(copy.kappa_r, result.kappa_r, equal_nan=True)
        assert np.array_equal(copy.status, result.status) and repr(copy) == repr(result)
    with pytest.raises(sagenet_rs.RejectedError) as caught:
        solve(**REJECTED)
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def scan(r):
    return solve(r=np.full(500, r))


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_pool_forked_after_a_batch_works():
    expected = scan(0.01).delta_neff_gw
    with multiprocessing.get_context("fork").Pool(2) as pool:
        batches = pool.map_async(scan, [0.01, 0.02]).get(timeout=300)
    assert np.array_equal(batches[0].delta_neff_gw, expected)


# Hours of work, which only a signal ends. The thread can print only if the GIL is released.
ENDLESS = """
import signal, threading, sagenet_rs
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, lambda: print("running", flush=True)).start()
sagenet_rs.solve(method="diffsol", r=[0.01] * 100_000)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_the_gil_is_released_and_ctrl_c_is_heard():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS], **pipes) as child:
        guard = threading.Timer(300, child.kill)
        guard.start()
        said = child.stdout.readline()
        child.send_signal(signal.SIGINT)
        errors = child.communicate()[1]
        guard.cancel()
    assert said == "running\n" and "KeyboardInterrupt" in errors


def test_every_crate_and_the_wheel_carry_the_licences(root):
    in_wheel = {
        file.name: file.read_text() for file in metadata.files("sagenet-rs") if "LICENSE" in file.name
    }
    assert in_wheel["LICENSE-DEJAVU"] == (root / "crates/plot/LICENSE-DEJAVU").read_text()
    for name in ("LICENSE-MIT", "LICENSE-APACHE"):
        text = (root / name).read_text()
        assert in_wheel[name] == text and all(
            (crate / name).read_text() == text for crate in root.glob("crates/*")
        )


@pytest.mark.parametrize("engine", [sagenet_rs.solve, sagenet_rs.predict])
def test_a_call_with_only_numbers_gives_what_one_with_options_gives(engine):
    point = {"log10r": -3, "n_t": 0.05, "kappa10": 0.02, "T_re": 2e3, "DN_re": 12}
    quick, general = engine(**point), engine(**point, threads=1)
    assert np.array_equal(quick.log10_f, general.log10_f)
    assert np.array_equal(quick.log10_omega_gw, general.log10_omega_gw)
    assert (quick.params, quick.omega_gw(1e-3)) == (general.params, general.omega_gw(1e-3))
