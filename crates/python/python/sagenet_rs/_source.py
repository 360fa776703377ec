"""Sources of waves beside the vacuum's."""

import os
from collections.abc import Callable, Iterable, Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _ptarcade
from ._errors import ParameterError
from ._function import Breaks, Declared, Function, parameters_of
from ._tables import Request, named_arrays, request_for, tell
from ._units import as_floats

Band = tuple[float | None, float | None] | None


def _ends(band: Band) -> list[float | None]:
    if band is not None and not (isinstance(band, Sized) and len(band) == 2):
        raise ParameterError(f"band = {band!r} is not allowed: give the lowest and the highest frequency")
    return [
        None if end is None else float(as_floats("f", end))
        for end in ((None, None) if band is None else band)
    ]


def request_of(label: str, table: Any, choices: tuple[str, ...], value: str = "curve") -> Request:
    """The request for a file, named columns, or the arrays of f and of the `value`."""
    if request := request_for(label, table, choices):
        return request
    given = table.T if isinstance(table, np.ndarray) and table.shape[1:] == (2,) else table
    if not isinstance(given, Iterable) or len(columns := list(given)) != 2:
        raise ParameterError(f"{label}: give a file, named columns, or two arrays, of which the first is f")
    return Request(label, named_arrays(label, zip(("f", value), columns, strict=True)), choices)


def _of_text(text: str) -> _core.Source:
    return _core.Source.parse(text)


def _of_table(request: Request) -> _core.Source:
    return _core.Source.table(request)


def of_function(
    function: Callable[..., Any], quantity: str, parameters: Mapping[str, Declared], breaks: Any
) -> _core.Source:
    stated = None if breaks is None else Breaks(breaks, parameters)
    return _core.Source.function(
        Function(function, parameters).spectra, stated, quantity, list(parameters.values())
    )


def _of_ptarcade(model: _ptarcade.Model) -> _core.Source:
    return of_function(model.spectrum, "h2omega", model.parameters, None)


class Source:
    """A spectrum that adds to the vacuum's waves, or stands alone where r is left out.

    `spectrum` is a function of f in Hz, whose other arguments are its parameters, or a formula in f.
    `quantity` says what it gives: "omega" or "h2omega". A function is called once for a batch of points, with
    f as a row and each parameter as a column. One that takes only numbers works too, more slowly.

    It has no waves outside its `band`, which is (lowest, highest) in Hz. A `primordial` source needs one, and
    counts in Delta N_eff,GW. `name` is its name among the parts of a spectrum.

    `breaks` are the frequencies of a function's steps and narrow peaks: a list, or a function of its
    parameters. Without them, such features are searched for, down to a width of 0.001 decades.
    """

    name: str
    parameters: tuple[str, ...]
    """Their names in `shape` and in priors."""

    def __init__(
        self,
        spectrum: Callable[..., ArrayLike] | str,
        quantity: str | None = None,
        *,
        name: str | None = None,
        band: Band = None,
        primordial: bool = False,
        breaks: ArrayLike | Callable[..., ArrayLike] | None = None,
    ) -> None:
        if quantity not in ("omega", "h2omega"):
            raise ParameterError(
                f'quantity = {quantity!r} is not allowed: say whether it gives "omega" or "h2omega"'
            )
        if isinstance(spectrum, str) and breaks is None:
            self._load(_of_text, (f"{quantity}={spectrum}",), name, band, primordial)
            return
        if not callable(spectrum):
            raise ParameterError(
                "a source is a function, or a formula without `breaks`. For rows, use Source.from_table"
            )
        own_name = getattr(spectrum, "__name__", "")
        if (
            name is None
            and own_name.isidentifier()
            and own_name not in ("spectrum", "vacuum", "induced", "total")
        ):
            name = own_name
        self._load(of_function, (spectrum, quantity, parameters_of(spectrum), breaks), name, band, primordial)

    @classmethod
    def from_table(
        cls,
        table: str | os.PathLike[str] | Mapping[str, ArrayLike] | ArrayLike,
        quantity: str | None = None,
        *,
        name: str | None = None,
        band: Band = None,
        primordial: bool = False,
    ) -> "Source":
        """From a file, named columns or the arrays `(f, spectrum)`. It is interpolated in log-log."""
        request = request_of("the source", table, (quantity,) if quantity else ())
        return cls.__new__(cls)._load(_of_table, (request,), name, band, primordial)

    @classmethod
    def from_ptarcade(
        cls,
        path: str | os.PathLike[str],
        *,
        name: str | None = None,
        band: Band = None,
        primordial: bool = False,
    ) -> "Source":
        """The spectrum and the priors of a PTArcade model file, which is run as Python without PTArcade.

        A parameter whose name is one of ours, such as n_t, gets the model's name before it. If the file has
        `smbhb = True`, a fit to pulsars adds the binaries.
        """
        model = _ptarcade.Model(os.path.abspath(path))
        return cls.__new__(cls)._load(_of_ptarcade, (model,), name or model.name, band, primordial)

    @property
    def _is_a_function(self) -> bool:
        return any(callable(one) or isinstance(one, _ptarcade.Model) for one in self._state[1])

    @property
    def _wants_binaries(self) -> bool:
        return any(isinstance(one, _ptarcade.Model) and one.has_binaries for one in self._state[1])

    def _load(
        self,
        build: Callable[..., _core.Source],
        arguments: tuple[Any, ...],
        name: str | None,
        band: Band,
        primordial: bool,
    ) -> "Source":
        if not isinstance(primordial, bool | np.bool_):
            raise ParameterError(
                f"primordial = {primordial!r} is not allowed: give True or False, and a `band`"
            )
        self._state = build, arguments, name, band, primordial
        self._native = build(*arguments).declared(name, _ends(band), bool(primordial))
        self.name, parameters, self._line = self._native.facts()
        self.parameters = tuple(parameters)
        tell(self._native.remarks())
        return self

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._load(*state)

    def __repr__(self) -> str:
        return f"<Source {self._line}>"


Sources = Source | str | Iterable[Source | str] | None


def listed(sources: Sources) -> list[Source]:
    """Text is what the program's `--source` takes."""
    if sources is None:
        return []
    given: list[Any] = (
        [sources] if isinstance(sources, str) or not isinstance(sources, Iterable) else list(sources)
    )
    if others := [one for one in given if not isinstance(one, Source | str)]:
        raise ParameterError(
            f'{others[0]!r} is no source: give Source(function, quantity="h2omega") or "omega"'
        )
    return [
        one if isinstance(one, Source) else Source.__new__(Source)._load(_of_text, (one,), None, None, False)
        for one in given
    ]
