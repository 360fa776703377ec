"""`solve` and `predict`: from keywords to a spectrum, or from arrays to a batch."""

import logging
import math
import os
import warnings
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, Literal, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ._core import Engine, Extensions, Rows, is_column_name
from ._errors import ParameterError
from ._results import Batch, Spectrum
from ._scalar import SCALAR_NAMES, AnyScalar, parts_of
from ._shortcut import with_a_shortcut
from ._source import Sources
from ._tables import LOGGER, Request, request_for, tell
from ._units import Floats, as_floats, as_numbers

Table = ArrayLike | Mapping[str, ArrayLike] | str | os.PathLike[str] | None
COLUMNS = {"w_table": ("N", "w"), "primordial": ("f", "P")}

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


def named_engine(name: str | os.PathLike[str]) -> Engine:
    """The default solver for "solver", or else a model that hands it the points out of range."""
    return _solver("fast", 2e-3, 256) if name == "solver" else emulator(name, True)


Switches = tuple[str, str, bool] | None


def switches_of(reheating: str, backreaction: bool | str, values: dict[str, Any]) -> Switches:
    """None if all are at their defaults. `w_re="potential"` is one, and is taken out of the values."""
    follows = "w_re" in values and isinstance(values["w_re"], str) and values["w_re"] == "potential"
    if follows:
        del values["w_re"]
    elif backreaction is True and reheating == "sudden":
        return None
    return str(reheating), str(backreaction), follows


@cache
def _only_a_scalar(name: str) -> Extensions:
    return Extensions(None, None, False, sources=parts_of(None, name))


def extensions_of(
    w_table: Table,
    primordial: Table,
    neutrino_damping: bool,
    saturation: str = "cut",
    potential: str | None = None,
    phi_start: float | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
    switches: Switches = None,
) -> Extensions | None:
    is_plain = w_table is None and primordial is None and potential is None and phi_start is None
    if (
        is_plain
        and sources is None
        and switches is None
        and neutrino_damping is False
        and saturation == "cut"
    ):
        if scalar is None:
            return None
        if type(scalar) is str and scalar in SCALAR_NAMES:
            return _only_a_scalar(scalar)
    if not isinstance(potential, str | None):
        raise ParameterError(f"potential = {potential!r} is not allowed: give a name, or a formula as text")
    if not isinstance(neutrino_damping, bool | np.bool_):
        raise ParameterError(f"neutrino_damping = {neutrino_damping!r} is not allowed: give True or False")
    tables = _table("w_table", w_table), _table("primordial", primordial)
    start = None if phi_start is None else as_numbers({"phi_start": phi_start})["phi_start"]
    extensions = Extensions(
        *tables,
        bool(neutrino_damping),
        str(saturation),
        potential,
        start,
        parts_of(sources, scalar),
        switches,
    )
    tell(extensions.remarks)
    return extensions


def _table(name: str, table: Table) -> Floats | Request | None:
    if table is None:
        return None
    request = request_for(name, table)
    if request is None:
        rows = as_floats(name, table)
        if rows.ndim != 2 or rows.shape[1] != 2:
            raise ParameterError(
                f"{name} has the shape {rows.shape}: give rows of two numbers, named columns or a file's path"
            )
        return rows.flatten()
    if isinstance(table, Mapping) or request.arrays is None or len(request.arrays) != 2:
        return request
    # A frame of two columns is rows too, so a name that says nothing leaves its column in the usual place.
    first, second = (column for column, _ in request.arrays)
    may_be_another = first.lower().startswith(("k", "log", "ln", "p", "w"))
    picks = [f"{COLUMNS[name][0]}=1"] * (not is_column_name(first) and not may_be_another)
    picks += [f"{COLUMNS[name][1]}=2"] * (not is_column_name(second))
    return request._replace(choices=tuple(picks))


def check_threads(threads: int | None) -> None:
    if threads is not None and threads < 1:
        raise ParameterError(f"threads = {threads} is not allowed: give 1 or more, or None for every core")


def shape_arrays(shape: Mapping[str, ArrayLike] | None) -> dict[str, Floats]:
    if not isinstance(shape, Mapping | None):
        raise ParameterError(f'shape = {shape!r} is not allowed: give a dict like {{"alpha": 2}}')
    return {str(name): as_floats(str(name), value) for name, value in (shape or {}).items()}


