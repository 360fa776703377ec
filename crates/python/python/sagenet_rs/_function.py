"""A user's function of frequency, called in the quickest way that gives its values."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ._errors import ParameterError
from ._units import Floats, as_floats


class Declared(NamedTuple):
    """One parameter: its name in priors, any default prior's kind and two numbers, and its limits."""

    name: str
    prior: tuple[str, tuple[float, float]] | None = None
    allowed: tuple[float, float] | None = None


def parameters_of(function: Callable[..., Any]) -> dict[str, Declared]:
    """Its arguments after the frequency. One with a number as its default is fixed, unless given."""
    try:
        plain = function.pyfunc if isinstance(function, np.vectorize) else function
        arguments = list(inspect.signature(plain).parameters.values())
    except (TypeError, ValueError):
        arguments = []
    if not arguments or any(
        one.kind not in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY) for one in arguments[1:]
    ):
        raise ParameterError(
            f"cannot tell the parameters of {function!r}: "
            "name each after the frequency, as in `lambda f, A, n: ...`"
        )
    found = {}
    for one in arguments[1:]:
        if one.default is one.empty:
            found[one.name] = Declared(one.name)
        elif isinstance(one.default, Real) and not isinstance(one.default, bool):
            found[one.name] = Declared(one.name, ("fixed", (float(one.default), 0.0)))
    return found


def _shaped(values: Any, shape: tuple[int, ...]) -> Floats:
    array = as_floats("the value of your source", values)
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise ParameterError(
            f"your source gave the shape {array.shape} for {shape[-1]} frequencies: give a value for each"
        ) from None


class Function:
    """Tries a whole batch at once, then a point at a time, and then a frequency at a time."""

    def __init__(self, function: Callable[..., Any], keywords: Iterable[str]) -> None:
        self._function, self._keywords = function, list(keywords)
        self._broadcasts: bool | None = None
        self._takes_arrays = True

    def _named(self, values: Iterable[Any]) -> Mapping[str, Any]:
        return dict(zip(self._keywords, values, strict=True))

    def _by_frequency(self, f: Floats, points: Floats) -> Floats:
        function, hertz = self._function, f.tolist()
        values = [function(one, **named) for named in map(self._named, points.tolist()) for one in hertz]
        try:
            flat = np.array(values, dtype=np.float64).ravel()
        except (TypeError, ValueError):
            flat = as_floats("the value of your source", np.array(values, dtype=object)).ravel()
        return _shaped(flat, (len(values),)).reshape(len(points), len(f))

    def _by_point(self, f: Floats, points: Floats) -> Floats:
        if not self._takes_arrays:
            return self._by_frequency(f, points)
        try:
            each = [self._function(f.copy(), **self._named(map(np.array, point))) for point in points]
        except Exception:  # If the fault is not that of arrays, it comes again.
            found = self._by_frequency(f, points)
            self._takes_arrays = False
            return found
        return np.array([_shaped(values, f.shape) for values in each])

    def _together(self, f: Floats, points: Floats) -> Floats | None:
        """With a column for each parameter, if the function then gives what it does for each point alone."""
        try:
            found = _shaped(
                self._function(f.copy(), **self._named(points.T[:, :, None].copy())), (len(points), len(f))
            )
        except Exception:
            return None
        if self._broadcasts:
            return found
        # A sum or a maximum over a whole array would mix the points.
        rows = [0, len(points) // 2, len(points) - 1]
        if not np.allclose(found[rows], self._by_point(f, points[rows]), rtol=1e-9, atol=0, equal_nan=True):
            return None
        # Equal points, or a spectrum that is 0 at all of them, would pass even so.
        if found[rows].any() and not np.array_equal(found[rows[0]], found[rows[-1]]):
            self._broadcasts = True
        return found

    def spectra(self, f: Floats, points: Floats) -> Floats:
        """Each point's values at the frequencies, end to end."""
        # Rust checks the values, and names the point.
        with np.errstate(all="ignore"):
            tries_together = len(points) > 1 and self._broadcasts is not False
            found = self._together(f, points) if tries_together else None
            if found is None:
                found = self._by_point(f, points)
                self._broadcasts = False if tries_together else self._broadcasts
        return np.ascontiguousarray(found).ravel()


class Breaks:
    """Frequencies in Hz, or a function from some of the parameters to those."""

    def __init__(self, breaks: Any, keywords: Iterable[str]) -> None:
        self._breaks, self._keywords = breaks, list(keywords)
        self._wanted = list(inspect.signature(breaks).parameters) if callable(breaks) else []
        if unknown := set(self._wanted) - set(self._keywords):
            raise ParameterError(f"`breaks` takes {min(unknown)}, and the source has only {self._keywords}")

    def __call__(self, values: list[float]) -> list[float]:
        named = dict(zip(self._keywords, values, strict=True))
        given = (
            self._breaks(**{name: named[name] for name in self._wanted})
            if callable(self._breaks)
            else self._breaks
        )
        hertz = as_floats("f", given).ravel()
        if not np.all(hertz > 0):
            raise ParameterError(
                f"breaks = {hertz.tolist()} are not allowed: give frequencies in Hz, above 0"
            )
        return [float(one) for one in hertz]
