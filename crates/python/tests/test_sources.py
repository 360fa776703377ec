import logging
import math
import pickle

import numpy as np
import pytest
from cobaya.log import LoggedError
from cobaya.model import get_model

import sagenet_rs
from sagenet_rs import ParameterError, Source, fit, predict, solve
from sagenet_rs.detectors import Detector
from sagenet_rs.likelihoods import BBN, LVK, PTA, Mock, Neff

H2, YEAR = 0.6732117**2, 31557600
FORMULA = "A*(f/1e-8)^n/(1+(f/fb)^4)"
SHAPE = {"A": 1e-8, "n": 2.0, "fb": 3e-8}
PRIOR = {"A": {"log_uniform": [1e-12, 1e-5]}, "n": {"uniform": [0, 4]}, "fb": {"log_uniform": [1e-9, 1e-6]}}


def broken(f, A, n, fb):
    return A * (f / 1e-8) ** n / (1 + (f / fb) ** 4)


def of_numbers_alone(f, A, n, fb):
    return A * math.pow(f / 1e-8, n) / (1 + math.pow(f / fb, 4))


def test_the_parts_add_and_the_quantity_is_as_stated(example):
    f, sources = (
        np.geomspace(1e-10, 1e-6, 9),
        [Source(broken, "h2omega"), Source("1e-12", "omega", name="flat")],
    )
    for engine in (solve, predict):
        found, vacuum = engine(**example, sources=sources, shape=SHAPE), engine(**example).omega_gw(f)
        assert found.omega_gw(f) == pytest.approx(vacuum + broken(f, **SHAPE) / H2 + 1e-12, rel=1e-6, abs=0)
        assert found.omega_gw(f, part="vacuum") == pytest.approx(vacuum, rel=1e-9, abs=0)
        assert list(found.parts) == ["vacuum", "broken", "flat"] and found.source_shape == SHAPE
        total = sum(10**part for part in found.parts.values())
        assert 10**found.log10_omega_gw == pytest.approx(total, rel=1e-9, abs=0)
    assert np.array_equal(pickle.loads(pickle.dumps(found)).omega_gw(f), found.omega_gw(f))
    with pytest.raises(ParameterError, match="say whether"):
        Source(broken)
    with pytest.raises(ParameterError, match="give it in the shape"):
        solve(sources=sources, **SHAPE)


@pytest.mark.parametrize("function", [broken, np.vectorize(of_numbers_alone)])
def test_a_batch_broadcasts_its_shape(function):
    heights, f = np.array([[1e-9], [1e-8]]), np.array([1e-9, 2e-8, 1e-8])
    batch = solve(sources=Source(function, "h2omega"), shape=SHAPE | {"A": heights, "n": [1, 2, 3]})
    expected = broken(f, heights[..., None], np.array([[1], [2], [3]]), 3e-8)
    assert batch.h2_omega_gw(f) == pytest.approx(expected, rel=1e-12, abs=0)
    assert batch[1, 2].h2_omega_gw(f) == pytest.approx(expected[1, 2], rel=1e-12, abs=0)


def test_a_formula_and_any_function_give_one_fit_with_a_call_for_each_batch(mock_data):
    calls = []

    def counted(f, A, n, fb):
        calls.append(np.size(A))
        return broken(f, A, n, fb)

    def mixing(f, A, n, fb):
        return broken(f, np.max(A), n, fb)

    spectra = (FORMULA, counted, of_numbers_alone, mixing)
    first, *others = (
        fit(PTA(mock_data[0]), PRIOR, sources=Source(one, "h2omega"), samples=300) for one in spectra
    )
    assert [one.ln_z for one in others] == pytest.approx([others[0].ln_z] * 3, abs=1e-6)
    assert others[0].ln_z == pytest.approx(first.ln_z, abs=0.1)
    assert sum(calls) > 30_000 and len(calls) < sum(calls) / 20
    assert others[0].spectra().h2_omega_gw(1e-8).mean() == pytest.approx(
        first.spectra().h2_omega_gw(1e-8).mean(), rel=0.05
    )


