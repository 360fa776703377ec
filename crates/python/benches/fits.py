"""The time of whole fits, and with real data their accuracy: the last part of `cargo xtask bench`.

fits.py [FOLDER [--ultranest]], where the folder holds nanograv15/ and C_O1_O2_O3.dat.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import sagenet_rs
from sagenet_rs.likelihoods import BBN, LVK, PBH, PTA, BModes, Gaussian, Mock, Neff, Planck

SEEDS = 20
REFERENCE, WITH_THE_CMB, PROFILE = (
    json.loads((Path(__file__).parents[3] / f"data/reference/{name}.json").read_text())
    for name in ("posteriors", "cmb_fits", "profile")
)


def timed(name: str, likelihoods: list[Any], **options: Any) -> float:
    """Prints the median of three seeds, and returns its CPU time."""
    runs = []
    for seed in range(3):
        wall, cpu = time.perf_counter(), time.process_time()
        found = sagenet_rs.fit(likelihoods, seed=seed, progress=False, **options)
        runs.append((time.perf_counter() - wall, time.process_time() - cpu, found.evaluations))
    wall, cpu, spectra = sorted(runs)[1]
    print(f"  {name:<36}{wall:6.2f} s, {cpu:6.2f} s of CPU, {spectra:,} spectra")
    return cpu


def forecasts() -> None:
    shape: dict[str, Any] = {"n_t": 0.45, "kappa10": 1e-6, "T_re": 1e3, "DN_re": 20}
    per_r = sagenet_rs.predict(r=1e-20, **shape).snr("lisa", foregrounds=True) / 1e-20
    for snr in (10, 1000):
        timed(f"LISA and ET, SNR {snr}", [Mock(sagenet_rs.predict(r=snr / per_r, **shape), ["lisa", "et"])])
    # The spectrum ends at 3 mHz, so its likelihood has a sharp edge.
    ending: dict[str, Any] = shape | {"DN_re": 1.0, "kappa10": 1e-6, "n_t": 0.5, "T_re": 720.0}
    r = 1e-17 / sagenet_rs.solve(r=1e-20, **ending).snr("lisa", foregrounds=True)
    timed("the same with f_max in LISA's band", [Mock(sagenet_rs.solve(r=r, **ending), ["lisa", "et"])])


def sources(pta: Any) -> None:
    prior = Path(__file__).parents[3] / "data/priors/peak.toml"
    spectra: dict[str, Any] = {
        "a formula": "A*(f/1e-8)^n/(1+(f/fb)^4)",
        "a function": lambda f, A, n, fb: A * (f / 1e-8) ** n / (1 + (f / fb) ** 4),
        "a function of numbers": lambda f, A, n, fb: A * math.pow(f / 1e-8, n) / (1 + (f / fb) ** 4),
    }
    print("\nA source alone, fitted to NANOGrav")
    for name, spectrum in spectra.items():
        timed(name, [pta], prior=prior, sources=sagenet_rs.Source(spectrum, "h2omega"))


def induced(data: list[Any]) -> None:
    print("\nInduced waves on the real data, with the bound on black holes. Only one seed makes the kernels")
    timed("a log-normal", [*data, PBH()], scalar="lognormal")
    stiff = {"kappa10": {"log_uniform": [1e-7, 1e3]}}
    timed("the same with kappa10 free", [*data, PBH()], scalar="lognormal", prior=stiff)


def prior_of(case: dict[str, Any]) -> dict[str, Any]:
    prior = {}
    for name, entry in case["parameters"].items():
        if name.startswith("log10") and name != "log10_A_bhb":
            prior[name.removeprefix("log10")] = {"log_uniform": [10.0**end for end in entry["uniform"]]}
        else:
            prior[name] = {"uniform": entry["uniform"]}
    return prior


def set_up(flags: str, folder: Path) -> tuple[list[Any], dict[str, Any]]:
    """The likelihoods and the keywords for the flags of a reference fit."""
    likelihoods: list[Any] = []
    options: dict[str, Any] = {}
    plain = {"neff": Neff, "bbn": BBN, "bmodes": BModes, "planck": Planck}
    for name, _, value in (flag.strip().partition(" ") for flag in flags.split("--")[1:]):
        if name in plain:
            likelihoods.append(plain[name]())
        elif name in ("pta", "lvk"):
            likelihoods.append((PTA if name == "pta" else LVK)(folder / value))
        elif name == "gaussian":
            quantity, numbers = value.split("=")
            likelihoods.append(Gaussian(quantity, *map(float, numbers.split(","))))
        else:
            options[name] = value
    return likelihoods, options


def against_the_reference(name: str, case: dict[str, Any], likelihoods: list[Any], **options: Any) -> None:
    misses, started = [], time.perf_counter()
    for seed in range(SEEDS):
        found = sagenet_rs.fit(likelihoods, seed=seed, progress=False, **options).summary()
        columns = found["parameters"] | found["derived"]
        pairs = [(columns[key], entry) for key, entry in case["parameters"].items()]
        mean = max(abs(ours["mean"] - theirs["mean"]) / theirs["sigma"] for ours, theirs in pairs)
        width = max(abs(ours["sigma"] / theirs["sigma"] - 1) for ours, theirs in pairs)
        misses.append((found["ln_z"] - case["ln_z"], mean, width, found["ln_z_error"]))
    ln_z, mean, width, error = np.transpose(misses)
    print(
        f"  {name}\n"
        f"    ln Z {np.abs(ln_z).max():.3f}, means {mean.max():.3f} sigma, widths {width.max():.1%};"
        f" ln Z is off by {ln_z.mean():+.3f}, scatter {ln_z.std(ddof=1):.3f}, stated {error.mean():.3f};"
        f" {(time.perf_counter() - started) / SEEDS:.1f} s each"
    )


def reports(folder: Path) -> None:
    likelihoods, shortfalls, seconds = set_up(PROFILE["flags"], folder)[0], [], []
    for seed in range(10):
        posterior, started = sagenet_rs.fit(likelihoods, seed=seed, progress=False), time.perf_counter()
        profile = posterior.report("n_t", priors=True).profiles["n_t"]
        seconds.append(time.perf_counter() - started)
        ours = np.interp(PROFILE["n_t"], profile["values"], profile["ln_likelihood"])
        shortfalls.append(np.max(PROFILE["ln_likelihood"] - ours))
    print(f"\nA report with the profile of n_t and other priors takes {np.median(seconds):.1f} s")
    print(f"  Over 10 seeds its ln L is at most {max(shortfalls):.3f} below the reference profile")


def binned_lvk(path: Path) -> None:
    """The likelihood against its plain sum, on draws whose waves matter to it."""
    (hertz, estimate, sigma), random = np.loadtxt(path, usecols=(0, 1, 2)).T, np.random.default_rng(0)
    names = ("log10r", "n_t", "log10kappa10", "log10T_re", "DN_re")
    columns = random.uniform([-25, -1, -7, -3, 0], [0, 2, 3, 7, 40], (100_000, 5)).T
    points: dict[str, Any] = dict(zip(names, columns, strict=True))
    batch: Any = sagenet_rs.predict(**points)
    binned, null = LVK(path)(batch), -0.5 * np.sum((estimate / sigma) ** 2)
    chosen = np.flatnonzero((abs(binned - null) > 0.01) & (binned > null - 50))[:500]
    full = [-0.5 * np.sum(((estimate - batch[i].h2_omega_gw(hertz) / 0.679**2) / sigma) ** 2) for i in chosen]
    print(
        f"\nThe binned LVK sum misses by {np.abs(binned[chosen] - full).max():.1e}, on {len(chosen)} spectra"
    )


def ultranest(likelihoods: list[Any], our_cpu: float) -> None:
    from ultranest import ReactiveNestedSampler

    parameters = REFERENCE["pta_lvk_neff"]["parameters"]
    low, high = np.transpose([entry["uniform"] for entry in parameters.values()])

    def ln_likelihood(points: Any) -> Any:
        batch = sagenet_rs.predict(threads=1, fallback=True, **dict(zip(parameters, points.T, strict=True)))
        # It takes no minus infinity and no plateau, so the floor slopes.
        return np.maximum(sum(one(batch) for one in likelihoods), -1e30 * (1 + 1e-3 * (points[:, 1] + 1)))

    np.random.seed(0)  # noqa: NPY002 (the generator that UltraNest uses)
    sampler = ReactiveNestedSampler(
        list(parameters), ln_likelihood, lambda cube: low + cube * (high - low), vectorized=True
    )
    started = time.process_time()
    found = sampler.run(min_num_live_points=1000, min_ess=3000, show_status=False, viz_callback=False)
    cpu = time.process_time() - started
    print(
        f"\nUltraNest: {cpu:.0f} s of CPU, {found['ncall']:,} spectra, {found['ess']:.0f} effective samples,"
    )
    print(
        f"  ln Z = {found['logz']:.2f} +- {found['logzerr']:.2f}. That is {cpu / our_cpu:.0f} times our CPU"
    )


def main() -> None:
    print("\nFits over the paper's prior, on every core")
    forecasts()
    if len(sys.argv) < 2:
        return
    folder = Path(sys.argv[1])
    pta, *limits = data = [PTA(folder / "nanograv15"), LVK(folder / "C_O1_O2_O3.dat"), Neff()]
    our_cpu = timed("NANOGrav, LVK and N_eff", data)
    timed("the same with the solver", data, engine="solver")
    timed("the same with neutrino damping", data, neutrino_damping=True)
    timed("the same over the wide prior", data, prior="wide")
    sources(pta)
    induced(data)
    print(f"\nThe largest misses from the reference fits, over {SEEDS} seeds")
    for name, likelihoods in zip(REFERENCE, (data, [pta], data, limits), strict=True):
        against_the_reference(name, REFERENCE[name], likelihoods, prior=prior_of(REFERENCE[name]))
    for case in WITH_THE_CMB:
        likelihoods, options = set_up(case["flags"], folder)
        against_the_reference(case["flags"], case, likelihoods, prior=case["prior"], **options)
    reports(folder)
    binned_lvk(folder / "C_O1_O2_O3.dat")
    if "--ultranest" in sys.argv:
        ultranest(data, our_cpu)


if __name__ == "__main__":
    main()
