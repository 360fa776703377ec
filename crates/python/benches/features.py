"""Times the scalar modes of potentials with a feature on one core, beside SIGWAY if that is installed."""

import importlib
import importlib.util
import json
import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sagenet_rs

REFERENCE = Path(__file__).parents[3] / "data/reference/features.jsonl"
CASES = [json.loads(line) for line in REFERENCE.read_text().splitlines()]
HERTZ = np.geomspace(1e-8, 1.0, 200)


def best_ms(work: Callable[[int], object], calls: int) -> float:
    def turn(first: int) -> float:
        started = time.perf_counter()
        for call in range(first, first + calls):
            work(call)
        return 1e3 * (time.perf_counter() - started) / calls

    return min(turn(calls * number) for number in range(5))


def solved(case: dict[str, Any], call: int) -> Any:
    """Each call has a shape of its own, so that the field is followed anew."""
    shape = {name: value * (1 + 1e-15 * call) for name, value in case["shape"].items()}
    return sagenet_rs.solve(
        potential=case["potential"], shape=shape, phi_start=case["phi_start"], **case["params"]
    )


def sigway_ms(case: dict[str, Any], hertz: Any) -> float:
    def potential(phi: Any, a: float, v: float, b: float) -> Any:
        x = phi / v
        return 1e-10 * x**2 * (6 - 4 * a * x + 3 * x**2) / (1 + b * x**2) ** 2

    solver = importlib.import_module("sigway.ms_solver").SingleFieldSolver(
        potential, phi0=3.0, pi0=0.0, N_CMB_to_end=case["derived"]["N_star"]
    )
    k = importlib.import_module("jax.numpy").asarray(2 * np.pi * hertz)
    return best_ms(lambda _: np.asarray(solver(k, *(case["shape"][name] for name in "avb"))), 3)


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("\nPotentials with a feature, from Python on one core")
    for case in CASES:
        spectrum = solved(case, 0)
        modes = best_ms(partial(lambda one, _: one.p_zeta(HERTZ), spectrum), 20)
        whole = best_ms(partial(solved, case), 10)
        print(f"{case['name']:14} 200 modes take {modes:.2f} ms, and a point of a new shape {whole:.1f} ms")
    if importlib.util.find_spec("sigway"):
        whole, field = (sigway_ms(CASES[0], hertz) for hertz in (HERTZ, HERTZ[:1]))
        print(f"For the first, SIGWAY takes {whole:.0f} ms with 200 modes, and {field:.1f} ms with one")


if __name__ == "__main__":
    main()