@pytest.mark.parametrize("fault", [-1.0, np.nan, np.inf])
def test_a_faulty_value_stops_the_run_and_names_the_point(mock_data, fault):
    source = Source(lambda f, n: np.where(n > 3, fault, 1e-9) + 0 * f, "omega")
    with pytest.raises(ValueError, match=r"with n=3\.\d+ gives omega = .* Hz"):
        fit(PTA(mock_data[0]), {"n": PRIOR["n"]}, sources=source)
    with pytest.raises(ValueError, match=r"with n=3\.5 gives"):
        solve(sources=source, shape={"n": [1, 3.5]}).snr("lisa")


def test_a_users_exception_comes_through(mock_data):
    with pytest.raises(ZeroDivisionError):
        fit(PTA(mock_data[0]), {"n": PRIOR["n"]}, sources=Source(lambda f, n: 1 // 0, "omega"))


def peak(f, at, width):
    return 1e-10 * np.exp(-0.5 * (np.log(f / at) / width) ** 2)


def step(f, at, width):
    return 1e-10 * np.heaviside(f - at, 0) * np.heaviside(at * np.exp(width) - f, 0)


FEATURES = {
    peak: "1e-10*exp(-0.5*(ln(f/at)/width)^2)",
    step: "1e-10*heaviside(f-at)*heaviside(at*exp(width)-f)",
}


@pytest.mark.parametrize("function", FEATURES)
@pytest.mark.parametrize("width", [0.3, 0.02, 3e-3, 1e-5])
def test_sums_hold_for_a_narrow_feature_on_the_vacuums_waves(function, width):
    point, lisa = {"r": 1e-3, "n_t": 0.5, "T_re": 1e9, "DN_re": 0}, Detector("lisa")
    vacuum, breaks = solve(**point), None if width > 1e-3 else lambda at, width: at * np.exp([0, width])
    for at in np.exp(np.random.default_rng(1).uniform(np.log(1e-3), np.log(2e-2), 4)):
        f = at * np.exp(width * (np.arange(-8000, 8000) + 0.5) / 1000)
        own, under = function(f, at, width), vacuum.h2_omega_gw(f[::100])
        added = own * (own + 2 * np.interp(f, f[::100], under)) / lisa.noise(f) ** 2
        for source in (Source(function, "h2omega", breaks=breaks), Source(FEATURES[function], "h2omega")):
            found = solve(**point, sources=source, shape={"at": at, "width": width})
            expected = 4 * YEAR * np.sum(added * f) * width / 1000
            assert found.snr(lisa) ** 2 - vacuum.snr(lisa) ** 2 == pytest.approx(expected, rel=2e-3)
            assert Mock(found, [lisa])(found) == pytest.approx(0, abs=1e-6 * found.snr(lisa) ** 2)


@pytest.mark.parametrize("function", FEATURES)
@pytest.mark.parametrize("width", [0.3, 3e-3])
def test_the_lvk_and_the_energy_hold_for_one_too(function, width):
    f, random = np.arange(20, 200, 1 / 32), np.random.default_rng(2)
    estimate, shape = random.normal(0, 1e-10, f.size), {"at": 41.37, "width": width}
    lvk, model = LVK((f, estimate, np.full(f.size, 1e-10))), function(f, **shape) / 0.679**2
    area = 1e-10 * width * (np.sqrt(2 * np.pi) if function is peak else 1)
    for spectrum in (function, FEATURES[function]):
        found = solve(sources=Source(spectrum, "h2omega", band=(1, 1e4), primordial=True), shape=shape)
        assert lvk(found) == pytest.approx(-0.5 * np.sum(((estimate - model) / 1e-10) ** 2), abs=0.01)
        assert found.delta_neff_gw == pytest.approx(area / 5.616e-6, rel=1e-3)


def test_a_source_adds_to_a_vacuum_with_a_cutoff_or_a_table():
    lisa, f = Detector("lisa"), np.geomspace(1e-5, 1, 200_001)
    rows = np.geomspace(1e-19, 10, 4000)
    bumps = [np.c_[rows, 1e-10 + 1e-5 * np.exp(-((np.log(rows / at) / 0.1) ** 2))] for at in (2e-3, 5e-3)]
    for vacuum in ({"r": 1e-3, "n_t": 0.5, "T_re": 1.5e5}, *({"primordial": bump} for bump in bumps)):
        found, alone = solve(**vacuum, sources="h2omega=1e-12*(f/3e-3)^0.5"), solve(**vacuum)
        own, under = 1e-12 * (f / 3e-3) ** 0.5, alone.h2_omega_gw(f)
        terms = [4 * YEAR * np.trapezoid(one / lisa.noise(f) ** 2, f) for one in (own**2, 2 * own * under)]
        assert terms[1] > 0.1 * terms[0]
        assert found.snr(lisa) ** 2 - alone.snr(lisa) ** 2 == pytest.approx(sum(terms), rel=1e-3)


def test_the_source_binaries_is_the_rival_of_a_bayes_factor(mock_data):
    found = fit(PTA(mock_data[0]), sources="binaries", samples=2000)
    assert found.summary()["ln_bayes_factor"] == pytest.approx(0, abs=0.06)


def test_a_primordial_source_acts_back_as_extra_radiation(example):
    table = Source.from_table(([1e-3, 1e-2], [2e-6, 2e-6]), "h2omega", primordial=True)
    energy = 2e-6 * np.log(10) / 5.616e-6
    found, same = solve(**example, sources=table), solve(**example, DN_eff=energy)
    assert found.delta_neff_gw == pytest.approx(energy + same.delta_neff_gw, rel=1e-3)
    assert found.omega_gw(1e-15) == pytest.approx(same.omega_gw(1e-15), rel=1e-4, abs=0)
    assert found.omega_gw(1e-16) != pytest.approx(solve(**example).omega_gw(1e-16), rel=1e-3, abs=0)
    assert BBN()(found) == pytest.approx(BBN()(same), rel=1e-2)
    with pytest.raises(sagenet_rs.RejectedError):
        solve(sources="h2omega=1e-4:fmin=1:fmax=10:primordial")
    with pytest.raises(ParameterError, match="band"):
        solve(sources=Source(broken, "omega", primordial=True), shape=SHAPE)


def test_a_fit_says_if_a_source_does_not_count_in_n_eff(mock_data):
    with pytest.warns(UserWarning, match="does not count in Delta N_eff"):
        posterior = fit([PTA(mock_data[0]), Neff()], PRIOR, sources=f"h2omega={FORMULA}", samples=300)
    assert "does not count" in str(posterior)


def test_a_map_varies_a_sources_parameters():
    axes = ("A", 1e-15, 1e-5, "log"), ("top", 2, 100, "log")
    source = "h2omega=A*heaviside(top-f):fmin=1e-6:fmax=100:primordial"
    found = sagenet_rs.map(*axes, ["lisa"], [Neff(3.044, 0.1)], points=6, sources=source, plot=False)
    assert found.snr["lisa"][0, :3] == pytest.approx(found.x[:3] / Detector("lisa").threshold, rel=1e-3)
    energy = found.x * np.log(found.y[:, None] / 1e-6) / 5.616e-6
    assert np.array_equal(found.allowed, energy < 0.196)


def test_cobaya_takes_sources(mock_data, caplog):
    def model_with(source):
        return get_model(
            {
                "theory": {"sagenet_rs.cobaya.SageNet": {"sources": [source]}},
                "likelihood": {
                    "sagenet_rs.cobaya.PTA": {"folder": str(mock_data[0])},
                    "sagenet_rs.cobaya.Neff": None,
                },
                "params": {"A": {"prior": {"min": -1, "max": 1}}, "n": 2, "fb": 3e-8},
            }
        )

    expected = PTA(mock_data[0])(solve(sources=f"h2omega={FORMULA}", shape=SHAPE))
    for source in (f"h2omega={FORMULA}", Source(broken, "h2omega")):
        with caplog.at_level(logging.WARNING):
            model = model_with(source)
        assert model.loglikes([1e-8], return_derived=False)[0] == pytest.approx(expected)
        with pytest.raises(LoggedError, match="A=-1e-8"):
            model.loglikes([-1e-8])
    assert caplog.text.count("does not count") == 2
