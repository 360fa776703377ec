"""`map`: what detectors reach and data exclude, over two numbers."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _plotting
from ._engines import Table, check_threads, extensions_of, named_engine, shape_arrays, switches_of
from ._errors import ParameterError
from ._scalar import AnyScalar
from ._source import Sources
from ._units import Floats, as_floats, as_numbers
from .detectors import NAMES, OneDetector, _network
from .likelihoods._native import NativeLikelihood, is_native

SNR_KEYS = {
    "marginalised": "snr_marginalised",
    "with_foregrounds": "snr_with_foregrounds",
    "without_foregrounds": "snr",
}


class Map:
    """The arrays of a map. Each has a row for each y, and is NaN or False where there is no spectrum."""

    x: Floats
    y: Floats
    status: NDArray[np.str_]
    """ok, rejected or invalid."""
    delta_neff_gw: Floats
    saturated: NDArray[np.bool_]
    snr: dict[str, Floats]
    """By detector, in known noise and without foregrounds."""
    snr_with_foregrounds: dict[str, Floats]
    snr_marginalised: dict[str, Floats]
    excluded: dict[str, NDArray[np.bool_]]
    """By data set, at 95%."""
    allowed: NDArray[np.bool_]
    """Whether a point has a spectrum that no data exclude."""
    ax: Any = None
    """matplotlib's axes, if it was drawn."""

    def __init__(self, native: _core.Grid) -> None:
        self._native = native
        self.x, self.y = (np.array(values) for values in native.axes())
        shape = len(self.y), len(self.x)
        status, delta_neff_gw, saturated = native.outcomes()
        self.status, self.saturated = np.reshape(status, shape), np.reshape(saturated, shape)
        self.delta_neff_gw = delta_neff_gw.reshape(shape)
        for key in SNR_KEYS.values():
            setattr(self, key, {name: values.reshape(shape) for name, values in native.snr(key)})
        exclusions = [(label, values.reshape(shape) >= 1) for label, values in native.exclusions()]
        self.excluded = dict(exclusions)
        self.allowed = np.all([self.status == "ok", *(~values for _, values in exclusions)], axis=0)

    def plot(self, ax: Any = None) -> Any:
        """Draws it, and returns matplotlib's axes."""
        return _plotting.draw(self._native.drawing, ax)

    def __repr__(self) -> str:
        return self._native.text().rstrip()


def _axis(axis: Sequence[Any], points: Any) -> tuple[str, list[float], bool, int]:
    is_whole = isinstance(axis, tuple | list) and len(axis) >= 3 and isinstance(axis[0], str)
    if not is_whole or list(axis[3:]) not in ([], ["log"]):
        raise ParameterError(f'the axis {axis!r}: write it like ("w_re", 0, 1) or ("T_re", 1, 1e7, "log")')
    if not isinstance(points, int | np.integer) or points < 0:
        raise ParameterError(f"points = {points!r} is not allowed: give a whole number, or one for each axis")
    return axis[0], [float(as_floats(axis[0], end)) for end in axis[1:3]], len(axis) == 4, int(points)


def _show(done: float) -> None:
    print(f"\r{done:4.0%}", end="", file=sys.stderr, flush=True)


def map(
    x: Sequence[Any],
    y: Sequence[Any],
    detectors: OneDetector | Iterable[OneDetector] = NAMES,
    likelihoods: NativeLikelihood | Iterable[NativeLikelihood] = (),
    *,
    points: int | tuple[int, int] = 200,
    snr: float = 10.0,
    snr_kind: str = "marginalised",
    years: float | None = None,
    foregrounds: Mapping[str, float] | None = None,
    ax: Any = None,
    plot: bool = True,
    engine: str | os.PathLike[str] = "solver",
    threads: int | None = None,
    progress: bool | None = None,
    w_table: Table = None,
    primordial: Table = None,
    neutrino_damping: bool = False,
    saturation: str = "cut",
    potential: str | None = None,
    shape: Mapping[str, float] | None = None,
    phi_start: float | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
    reheating: str = "sudden",
    backreaction: bool | str = True,
    **fixed: float | str,
) -> Map:
    """Solves a grid, and draws where each detector reaches `snr` and what each likelihood excludes at 95%.

    An axis is a parameter or a number of the shape, like ("w_re", 0, 1) or ("T_re", 1, 1e7, "log").
    Other keywords fix the rest, as for `solve`. `snr_kind` is "marginalised", "with_foregrounds" or
    "without_foregrounds". It draws on `ax`, or on new axes, unless `plot` is False.
    """
    check_threads(threads)
    switches = switches_of(reheating, backreaction, fixed)
    if snr_kind not in SNR_KEYS:
        raise ParameterError(f"snr_kind = {snr_kind!r} is not allowed: give one of {', '.join(SNR_KEYS)}")
    listed = [likelihoods] if callable(likelihoods) else list(likelihoods)
    if others := [one for one in listed if not is_native(one)]:
        raise ParameterError(f"{others[0]!r} has no 95% limit: a map takes those of `sagenet_rs.likelihoods`")
    across, up = points if isinstance(points, tuple | list) and len(points) == 2 else (points, points)
    settings = {
        "axes": [_axis(x, across), _axis(y, up)],
        "shape": list(as_numbers(shape_arrays(shape)).items()),
        "snr": as_numbers({"snr": snr})["snr"],
        "snr_kind": SNR_KEYS[snr_kind],
        "threads": threads,
    }
    shows = sys.stderr.isatty() if progress is None else progress
    try:
        native = _core.run_map(
            [one._native for one in listed],
            _network(detectors, years, foregrounds)[1],
            named_engine(engine),
            as_numbers(fixed),
            extensions_of(
                w_table,
                primordial,
                neutrino_damping,
                saturation,
                potential,
                phi_start,
                sources,
                scalar,
                switches,
            ),
            settings,
            _show if shows else None,
        )
    finally:
        if shows:
            print("\r    ", end="\r", file=sys.stderr)
    for warning in native.warnings():
        warnings.warn(warning, stacklevel=2)
    found = Map(native)
    if plot:
        found.ax = found.plot(ax)
    return found
