"""Runs our package and the published codes on one core: peers.py POINTS.json REFERENCE.jsonl.

Prints JSON: for each peer its name, median microseconds, and median and 99th-percentile error in dex.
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
    """In the best of the rounds that fit in two seconds, and of at least three."""

    def seconds(point: Point) -> float:
        started = time.perf_counter()
        peer(point)
        return time.perf_counter() - started

    rounds: list[float] = []
    started = time.perf_counter()
    while len(rounds) < 3 or time.perf_counter() < started + 2:
        rounds.append(float(np.median(list(map(seconds, points)))))
    return 1e6 * min(rounds)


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
    results = []
    with contextlib.redirect_stdout(io.StringIO()):
        peers = {f"Python, our {name}": ours(name) for name in ("solve", "compact", "lstm")}
        peers["stiffgwpy-fast, fast"] = stiffgwpy_fast
        for kind in ("LSTM", "Transformer", "CosmicNet2"):
            peers |= {
                f"sagenetgw, {kind}, {call}": sagenetgw(kind, call) for call in ("predict", "predict_value")
            }
        for name, peer in peers.items():
            # The errors come first, which also gets any compilation out of the way.
            measured = errors(peer, cases)
            results.append([name, median_microseconds(peer, points), measured])
    print(json.dumps(results))


if __name__ == "__main__":
    main()
