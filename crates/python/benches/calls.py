"""What Python adds to a call, and the time of each likelihood: a part of `cargo xtask bench`."""

import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sagenet_rs
from sagenet_rs.likelihoods import LVK, PTA, Neff

# The LVK's dearest case: f_re lies in the band, and the waves reach past it.
POINT: dict[str, Any] = {"r": 0.01, "n_t": 0.0, "kappa10": 1e-4, "T_re": 7e4, "DN_re": 20.0}
BATCH, ROUNDS = 200, 200


def microseconds(calls: list[tuple[Callable[[], object], int]]) -> list[float]:
    """For each call and how many of it make `BATCH` points, the best time a point.

    The calls take turns, so that a busy spell on a shared machine slows all alike.
    """
    rounds = [[timeit.timeit(call, number=number) for call, number in calls] for _ in range(ROUNDS)]
    return [1e6 * min(times) / BATCH for times in zip(*rounds, strict=True)]


def likelihoods(folder: Path) -> dict[str, Callable[..., object]]:
    """On files of the size of NANOGrav's 15 yr and the LVK's O3."""
    hertz = np.arange(20, 1726, 1 / 32)
    np.savetxt(folder / "lvk.dat", np.column_stack([hertz, 0 * hertz, 1e-6 * (hertz / 25) ** 3]))
    np.save(folder / "freqs.npy", 1.9768e-9 * np.arange(1, 31))
    np.save(folder / "log10rhogrid.npy", np.linspace(-15.5, -1, 10_000))
    np.save(folder / "density.npy", np.zeros((1, 30, 10_000)))
    return {"PTA": PTA(folder), "LVK": LVK(folder / "lvk.dat"), "N_eff": Neff()}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        named = likelihoods(Path(folder))
    print("\nMicroseconds from Python, at one point")
    print(f"{'':<10}{'a call':>10}{'in a batch':>12}{'added':>10}" + "".join(f"{name:>10}" for name in named))
    engines: list[Callable[..., Any]] = [sagenet_rs.solve, sagenet_rs.predict]
    for engine in engines:
        batch = partial(engine, threads=1, **POINT | {"r": np.full(BATCH, POINT["r"])})
        calls = [(partial(likelihood, engine(**POINT)), BATCH) for likelihood in named.values()]
        alone, in_a_batch, *others = microseconds([(partial(engine, **POINT), BATCH), (batch, 1), *calls])
        times = "".join(f"{time:>10.1f}" for time in others)
        print(f"{engine.__name__:<10}{alone:>10.1f}{in_a_batch:>12.1f}{alone - in_a_batch:>10.1f}{times}")


if __name__ == "__main__":
    main()
