"""Fits five parameters to PTA, LVK and N_eff data with Cobaya, and draws the corner plot.

Without --pta and --lvk it recovers an injected signal. Under mpirun, each process runs one chain.
"""

import json
import time
from pathlib import Path
from typing import Any

import cobaya
from cobaya import mpi
from getdist import plots
from problem import INJECTED, PRIOR, arguments, data_files

LABELS = [
    r"\log_{10} r",
    "n_t",
    r"\log_{10} \kappa_{10}",
    r"\log_{10} (T_{\rm re}/{\rm GeV})",
    r"\Delta N_{\rm re}",
]
# The waves' amplitude in the PTA band ties r to n_t, so the first steps are small. Cobaya learns better ones.
FIRST_STEPS = [0.1, 0.01, 0.5, 0.3, 5.0]


def settings(pta: Path, lvk: Path, engine: str) -> dict[str, Any]:
    sampled = {
        name: {
            "prior": {"min": low, "max": high},
            "ref": {"dist": "norm", "loc": INJECTED[name], "scale": step},
            "proposal": step,
            "latex": label,
        }
        for (name, (low, high)), label, step in zip(PRIOR.items(), LABELS, FIRST_STEPS, strict=True)
    }
    return {
        "theory": {"sagenet_rs.cobaya.SageNet": {"engine": engine}},
        "likelihood": {
            "sagenet_rs.cobaya.PTA": {"folder": str(pta)},
            "sagenet_rs.cobaya.LVK": {"file": str(lvk)},
            "sagenet_rs.cobaya.Neff": None,
        },
        "params": {**sampled, "Delta_Neff_GW": None, "log10hc_prim_fyr": None},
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
        # The posterior is a bent ridge, which shorter steps than the default follow better.
        "proposal_scale": 1.5,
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
    names = [*PRIOR, "log10hc_prim_fyr"]
    summary = {
        "seconds": round(seconds),
        "R-1": float(sampler.Rminus1_last),
        "mean": {name: float(samples.mean(name)) for name in names},
        "sigma": {name: float(samples.std(name)) for name in names},
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
