"""Fits five parameters to PTA, LVK and N_eff data with Cobaya, and draws the corner plot.

Without --pta and --lvk it recovers an injected signal. Under mpirun, each process runs one chain.
"""

import json
import math
import time
from pathlib import Path
from typing import Any

import cobaya
from cobaya import mpi
from getdist import plots
from problem import INJECTED, PRIOR, arguments, data_files, log10_omega_at, log10_omega_per_r

LABELS = {
    "log10r": r"\log_{10} r",
    "n_t": "n_t",
    "log10kappa10": r"\log_{10} \kappa_{10}",
    "log10T_re": r"\log_{10} (T_{\rm re}/{\rm GeV})",
    "DN_re": r"\Delta N_{\rm re}",
}
FIRST_STEPS = {"n_t": 0.1, "log10kappa10": 0.5, "log10T_re": 0.3, "DN_re": 5.0}


def log10_r(log10_omega: float, n_t: float, log10kappa10: float, log10T_re: float) -> float:
    return log10_omega - float(log10_omega_per_r(n_t, log10kappa10, log10T_re))


def ln_prior_of_r(log10r: float) -> float:
    low, high = PRIOR["log10r"]
    return 0.0 if low <= log10r <= high else -math.inf


def sampled(bounds: tuple[float, float], start: float, step: float) -> dict[str, Any]:
    return {"prior": list(bounds), "ref": {"dist": "norm", "loc": start, "scale": step}, "proposal": step}


def settings(pta: Path, lvk: Path, engine: str) -> dict[str, Any]:
    params = {
        name: sampled(PRIOR[name], INJECTED[name], step) | {"latex": LABELS[name]}
        for name, step in FIRST_STEPS.items()
    }
    # In r the posterior is a thin, bent ridge, so the chain moves in Omega_GW at 10 nHz instead.
    # That only shifts log10 r, so the prior stays flat.
    params["log10_omega"] = sampled((-100, 100), float(log10_omega_at(INJECTED)), 0.05) | {"drop": True}
    low, high = PRIOR["log10r"]
    params["log10r"] = {"value": log10_r, "latex": LABELS["log10r"], "min": low, "max": high}
    return {
        "theory": {"sagenet_rs.cobaya.SageNet": {"engine": engine}},
        "likelihood": {
            "sagenet_rs.cobaya.PTA": {"folder": str(pta)},
            "sagenet_rs.cobaya.LVK": {"file": str(lvk)},
            "sagenet_rs.cobaya.Neff": None,
        },
        "prior": {"r_in_range": ln_prior_of_r},
        "params": {**params, "Delta_Neff_GW": None, "log10hc_prim_fyr": None},
    }


def main() -> None:
    parser = arguments(__doc__, "cobaya")
    parser.add_argument("--engine", default="compact", help="solver, compact or lstm [default: %(default)s]")
    parser.add_argument("--stop", type=float, default=0.01, help="the R-1 to reach [default: %(default)s]")
    parser.add_argument("--force", action="store_true", help="replace earlier chains")
    options = parser.parse_args()
    pta, lvk = mpi.share(data_files(options) if mpi.is_main_process() else None)

    mcmc = {
        "Rminus1_stop": options.stop,
        "Rminus1_cl_stop": 1,
        "learn_proposal_Rminus1_max": 100,
        "learn_proposal_Rminus1_max_early": 100,
        "learn_every": "400d",
        "max_tries": "1000d",
        "seed": options.seed,
    }
    info = settings(pta, lvk, options.engine) | {
        "sampler": {"mcmc": mcmc},
        "output": str(options.out / "chain"),
    }
    started = time.perf_counter()
    _, sampler = cobaya.run(info, force=options.force)
    seconds = time.perf_counter() - started
    samples = sampler.samples(combined=True, skip_samples=0.2, to_getdist=True)
    if not mpi.is_main_process():
        return

    plotter = plots.get_subplot_plotter(subplot_size=1.8)
    plotter.triangle_plot(
        samples,
        list(PRIOR),
        filled=True,
        contour_colors=["#0072b2"],
        markers=None if options.pta else INJECTED,
    )
    plotter.export(str(options.out / "corner.png"), dpi=110)
    names = [*PRIOR, "log10_omega"]
    summary = {
        "seconds": round(seconds),
        "R-1": float(sampler.Rminus1_last),
        "mean": {name: float(samples.mean(name)) for name in names},
        "sigma": {name: float(samples.std(name)) for name in names},
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
