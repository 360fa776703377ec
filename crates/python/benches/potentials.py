"""`cargo xtask bench --peers`: a potential's n_s and r beside primpy's, and the time of a fit."""

import importlib.util
import time
from collections.abc import Callable

import sagenet_rs
from sagenet_rs import likelihoods


def best_seconds(work: Callable[[int], object], calls: int) -> float:
    def turn() -> float:
        started = time.perf_counter()
        for call in range(calls):
            work(call)
        return (time.perf_counter() - started) / calls

    return min(turn() for _ in range(3))


def ours(call: int) -> dict[str, float]:
    """Starobinsky's potential but for a trace, so that each call follows the field anew."""
    return sagenet_rs.solve(potential="e-model", shape={"alpha": 1 + 1e-9 * call}, T_re=1e9).derived


def by_primpy(n_star: float) -> tuple[float, float]:
    """n_s and r from its background and its slow-roll expansion. It gives no waves today."""
    from primpy.events import InflationEvent
    from primpy.initialconditions import SlowRollIC
    from primpy.potentials import StarobinskyPotential
    from primpy.solver import solve
    from primpy.time.inflation import InflationEquationsT

    equations = InflationEquationsT(K=0, potential=StarobinskyPotential(Lambda=3.3e-3))
    events = [InflationEvent(equations, +1, terminal=False), InflationEvent(equations, -1, terminal=True)]
    background = solve(ic=SlowRollIC(equations, phi_i=5.8, N_i=0, t_i=1e4), events=events)
    background.calibrate_scale_factor(N_star=n_star)
    return background.n_s, background.r


def main() -> None:
    found = ours(0)
    print(f"\nours, with the spectrum  {1e6 * best_seconds(ours, 500):9.0f} us", end="")
    print(f"  n_s = {found['n_s']:.6f}  r = {found['r']:.7f}")
    if importlib.util.find_spec("primpy"):
        n_s, r = by_primpy(found["N_star"])
        seconds = best_seconds(lambda _: by_primpy(found["N_star"]), 3)
        print(f"primpy, n_s and r alone  {1e6 * seconds:9.0f} us  n_s = {n_s:.6f}  r = {r:.7f}")
    data = [likelihoods.Planck(), likelihoods.BModes(), likelihoods.BBN()]
    seconds = best_seconds(lambda _: sagenet_rs.fit(data, potential="t-model", progress=False), 1)
    print(f"a fit of t-model         {seconds:9.1f} s")


if __name__ == "__main__":
    main()
