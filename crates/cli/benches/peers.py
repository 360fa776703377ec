"""Runs our package and the published codes on one core: peers.py POINTS.json REFERENCE.jsonl.

Prints JSON: for each peer its name, its median microseconds in each run, and its median and 99th-percentile
error in dex. Each run has its own share of the points.
"""

import contextlib
import importlib
import io
import json
import os
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

for variable in ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np  # noqa: E402 (the thread counts must be set first)

import sagenet_rs  # noqa: E402

Point = dict[str, float]
Peer = Callable[[Point], tuple[Any, Any] | None]

RUNS, TURNS = 3, 5
BATCH = "Python, our compact in a batch"

DEFAULTS: Point = {"n_t": 0, "kappa10": 0, "T_re": 1e12, "DN_re": 0, "A_s": 2.100549e-9}
DEFAULTS |= {"Omega_bh2": 0.0223828, "Omega_ch2": 0.1201075, "H0": 67.32117}


def stiffgwpy_fast(point: Point) -> tuple[Any, Any] | None:
    model = importlib.import_module("stiffgwpy_fast").LCDM_SG(**point)
    model.SGWB_iter(engine="fast", accuracy_mode="fast", threads=1)
    return (model.f[::-1], model.log10OmegaGW[::-1]) if model.SGWB_converge else None


def ours(name: str) -> Peer:
    engine = sagenet_rs.solve if name == "solve" else partial(sagenet_rs.predict, name)

    def curve(point: dict[str, Any]) -> tuple[Any, Any] | None:
        try:
            spectrum = engine(**point)
        except sagenet_rs.NoSpectrumError:
            return None
        return spectrum.log10_f, spectrum.log10_omega_gw

    return curve


def sagenetgw(model_type: str, call: str) -> Peer:
    """Its `predict` also integrates Delta N_eff, and its `predict_value` gives only the curve."""
    predictor = importlib.import_module("sagenetgw.classes").GWPredictor(model_type=model_type, device="cpu")

    def predict(point: Point) -> tuple[Any, Any] | None:
        # It knows neither the consistency relation nor extra radiation.
        if point.get("cr", 0) > 0 or point.get("DN_eff", 0) != 0 or point.get("kappa10", 0) == 0:
            return None
        found = getattr(predictor, call)({name: (DEFAULTS | point)[name] for name in ("r", *DEFAULTS)})
        return found["f"], found["log10OmegaGW"]

    return predict


def median_microseconds(peer: Peer, points: list[Point]) -> float:
    def seconds(point: Point) -> float:
        started = time.perf_counter()
        peer(point)
        return time.perf_counter() - started

    return 1e6 * float(np.median(list(map(seconds, points))))


def batch_microseconds(points: list[Point]) -> float:
    """A point of one call of `predict` on one core, with every curve read as arrays."""
    columns: dict[str, Any] = {name: np.array([point[name] for point in points]) for name in points[0]}
    started = time.perf_counter()
    batch = sagenet_rs.predict(threads=1, **columns)
    if batch.log10_f.shape != batch.log10_omega_gw.shape:
        raise RuntimeError("the batch is ragged")
    return 1e6 * (time.perf_counter() - started) / len(points)


def times_of_a_run(peers: dict[str, Peer], points: list[Point]) -> dict[str, float]:
    """The codes take turns, so that a busy spell on a shared machine slows all alike."""
    times: dict[str, list[float]] = {name: [] for name in (*peers, BATCH)}
    for turn in range(TURNS):
        fresh = points[turn::TURNS]
        for name, peer in peers.items():
            is_slow = any(word in name.lower() for word in ("lstm", "transformer", "stiffgwpy"))
            times[name].append(median_microseconds(peer, fresh[: 10 if is_slow else 100]))
        times[BATCH].append(batch_microseconds(fresh))
    return {name: float(np.median(turns)) for name, turns in times.items()}


def errors(peer: Peer, cases: list[dict[str, Any]]) -> list[float]:
    found = []
    for case in cases:
        if (curve := peer(case["params"])) is not None:
            log10_f = np.array(case["log10_f"])
            # sagenetgw's predict_value leaves its points unsorted.
            x, y = np.array(curve)[:, np.argsort(curve[0])]
            misses = np.abs(np.interp(log10_f, x, y, right=np.nan) - case["log10_omega_gw"])
            found.extend(misses[log10_f >= -16])
    return [float(value) for value in np.nanpercentile(found, [50, 99])]


def main() -> None:
    warnings.simplefilter("ignore")
    points = json.loads(Path(sys.argv[1]).read_text())
    cases = [
        case for case in map(json.loads, Path(sys.argv[2]).read_text().splitlines()) if case["status"] == "ok"
    ]
    with contextlib.redirect_stdout(io.StringIO()):
        peers = {f"Python, our {name}": ours(name) for name in ("solve", "compact", "lstm")}
        peers["stiffgwpy-fast, fast"] = stiffgwpy_fast
        for kind in ("LSTM", "Transformer", "CosmicNet2"):
            peers |= {
                f"sagenetgw, {kind}, {call}": sagenetgw(kind, call) for call in ("predict", "predict_value")
            }
        # The errors come first, which also gets any compilation out of the way.
        measured = {name: errors(peer, cases) for name, peer in peers.items()}
        runs = [times_of_a_run(peers, points[run::RUNS]) for run in range(RUNS)]
    measured[BATCH] = measured["Python, our compact"]
    print(json.dumps([[name, [run[name] for run in runs], measured[name]] for name in measured]))


if __name__ == "__main__":
    main()
