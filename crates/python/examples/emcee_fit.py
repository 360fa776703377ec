"""Fits five parameters to PTA, LVK and N_eff data with emcee, with all the walkers in one batch."""

import json
from typing import Any

import emcee
import numpy as np
from numpy.typing import NDArray
from problem import INJECTED, PRIOR, arguments, data_files, log10_omega_at

import sagenet_rs
from sagenet_rs.likelihoods import LVK, PTA, Neff

WALKERS = 512


def main() -> None:
    parser = arguments(__doc__, "emcee")
    parser.add_argument("--steps", type=int, default=3000, help="[default: %(default)s]")
    options = parser.parse_args()
    pta_folder, lvk_file = data_files(options)
    pta, lvk, neff = PTA(pta_folder), LVK(lvk_file), Neff()
    low, high = np.array(list(PRIOR.values())).T

    def ln_posterior(walkers: NDArray[np.float64]) -> NDArray[np.float64]:
        inside = ((low <= walkers) & (walkers <= high)).all(axis=1)
        params: dict[str, Any] = dict(zip(PRIOR, walkers[inside].T, strict=True))
        batch = sagenet_rs.predict(**params)
        values = np.full(len(walkers), -np.inf)
        values[inside] = pta(batch) + lvk(batch) + neff(batch)
        return values

    random = np.random.RandomState(options.seed)
    start = np.array(list(INJECTED.values())) + 0.01 * random.standard_normal((WALKERS, len(PRIOR)))
    sampler = emcee.EnsembleSampler(WALKERS, len(PRIOR), ln_posterior, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=random.get_state()), options.steps)
    chain = sampler.get_chain(discard=options.steps // 2, thin=max(options.steps // 100, 1), flat=True)
    columns: dict[str, Any] = dict(zip(PRIOR, chain.T, strict=True))
    columns["log10_omega"] = log10_omega_at(columns)
    means, sigmas = (
        {name: measure(values) for name, values in columns.items()} for measure in (np.mean, np.std)
    )
    print(json.dumps({"mean": means, "sigma": sigmas}))


if __name__ == "__main__":
    main()
