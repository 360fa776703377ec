import pickle

import numpy as np
import pytest

from sagenet_rs import FileError, OutOfRangeError, ParameterError, fit, predict, solve
from sagenet_rs.likelihoods import BBN, LVK, PTA, Neff

YEAR = 365.25 * 86400
BINS = 2e-9 * np.arange(1, 5)


@pytest.fixture
def sloping_pta(tmp_path):
    """A density whose logarithm is log10 rho itself, so that ln L is the sum of log10 rho."""
    grid = np.linspace(-15, -5, 101)
    np.save(tmp_path / "freqs.npy", BINS)
    np.save(tmp_path / "log10rhogrid.npy", grid)
    np.save(tmp_path / "density.npy", np.tile(grid, (1, 4, 1)))
    return tmp_path


@pytest.fixture(scope="module")
def noisy_lvk(tmp_path_factory):
    """Noise with about the O3 search's rows, sensitivity and notches."""
    hertz, random = np.arange(20, 1726, 1 / 32), np.random.default_rng(0)
    sigma = 2e-7 * ((hertz / 30) ** -5 + (hertz / 30) ** 3)
    estimate = sigma * random.standard_normal(len(hertz))
    sigma[(abs(hertz - 60) < 1) | (random.random(len(hertz)) < 0.1)] = np.inf
    path = tmp_path_factory.mktemp("lvk") / "C.dat"
    np.savetxt(path, np.column_stack([hertz, estimate, sigma]), header="f C sigma")
    return path, hertz, estimate, sigma


def test_pta_follows_its_formulas(sloping_pta):
    spectrum, pta = solve(r=1e-8, n_t=1.5, T_re=10, H0=60), PTA(sloping_pta, bins=3)
    f, span = BINS[:3], 1 / BINS[0]
    waves = (60 / 3.0856775815e19) ** 2 * spectrum.omega_gw(f) / (8 * np.pi**4 * f**5 * span)
    binaries = 1e-30 * (f * YEAR) ** -4.0 * YEAR**3 / (12 * np.pi**2 * span)
    assert pta(spectrum) == pytest.approx(0.5 * np.log10(waves).sum())
    assert pta(spectrum, -15, 4) == pytest.approx(0.5 * np.log10(waves + binaries).sum())
    assert pta(solve(r=0.01, n_t=6)) == 3 * -15
    assert pta(spectrum, log10_A_bhb=-10) == -np.inf
    with pytest.raises(ParameterError, match="1 to 4"):
        PTA(sloping_pta)


def test_pta_takes_the_arrays_of_a_folder(mock_data, injected):
    f, grid, density = (
        np.load(mock_data[0] / f"{name}.npy") for name in ("freqs", "log10rhogrid", "density")
    )
    spectra = solve(**injected | {"n_t": injected["n_t"] + np.array([-0.05, 0, 0.05])})
    expected = PTA(mock_data[0])(spectra)
    assert len(set(expected)) == 3
    for same in (density, density[0], np.asfortranarray(density)):
        assert pickle.loads(pickle.dumps(PTA((f, grid, same))))(spectra).tolist() == expected.tolist()
    for wrong, cause in [
        ((f, grid), "three arrays"),
        ((grid, f, density), "frequencies"),
        ((f, grid, density[0].T), "shape"),
        ((f, grid, np.exp(density)), "the densities themselves"),
    ]:
        with pytest.raises(ParameterError, match=cause):
            PTA(wrong)


def test_pta_takes_minus_infinity_as_a_density(sloping_pta):
    np.save(sloping_pta / "density.npy", np.tile([2.0] + [-np.inf] * 100, (1, 4, 1)))
    assert PTA(sloping_pta, 4)(solve(r=[1e-30, 0.01])).tolist() == [8, -np.inf]


@pytest.mark.parametrize("engine", [solve, predict])
def test_binned_lvk_is_the_full_sum_even_with_f_re_or_f_max_in_the_band(engine, noisy_lvk):
    path, hertz, estimate, sigma = noisy_lvk
    lvk, random, compared = LVK(path, reference_H0=70), np.random.default_rng(1), 0
    null = -0.5 * np.sum((estimate / sigma) ** 2)
    for _ in range(150):
        shape = {"n_t": random.uniform(0, 1), "kappa10": 10 ** random.uniform(-4, 2), "H0": 60}
        shape |= {"log10T_re": random.uniform(2.5, 4.5), "DN_re": random.uniform(0, 12)}
        # Scale r to a signal-to-noise ratio of up to 9.
        ratio = np.linalg.norm(engine(r=1e-35, **shape).omega_gw(hertz) / sigma)
        r = min(1e-35 * random.uniform(3, 12) / max(ratio, 1e-100), 1)
        if not (batch := engine(r=[r], **shape)).ok[0]:
            continue
        full = -0.5 * np.sum(((estimate - batch[0].omega_gw(hertz) * (60 / 70) ** 2) / sigma) ** 2)
        if full > null - 50:
            assert lvk(batch[0]) == pytest.approx(full, abs=0.01, rel=0)
            compared += full < null - 1
    assert compared > 40


