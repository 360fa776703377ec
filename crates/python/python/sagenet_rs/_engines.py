"""`solve` and `predict`: from keywords to a spectrum, or from arrays to a batch."""

import math
import os
import reprlib
from functools import lru_cache
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._core import Engine
from ._errors import ParameterError
from ._results import Batch, Floats, Spectrum

_solver = lru_cache(maxsize=32)(Engine.solver)


@lru_cache(maxsize=16)
def _emulator(model: str, fallback: bool, file_state: tuple[int, ...] = ()) -> Engine:
    """Loads a model once. `file_state` only makes a file that has changed miss the cache."""
    return Engine.emulator(model, fallback)


def emulator(model: str | os.PathLike[str], fallback: bool) -> Engine:
    if model in ("compact", "lstm"):
        return _emulator(model, fallback)
    path = os.fspath(model)
    try:
        found = os.stat(path)
    except OSError:
        return Engine.emulator(path, fallback)
    return _emulator(path, fallback, (found.st_dev, found.st_ino, found.st_mtime_ns, found.st_size))


def _as_floats(name: str, value: Any) -> Floats:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO" and value is not None and not np.ma.is_masked(value):
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ParameterError(
        f"{name} = {reprlib.repr(value)} is not allowed: give a real number or an array of them"
    )


def _run(engine: Engine, params: dict[str, Any], threads: int | None) -> Spectrum | Batch:
    if threads is not None and threads < 1:
        raise ParameterError(f"threads = {threads} is not allowed: give 1 or more, or None for every core")
    if (rows := engine.one(params)) is not None:
        return Spectrum(rows)

    arrays = {name: _as_floats(name, value) for name, value in params.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise ParameterError(f"these shapes do not broadcast together: {shapes}") from None
    if not shape:
        return _run(engine, {name: float(array) for name, array in arrays.items()}, threads)
    columns = [
        (name, (array if array.size == 1 else np.broadcast_to(array, shape)).flatten())
        for name, array in arrays.items()
    ]
    return Batch(engine.many(columns, math.prod(shape), threads), shape)


@overload
def solve(
    *,
    method: str = ...,
    tolerance: float = ...,
    max_points: int = ...,
    threads: int | None = ...,
    **params: float,
) -> Spectrum: ...
@overload
def solve(
    *,
    method: str = ...,
    tolerance: float = ...,
    max_points: int = ...,
    threads: int | None = ...,
    **params: ArrayLike,
) -> Batch: ...
def solve(
    *,
    method: str = "fast",
    tolerance: float = 2e-3,
    max_points: int = 256,
    threads: int | None = None,
    **params: Any,
) -> Spectrum | Batch:
    """Solves Omega_GW(f) exactly.

    The parameters are r, n_t, kappa10, T_re (GeV), DN_re, cr, DN_eff, Omega_bh2, Omega_ch2, H0
    (km/s/Mpc) and A_s. Only r has no default, and log10r, log10T_re and log10kappa10 are understood.
    Numbers give a `Spectrum`, or raise a `NoSpectrumError`. Arrays broadcast to a `Batch`, which runs
    on `threads` threads, or on every core.

    `method` is "fast", or "diffsol" for the slow check on it. The curve interpolates to `tolerance`
    dex, with at most `max_points` points.
    """
    return _run(_solver(method, tolerance, max_points), params, threads)


@overload
def predict(
    model: str | os.PathLike[str] = ..., *, fallback: bool = ..., threads: int | None = ..., **params: float
) -> Spectrum: ...
@overload
def predict(
    model: str | os.PathLike[str] = ...,
    *,
    fallback: bool = ...,
    threads: int | None = ...,
    **params: ArrayLike,
) -> Batch: ...
def predict(
    model: str | os.PathLike[str] = "compact",
    *,
    fallback: bool = False,
    threads: int | None = None,
    **params: Any,
) -> Spectrum | Batch:
    """Emulates Omega_GW(f). Parameters and results are as for `solve`.

    `model` is "compact", "lstm", or the path of a model file. A point outside its range is
    `out_of_range`; with `fallback`, the solver answers for it.
    """
    return _run(emulator(model, fallback), params, threads)