def split_shape(
    values: Mapping[str, Any], extensions: Extensions | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parameters among these values, and those of the potential and of the sources."""
    names = extensions.shape_names() if extensions else []
    shape = {name: value for name, value in values.items() if name in names}
    return {name: value for name, value in values.items() if name not in shape}, shape


def _warned(rows: Rows, params: Mapping[str, Any]) -> Rows:
    if "w_re" not in params and LOGGER.isEnabledFor(logging.INFO) and (note := rows.note_on_w_re()):
        LOGGER.info("%s", note)
    if warning := rows.warning():
        warnings.warn(warning, stacklevel=5)
    return rows


def _require_none_of_the_shape(params: Mapping[str, Any], extensions: Extensions) -> None:
    for name in extensions.shape_names():
        if name in params:
            raise ParameterError(
                f"unknown parameter `{name}`: give it in the shape, as shape={{{name!r}: ...}}"
            )


def run(
    engine: Engine,
    params: dict[str, Any],
    extensions: Extensions | None,
    threads: int | None = None,
    shape: Mapping[str, ArrayLike] | None = None,
) -> Any:
    """A `Spectrum`, or a `Batch`."""
    if threads is not None:
        check_threads(threads)
    if extensions is not None and params:
        _require_none_of_the_shape(params, extensions)
    is_plain = type(shape) is dict and all(type(value) is float for value in shape.values())
    if is_plain and (rows := engine.one(params, extensions, list(cast(dict[str, float], shape).items()))):
        return Spectrum(_warned(rows, params))
    if shape is None and (rows := engine.one(params, extensions)) is not None:
        return Spectrum(rows if extensions is None else _warned(rows, params))

    arrays, numbers = {name: as_floats(name, value) for name, value in params.items()}, shape_arrays(shape)
    everything = [*arrays.items(), *numbers.items()]
    try:
        size = np.broadcast_shapes(*(array.shape for _, array in everything))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in everything if array.shape)
        raise ParameterError(f"these shapes do not broadcast together: {shapes}") from None
    if not size and (rows := engine.one(as_numbers(arrays), extensions, list(as_numbers(numbers).items()))):
        return Spectrum(_warned(rows, params))

    def columns(named: dict[str, Floats]) -> list[tuple[str, Floats]]:
        return [
            (name, (array if array.size == 1 else np.broadcast_to(array, size)).flatten())
            for name, array in named.items()
        ]

    rows = engine.many(columns(arrays), columns(numbers), math.prod(size), extensions, threads)
    return Batch(_warned(rows, params), size)


@overload
def solve(
    *,
    method: str = ...,
    tolerance: float = ...,
    max_points: int = ...,
    threads: int | None = ...,
    w_table: Table = ...,
    primordial: Table = ...,
    neutrino_damping: bool = ...,
    saturation: str = ...,
    potential: str | None = ...,
    shape: Mapping[str, float] | None = ...,
    phi_start: float | None = ...,
    sources: Sources = ...,
    scalar: AnyScalar = ...,
    reheating: str = ...,
    backreaction: bool | str = ...,
    w_re: float | Literal["potential"] = ...,
    **params: float,
) -> Spectrum: ...
@overload
def solve(
    *,
    method: str = ...,
    tolerance: float = ...,
    max_points: int = ...,
    threads: int | None = ...,
    w_table: Table = ...,
    primordial: Table = ...,
    neutrino_damping: bool = ...,
    saturation: str = ...,
    potential: str | None = ...,
    shape: Mapping[str, ArrayLike] | None = ...,
    phi_start: float | None = ...,
    sources: Sources = ...,
    scalar: AnyScalar = ...,
    reheating: str = ...,
    backreaction: bool | str = ...,
    w_re: ArrayLike = ...,
    **params: ArrayLike,
) -> Batch: ...
@with_a_shortcut(lambda: named_engine("solver"))
def solve(
    *,
    method: str = "fast",
    tolerance: float = 2e-3,
    max_points: int = 256,
    threads: int | None = None,
    w_table: Table = None,
    primordial: Table = None,
    neutrino_damping: bool = False,
    saturation: str = "cut",
    potential: str | None = None,
    shape: Mapping[str, ArrayLike] | None = None,
    phi_start: float | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
    reheating: str = "sudden",
    backreaction: bool | str = True,
    **params: Any,
) -> Spectrum | Batch:
    """Solves Omega_GW(f) exactly.

    The parameters are r, n_t, kappa10, T_re (GeV), DN_re, cr, DN_eff, Omega_bh2, Omega_ch2, H0
    (km/s/Mpc) and A_s; and beyond the paper's model w_stiff, w_re, w_early, DN_early and n_t_run. Only
    r has no default, and log10r, log10T_re and log10kappa10 are understood.
    Numbers give a `Spectrum`, or raise a `NoSpectrumError`. Arrays broadcast to a `Batch`, which runs
    on `threads` threads, or on every core.

    `w_table` is rows of (e-folds before reheating began, w), and `primordial` rows of (f in Hz, P). Each
    may be a file's path, or named columns such as {"k": k, "P": power} with k in 1/Mpc. All points
    share them. Where P reaches 1, `saturation` says to "cut" the spectrum, "reject" the point or "ignore" it.

    `potential` is a name such as "t-model", or a formula in phi with a `phi_start`. It sets r, n_t and DN_re.
    `shape` holds its numbers, like {"alpha": 2}, which broadcast too.

    `sources` are `Source` objects, whose waves add to the vacuum's. `shape` holds their parameters too.
    `scalar` is a curvature power, which adds the waves that it induces: "lognormal", "broken", "box", a
    formula, a table, a function of f or a `Scalar`. With either, r may be left out, and then there are no
    vacuum waves.

    `reheating` is "sudden", or "gradual" for an inflaton that decays. Without `backreaction` the waves do not
    change the expansion. With a potential, w_re="potential" takes w from the power of its minimum.

    `method` is "fast", or "diffsol" for the slow check on it. The curve interpolates to `tolerance`
    dex, with at most `max_points` points.
    """
    found: Spectrum | Batch = run(
        _solver(method, tolerance, max_points),
        params,
        extensions_of(
            w_table,
            primordial,
            neutrino_damping,
            saturation,
            potential,
            phi_start,
            sources,
            scalar,
            switches_of(reheating, backreaction, params),
        ),
        threads,
        shape,
    )
    return found


@overload
def predict(
    model: str | os.PathLike[str] = ...,
    *,
    fallback: bool = ...,
    threads: int | None = ...,
    w_table: Table = ...,
    primordial: Table = ...,
    neutrino_damping: bool = ...,
    saturation: str = ...,
    potential: str | None = ...,
    shape: Mapping[str, float] | None = ...,
    phi_start: float | None = ...,
    sources: Sources = ...,
    scalar: AnyScalar = ...,
    reheating: str = ...,
    backreaction: bool | str = ...,
    w_re: float | Literal["potential"] = ...,
    **params: float,
) -> Spectrum: ...
@overload
def predict(
    model: str | os.PathLike[str] = ...,
    *,
    fallback: bool = ...,
    threads: int | None = ...,
    w_table: Table = ...,
    primordial: Table = ...,
    neutrino_damping: bool = ...,
    saturation: str = ...,
    potential: str | None = ...,
    shape: Mapping[str, ArrayLike] | None = ...,
    phi_start: float | None = ...,
    sources: Sources = ...,
    scalar: AnyScalar = ...,
    reheating: str = ...,
    backreaction: bool | str = ...,
    w_re: ArrayLike = ...,
    **params: ArrayLike,
) -> Batch: ...
@with_a_shortcut(lambda: emulator("compact", False), "compact")
def predict(
    model: str | os.PathLike[str] = "compact",
    *,
    fallback: bool = False,
    threads: int | None = None,
    w_table: Table = None,
    primordial: Table = None,
    neutrino_damping: bool = False,
    saturation: str = "cut",
    potential: str | None = None,
    shape: Mapping[str, ArrayLike] | None = None,
    phi_start: float | None = None,
    sources: Sources = None,
    scalar: AnyScalar = None,
    reheating: str = "sudden",
    backreaction: bool | str = True,
    **params: Any,
) -> Spectrum | Batch:
    """Emulates Omega_GW(f). Parameters and results are as for `solve`.

    `model` is "compact", "lstm", or the path of a model file. A point outside its range, or with a
    table, a potential or damping, is `out_of_range`; with `fallback`, the solver answers for it.
    """
    found: Spectrum | Batch = run(
        emulator(model, fallback),
        params,
        extensions_of(
            w_table,
            primordial,
            neutrino_damping,
            saturation,
            potential,
            phi_start,
            sources,
            scalar,
            switches_of(reheating, backreaction, params),
        ),
        threads,
        shape,
    )
    return found