def test_neff_is_a_gaussian():
    assert Neff(3.5, 0.25, standard=3.0)(solve(r=1e-20, DN_eff=1)) == pytest.approx(-2)
    with pytest.raises(ParameterError, match="sigma = 0"):
        Neff(sigma=0)


def test_batches_pickles_and_points_without_a_spectrum(mock_data):
    point = {"r": 1e-3, "kappa10": 0.01, "T_re": 1e5, "DN_re": 10}
    for likelihood in (PTA(mock_data[0]), LVK(mock_data[1]), Neff()):
        values = pickle.loads(pickle.dumps(likelihood))(predict(**point, n_t=[0, 0.6]))
        assert values.tolist() == [likelihood(predict(**point)), -np.inf]
        with pytest.raises(OutOfRangeError, match="row 1"):
            likelihood(predict(**point, n_t=[0, 7]))


def test_an_lvk_file_saved_another_way_gives_the_same_value(mock_data):
    path, spectrum = mock_data[1], solve(r=1e-3, kappa10=0.01, T_re=1e5, DN_re=10)
    expected, lines = LVK(path)(spectrum), path.read_text().splitlines()
    for encoding in ("utf-8-sig", "utf-16"):
        path.write_bytes("\r\n".join(line.replace(" ", ",") for line in lines[::-1]).encode(encoding))
        assert LVK(path)(spectrum) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("20 1 2\n21 1\n", "line 2: expected f, C and sigma"),
        ("20 nan 1\n", "line 1: f = 20.0, C = nan"),
        ("20 1 0\n", "sigma = 0.0 is not allowed"),
        ("20 1e-07 1.5e-06\n21 1e-07 1.5e-0", "cut short"),
    ],
)
def test_a_faulty_lvk_file_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "C.dat").write_text(text)
    with pytest.raises(FileError, match=message):
        LVK(tmp_path / "C.dat")


def test_a_header_that_claims_terabytes_is_refused(sloping_pta):
    with open(sloping_pta / "density.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (1, 4, 10**12)}
        )
    with pytest.raises(FileError, match="cut short"):
        PTA(sloping_pta, 4)


def test_damaged_files_are_read_or_refused_in_one_line(sloping_pta):
    random, spectrum, refused = np.random.default_rng(2), solve(r=0.01), 0
    (sloping_pta / "C.dat").write_text(
        "# f C sigma\n" + "".join(f"{f} 1.5e-07 2.5e-06\n" for f in range(20, 30))
    )
    paths = sorted(sloping_pta.iterdir())
    for case in range(1000):
        path = paths[case % len(paths)]
        whole = path.read_bytes()
        at = random.integers(min(len(whole), 200))
        path.write_bytes(whole[:at] + (random.bytes(1) + whole[at + 1 :] if random.random() < 0.8 else b""))
        try:
            assert not np.isnan(PTA(sloping_pta, 4)(spectrum) + LVK(sloping_pta / "C.dat")(spectrum))
        except FileError as error:
            assert "\n" not in str(error)
            refused += 1
        path.write_bytes(whole)
    assert refused > 500


def test_gamma_alone_warns(sloping_pta):
    with pytest.warns(UserWarning, match="no effect"):
        PTA(sloping_pta, 4)(solve(r=0.01), gamma_bhb=3)


def test_pulsars_add_and_nan_is_minus_36(sloping_pta):
    spectrum, density = solve(r=1e-8, n_t=1.5, T_re=10), np.load(sloping_pta / "density.npy")
    one = PTA(sloping_pta, 4)(spectrum)
    np.save(sloping_pta / "density.npy", np.concatenate([density, 2 * density]))
    assert PTA(sloping_pta, 4)(spectrum) == pytest.approx(3 * one)
    density[..., 1:] = np.nan
    np.save(sloping_pta / "density.npy", density)
    assert PTA(sloping_pta, 4)(spectrum) == 4 * -36


