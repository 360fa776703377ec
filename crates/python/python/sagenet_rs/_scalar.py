"""A curvature power P_zeta, which induces waves."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._errors import ParameterError
from ._function import Declared, parameters_of
from ._source import Band, Source, Sources, listed, of_function, request_of
from ._tables import Request

Power = str | os.PathLike[str] | Callable[..., ArrayLike] | Mapping[str, ArrayLike] | ArrayLike
SCALAR_NAMES = ("lognormal", "broken", "box")


def _of_text(text: str) -> _core.Source:
    return _core.Source.parse_scalar(text)


def _of_table(request: Request) -> _core.Source:
    return _core.Source.scalar_table(request)


def _of_function(
    function: Callable[..., Any], parameters: Mapping[str, Declared], breaks: Any
) -> _core.Source:
    return of_function(function, "omega", parameters, breaks).as_a_scalar()


def _require_hertz(function: Callable[..., Any]) -> None:
    """A function of k would be read as one of f, and be wrong by a factor of 1e15."""
    code = getattr(function, "__code__", None)
    if code is not None and code.co_argcount and code.co_varnames[0] == "k":
        raise ParameterError(
            "a function for the scalar power takes f in Hz, and this one takes `k`: "
            "name it f, and use k = f / 1.5464e-15 in 1/Mpc"
        )


class Scalar(Source):
    """A scalar power with a `band` in Hz, outside which it is zero, or with `breaks`.

    Without those, `scalar=` takes the power itself.

    `power` is "lognormal", "broken" or "box"; a formula in f or k; a function of f in Hz, whose other
    arguments are its parameters; or a table, as a file, named columns or the arrays `(f, P_zeta)`.
    `breaks` are the frequencies of a function's steps and narrow peaks, as for a `Source`. Without them, a
    peak narrower than 0.02 in ln f may be missed.
    """

    def __init__(
        self, power: Power, *, band: Band = None, breaks: ArrayLike | Callable[..., ArrayLike] | None = None
    ) -> None:
        if callable(power):
            _require_hertz(power)
            self._load(_of_function, (power, parameters_of(power), breaks), None, band, False)
        elif breaks is not None:
            raise ParameterError("only a function takes `breaks`: leave them out")
        elif isinstance(power, str):
            self._load(_of_text, (power,), None, band, False)
        else:
            self._load(_of_table, (request_of("the scalar power", power, (), "P_zeta"),), None, band, False)

    def __repr__(self) -> str:
        return f"<Scalar {self._line}>"


AnyScalar = Scalar | Power | None


def parts_of(sources: Sources, scalar: AnyScalar) -> list[Source]:
    """The scalar power, if there is one, and the sources."""
    if scalar is None:
        return listed(sources)
    if isinstance(scalar, Source) and not isinstance(scalar, Scalar):
        raise ParameterError(f"{scalar!r} gives waves and not P_zeta: list it in `sources`")
    return [scalar if isinstance(scalar, Scalar) else Scalar(scalar), *listed(sources)]