def test_a_density_that_stops_above_its_grid_keeps_its_plateau(sloping_pta):
    grid, quiet = np.linspace(-15, -4, 2201), solve(r=1e-30)
    edge = np.where(grid > -9, 0, -0.5 * ((grid + 9) / 0.03) ** 2)
    density = np.maximum(-1 + edge - 0.5 * (np.maximum(grid + 7, 0) / 0.2) ** 2, -36)
    np.save(sloping_pta / "log10rhogrid.npy", grid)
    np.save(sloping_pta / "density.npy", np.tile(density, (1, 4, 1)))
    with pytest.warns(UserWarning, match="floor") as said:
        assert PTA(sloping_pta, 4)(quiet) == pytest.approx(-4, abs=0.01)
    assert len(said) == 1 and PTA(sloping_pta, 4, floor=-12)(quiet) == pytest.approx(-4 * 36)


def test_lvk_data_in_every_form_give_one_value(noisy_lvk, tmp_path):
    path, hertz, estimate, sigma = noisy_lvk
    spectrum, mask = solve(r=0.01, n_t=0.1, kappa10=1e-4, T_re=7e4, DN_re=20), np.isfinite(sigma)
    expected, unmasked = LVK(path)(spectrum), np.where(mask, sigma, 1e-9)
    assert abs(expected - LVK(path)(solve(r=1e-20))) > 1
    np.savetxt(
        tmp_path / "o4a.csv",
        np.column_stack([hertz, estimate, unmasked, mask]),
        delimiter=",",
        header="f,C,sigma,mask",
        comments="",
    )
    np.savez_compressed(
        tmp_path / "pygwb.npz",
        frequencies=hertz,
        point_estimate_spectrum=estimate + 1j,
        sigma_spectrum=unmasked,
        frequency_mask=mask,
    )
    for half in (0, 1):
        np.savetxt(tmp_path / f"{half}.dat", np.column_stack([hertz, estimate, sigma])[half::2])
    files = [tmp_path / "o4a.csv", tmp_path / "pygwb.npz", [tmp_path / "0.dat", tmp_path / "1.dat"]]
    for data in [*files, (hertz, estimate, sigma), (hertz, estimate, unmasked, mask)]:
        assert LVK(data)(spectrum) == pytest.approx(expected, abs=1e-4, rel=0)


def test_bbn_gives_the_standard_abundances_and_bounds_the_stiff_fluid():
    helium, deuterium = BBN().abundances(solve(r=1e-20))
    assert helium == pytest.approx(0.247, abs=5e-4) and deuterium == pytest.approx(2.44e-5, rel=0.01)
    values = BBN()(solve(r=1e-30, T_re=[1, 1, 1, 3e-3], kappa10=[0, 1e3, 1e6, 0]))
    assert values[0] > values[1] + 5 > -np.inf and (values[2:] == -np.inf).all()
    with pytest.raises(OutOfRangeError, match="Omega_bh2"):
        BBN()(solve(r=0.01, Omega_bh2=0.5))


@pytest.mark.parametrize(
    ("change", "message"),
    [(np.exp, "themselves"), (np.negative, "minus the log"), (lambda ln: ln / np.log(10), "log10 of")],
)
def test_densities_that_are_not_natural_logs_are_refused(mock_data, change, message):
    path = mock_data[0] / "density.npy"
    np.save(path, change(np.maximum(np.load(path), -36) - np.log(0.15 * np.sqrt(2 * np.pi))))
    with pytest.raises(FileError, match=message):
        PTA(mock_data[0])


def test_compact_binaries_add_to_the_waves_in_the_plain_sum_and_are_fitted():
    hertz, spectrum = np.arange(20, 200, 0.25), solve(r=0.01, n_t=0.45, T_re=1e10)
    template, sigma = (hertz / 25) ** (2 / 3), 2e-9 * (hertz / 25) ** 2
    lvk = LVK((hertz, 5e-9 * template, sigma), 70, cbc=True)
    residuals = (5e-9 - 2e-9) * template - spectrum.h2_omega_gw(hertz) / 0.7**2
    assert lvk(spectrum, Omega_cbc=2e-9) == pytest.approx(-0.5 * np.sum((residuals / sigma) ** 2), rel=1e-5)

    posterior = fit(lvk, {"r": 1e-30, "Omega_cbc": {"uniform": [0, 1e-8]}})
    found, width = posterior.samples["Omega_cbc"], np.sum((template / sigma) ** 2) ** -0.5
    assert (found.mean(), found.std()) == pytest.approx((5e-9, width), rel=0.04, abs=0)
    assert posterior.ln_bayes_factor == pytest.approx(0, abs=0.04)
